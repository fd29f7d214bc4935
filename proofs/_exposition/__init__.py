"""The verdicts and their proofs, arranged for a reader."""

from ._book import CONVENTIONS, Citation, NumberedLemma, book, definitions
from ._overview import MEANINGS, by_scope, by_source, conclusion, key

__all__ = [
    "CONVENTIONS",
    "MEANINGS",
    "Citation",
    "NumberedLemma",
    "book",
    "by_scope",
    "by_source",
    "conclusion",
    "definitions",
    "key",
]
