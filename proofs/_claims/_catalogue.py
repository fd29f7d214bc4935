"""The claims, in the order in which `verify` reports them: the paper's, and then our own."""

from . import _assertions, _heuristics, _ours, _properties, _shape

CLAIMS = {
    claim.id: claim
    for module in (_properties, _assertions, _shape, _heuristics, _ours)
    for claim in module.CLAIMS
}
PROPERTIES = tuple(claim.id for claim in _properties.CLAIMS)
