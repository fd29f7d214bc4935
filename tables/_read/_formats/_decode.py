"""From a file's bytes to its text."""

import codecs
import re

from ...._messages import InputError, Message, Refusal, brief
from ..._options import option
from .._messages import Fault, Note

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OPTION = option("encoding")
_SAMPLE_SIZE = 4096  # how much of a file's start is used to judge what it is
_CONTROL_CHARACTER = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Decoding with "surrogateescape" keeps each byte b that it cannot decode, as U+DC00 + b.
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")
_DECODED_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
_UNDECODED_TO_CP1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# Western text has accents here and there, so four such bytes in a row are another script. So is
# any of the five bytes that cp1252 leaves undefined.
_NOT_WESTERN = re.compile("[\udc80-\udcff]{4}|[\udc81\udc8d\udc8f\udc90\udc9d]")
_CELL_BOUNDARY = re.compile("[,;\t\r\n]")
_QUOTED_EITHER_SIDE = 20  # characters around an undecoded byte, in a message


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[Message, ...]]:
    """The text, and a note if its encoding had to be assumed. A byte-order mark always decides."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data.removeprefix(codecs.BOM_UTF8), None
    encoding = marked or encoding or _unmarked_utf16(data)
    text = _decode_as(data, encoding) if encoding else data.decode("utf-8", "surrogateescape")
    if _looks_binary(text[:_SAMPLE_SIZE]):
        raise InputError("this is a binary file, not a table: save it as CSV or xlsx")
    notes: tuple[Message, ...] = ()
    if not text.isascii() and _UNDECODED_BYTE.search(text):
        text, note = _decode_rest_as_cp1252(data, text)
        notes = (note,)
    # Some DOS-era exports still end with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a\0"), notes


def _looks_binary(sample: str) -> bool:
    """Text may have a few stray control characters, and may be padded with zeros; but not many."""
    controls, zeros = len(_CONTROL_CHARACTER.findall(sample)), sample.count("\0")
    return controls > len(sample) / 50 or zeros > len(sample) / 3


def _unmarked_utf16(data: bytes) -> str | None:
    """The name of the encoding, if this is UTF-16 without a byte-order mark.

    A table is mostly digits and separators, so in UTF-16 every other byte is mostly zero.
    """
    sample = data[:_SAMPLE_SIZE]
    even_zeros, odd_zeros = sample[::2].count(0), sample[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    is_mostly_zero, is_one_sided = more > len(sample) / 4, more > 8 * fewer
    if not (is_mostly_zero and is_one_sided):
        return None
    return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        fault = Fault.BAD_BYTE(place=error.start + 1, encoding=encoding, option=_OPTION)
    except (LookupError, ValueError):
        fault = Fault.UNKNOWN_ENCODING(encoding=brief(encoding), option=_OPTION)
    raise Refusal(fault)


def _decode_rest_as_cp1252(data: bytes, text: str) -> tuple[str, Message]:
    """Read the bytes that are not UTF-8 as cp1252, unless they cannot be Western text."""
    # A file edited on two systems is UTF-8 with a few stray bytes; otherwise it is one code page.
    if len(_DECODED_NON_ASCII.findall(text)) < len(_UNDECODED_BYTE.findall(text)):
        text = data.decode("ascii", "surrogateescape")
    if foreign := _NOT_WESTERN.search(text):
        line, word = _line_and_cell_at(text, foreign.start())
        raise Refusal(Fault.NOT_WESTERN(line=line, word=word, option=_OPTION))
    line, word = _line_and_cell_at(text, next(_UNDECODED_BYTE.finditer(text)).start())
    note = Note.CODE_PAGE(line=line, word=word, option=_OPTION)
    return text.translate(_UNDECODED_TO_CP1252), note


def _line_and_cell_at(text: str, position: int) -> tuple[int, str]:
    """The line number at `position`, and the cell there as cp1252 spells it."""
    line = 1 + max(text.count("\n", 0, position), text.count("\r", 0, position))
    start, end = max(position - _QUOTED_EITHER_SIDE, 0), position + _QUOTED_EITHER_SIDE
    before = _CELL_BOUNDARY.split(text[start:position])[-1]
    after = _CELL_BOUNDARY.split(text[position:end])[0]
    return line, brief((before + after).translate(_UNDECODED_TO_CP1252))
