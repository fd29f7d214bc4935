"""Values and counts, as they appear in a sentence."""

_MAX_LENGTH = 60


def brief(value: object) -> str:
    """A value on one short line, quoted if it is text."""
    text = " ".join((repr(value) if isinstance(value, str) else str(value)).split())
    return text if len(text) <= _MAX_LENGTH else text[: _MAX_LENGTH - len("...")] + "..."


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "2,500 rows"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
