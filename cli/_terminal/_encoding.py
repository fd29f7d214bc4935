"""Text that any terminal can show, whatever its code page."""

import codecs
import io
import sys
import unicodedata

_ERROR_HANDLER = "fillrate"
_ASCII_SPELLINGS = {
    "≥": ">=",
    "≤": "<=",
    "≠": "!=",
    "−": "-",
    "–": "-",
    "→": "->",
    "∫": "integral",
    "⇒": "=>",
    "⇔": "<=>",
    "∞": "inf",
    "√": "sqrt ",
    "²": "^2",
    "₀": "0",
    "±": "+-",
    "×": "x",
    "·": "*",
    "′": "'",
}


def _in_ascii(character: str) -> str:
    """A character spelt in ASCII, such as >= for ≥ and mu for μ; or else its escape sequence."""
    if character in _ASCII_SPELLINGS:
        return _ASCII_SPELLINGS[character]
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA")  # Unicode omits the B.
    alphabet, _, letter = name.partition(" LETTER ")
    if alphabet == "GREEK SMALL":
        return letter.lower()
    if alphabet == "GREEK CAPITAL":
        return letter.title()
    return ascii(character)[1:-1]


def _replace_with_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def spell_out_what_cannot_be_encoded() -> None:
    """Make the standard streams fall back on ASCII, for a pipe or terminal that is not Unicode."""
    codecs.register_error(_ERROR_HANDLER, _replace_with_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_ERROR_HANDLER)


def printable(text: str) -> str:
    """Text as it will be shown, without the control codes that a terminal would act on."""
    text = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
    # Characters are spelt out here, before any width is measured, so that columns line up.
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _ERROR_HANDLER).decode(encoding)
