"""What `verify` returns."""

from ..._views import Shown, View
from .._evidence import Finding, english

_MOST_CLAIMS_IN_DETAIL = 3
_VERDICTS_TO_EXPLAIN = ("refuted", "undecided", "measured")


class Findings(Shown, list[Finding]):
    """The findings of `verify`: a list with one `Finding` for each claim, model and scope.

    Up to three claims show as a table, with the evidence for each failure or measurement. More
    show as a sentence or two each. How they show may change. ``to_frame()`` has a row for each
    finding, with every field but ``steps``.

    Examples
    --------
    >>> from fillrate import verify
    >>> findings = verify("delay-slope")
    >>> [(finding.model, finding.verdict) for finding in findings]
    [('printed', 'proved'), ('untruncated', 'proved')]
    >>> findings[0].statement
    'dT_w/dS_w = −p/(Nλ), with p = σ_w h/Q_w.'
    """

    def _view(self) -> View:
        claims = english.by_claim(self)
        if len(claims) > _MOST_CLAIMS_IN_DETAIL:
            notes = [*map(_summary, claims), 'For a claim\'s evidence: verify("4b")']
            return View("Verdicts", notes=notes)
        rows = [
            {name: getattr(f, name) for name in ("claim", "model", "scope", "verdict")}
            for f in self
        ]
        statements = [f"{group[0].claim}: {group[0].statement}" for group in claims]
        explanations = [
            f"{f.claim}, {f.model}: {f.evidence}" for f in self if f.verdict in _VERDICTS_TO_EXPLAIN
        ]
        return View.of_rows("Verdicts", rows, [*statements, *explanations])

    def _data(self) -> list[dict[str, object]]:
        return [{name: x for name, x in vars(f).items() if name != "steps"} for f in self]


def _summary(findings: list[Finding]) -> str:
    """One claim's title, and its headline in each model."""
    headlines = " ".join(f"{model}: {words}." for model, words in english.headlines(findings))
    return f"{findings[0].claim}: {findings[0].title}. {headlines}"
