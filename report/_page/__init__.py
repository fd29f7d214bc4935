"""The HTML page that holds the verdicts, the figures and the proofs."""

from ._html import build_page, page

__all__ = ["build_page", "page"]
