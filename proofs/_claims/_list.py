"""What `verify` returns."""

from typing import Any

from ...symbolic._showing import Shown, View
from .._evidence import Finding, in_brief


class Findings(Shown, list[Finding]):
    """A list of findings that shows as a table."""

    def _view(self) -> View:
        if len({finding.claim for finding in self}) > 3:
            header, lines = in_brief(self)
            hint = (
                '* In part, or under a hypothesis. For a claim\'s scopes and evidence: verify("4b")'
            )
            return View.of_rows(
                "Verdicts", [dict(zip(header, row, strict=True)) for row in lines], [hint]
            )
        rows = [
            {name: getattr(f, name) for name in ("claim", "model", "scope", "verdict")}
            for f in self
        ]
        statements = {f.claim: f"{f.claim}: {f.statement}" for f in self}
        failures = [
            f"{f.claim}, {f.model}: {f.evidence}"
            for f in self
            if f.verdict in ("refuted", "undecided", "measured")
        ]
        return View.of_rows("Verdicts", rows, [*statements.values(), *failures])

    def _data(self) -> Any:
        return [{name: x for name, x in vars(f).items() if name != "steps"} for f in self]
