"""Write derivatives as text, as LaTeX, or as standalone code in the stable forms."""

from collections.abc import Sequence

from ..._messages import one_of
from .._language import Derivative
from ._c import c_source
from ._latex import as_latex
from ._python import jax_source, numpy_source
from ._text import as_text

_DOCUMENTS = {"text": as_text, "latex": as_latex}
_SOURCES = {"python": numpy_source, "c": c_source, "jax": jax_source}
FORMATS = (*_DOCUMENTS, *_SOURCES)


def export(derivations: Sequence[Derivative], format: str) -> str:
    """One document or source file that holds all the derivations."""
    if one_of("format", format, FORMATS) in _SOURCES:
        return _SOURCES[format](derivations)
    return "\n\n".join(map(_DOCUMENTS[format], derivations))
