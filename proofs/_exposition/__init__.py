"""The verdicts and their proofs, arranged for a reader."""

from ._numbered import CONVENTIONS, Citation, Numbered, book, definitions
from ._overview import KEY, MEANINGS, by_scope, by_source, conclusion

__all__ = [
    "CONVENTIONS",
    "KEY",
    "MEANINGS",
    "Citation",
    "Numbered",
    "book",
    "by_scope",
    "by_source",
    "conclusion",
    "definitions",
]
