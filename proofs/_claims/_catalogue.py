"""The paper's claims, in the order in which `verify` reports them."""

from . import _formulas, _heuristics, _properties, _shape

CLAIMS = {
    claim.id: claim
    for module in (_formulas, _properties, _shape, _heuristics)
    for claim in module.CLAIMS
}
