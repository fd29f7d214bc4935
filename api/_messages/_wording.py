"""Values and counts, as they appear in a sentence."""

_LONGEST = 60


def brief(value: object) -> str:
    """A value on one short line, quoted if it is text."""
    text = " ".join((repr(value) if isinstance(value, str) else str(value)).split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - len("...")] + "..."


def counted(count: int, noun: str) -> str:
    """Such as "1 row" and "2,500 rows"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
