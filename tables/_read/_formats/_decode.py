"""From a file's bytes to its text."""

import codecs
import re

from ...._messages import InputError, Message, Refusal, brief
from ..._options import option
from .._messages import Fault, Note

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OPTION = option("encoding")
_SAMPLE = 4096
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY = re.compile("[\udc80-\udcff]")
_WIDE = re.compile("[^\x00-\x7f\udc80-\udcff]")
# Western text has accents here and there. A long run of high bytes is another script.
_NOT_WESTERN = re.compile("[\udc80-\udcff]{4}|[\udc81\udc8d\udc8f\udc90\udc9d]")
_CP1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[Message, ...]]:
    """The text, and a note if its encoding had to be assumed. A byte-order mark always decides."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data.removeprefix(codecs.BOM_UTF8), None
    encoding = marked or encoding or _unmarked_utf16(data)
    text = _declared(data, encoding) if encoding else data.decode("utf-8", "surrogateescape")
    sample = text[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > len(sample) / 50 or sample.count("\0") > len(sample) / 3:
        raise InputError("this is a binary file, not a table: save it as CSV or xlsx")
    notes: tuple[Message, ...] = ()
    if not text.isascii() and _STRAY.search(text):
        text, notes = _western(data, text)
    # Some DOS-era exports still end with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a\0"), notes


def _unmarked_utf16(data: bytes) -> str | None:
    """A table is mostly digits and separators, so in UTF-16 every other byte is mostly zero."""
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) / 4, 8 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        fault = Fault.BAD_BYTE(place=error.start + 1, encoding=encoding, option=_OPTION)
    except (LookupError, ValueError):
        fault = Fault.UNKNOWN_ENCODING(encoding=brief(encoding), option=_OPTION)
    raise Refusal(fault)


def _western(data: bytes, text: str) -> tuple[str, tuple[Message, ...]]:
    """Read the bytes that are not UTF-8 as cp1252, unless they cannot be Western text."""
    # A file edited on two systems is UTF-8 with a few strays; otherwise it is one code page.
    if len(_WIDE.findall(text)) < len(_STRAY.findall(text)):
        text = data.decode("ascii", "surrogateescape")
    if foreign := _NOT_WESTERN.search(text):
        line, word = _around(text, foreign.start())
        raise Refusal(Fault.NOT_WESTERN(line=line, word=word, option=_OPTION))
    line, word = _around(text, next(_STRAY.finditer(text)).start())
    return text.translate(_CP1252), (Note.CODE_PAGE(line=line, word=word, option=_OPTION),)


def _around(text: str, position: int) -> tuple[int, str]:
    """The line number at `position`, and the cell there as cp1252 spells it."""
    line = 1 + max(text.count("\n", 0, position), text.count("\r", 0, position))
    before = re.split("[,;\t\r\n]", text[max(position - 20, 0) : position])[-1]
    after = re.split("[,;\t\r\n]", text[position : position + 20])[0]
    return line, brief((before + after).translate(_CP1252))
