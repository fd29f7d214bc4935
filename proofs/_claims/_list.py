"""What `verify` returns."""

from typing import Any

from ..._views import Shown, View
from .._evidence import Finding, english

_MOST_IN_FULL = 3  # claims whose failures are shown with their evidence


class Findings(Shown, list[Finding]):
    """A list of findings that shows as a table, or as a sentence or two for each of many claims."""

    def _view(self) -> View:
        claims = english.by_claim(self)
        if len(claims) > _MOST_IN_FULL:
            notes = [
                f"{group[0].claim}: {group[0].title}. "
                + " ".join(f"{model}: {words}." for model, words in english.headlines(group))
                for group in claims
            ]
            return View("Verdicts", notes=[*notes, 'For a claim\'s evidence: verify("4b")'])
        rows = [
            {name: getattr(f, name) for name in ("claim", "model", "scope", "verdict")}
            for f in self
        ]
        statements = [f"{group[0].claim}: {group[0].statement}" for group in claims]
        failures = [
            f"{f.claim}, {f.model}: {f.evidence}"
            for f in self
            if f.verdict in ("refuted", "undecided", "measured")
        ]
        return View.of_rows("Verdicts", rows, [*statements, *failures])

    def _data(self) -> Any:
        return [{name: x for name, x in vars(f).items() if name != "steps"} for f in self]
