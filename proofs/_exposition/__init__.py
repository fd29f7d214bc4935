"""The verdicts and their proofs, arranged for a reader."""

from ._book import CONVENTIONS, Citation, Numbered, book, definitions
from ._overview import MEANINGS, by_scope, by_source, conclusion, key

__all__ = [
    "CONVENTIONS",
    "MEANINGS",
    "Citation",
    "Numbered",
    "book",
    "by_scope",
    "by_source",
    "conclusion",
    "definitions",
    "key",
]
