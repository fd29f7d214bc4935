"""The HTML page that holds the verdicts, the figures and the proofs."""

from ._html import build, page

__all__ = ["build", "page"]
