"""Recompute the manual's tables and figures, and write them between their marks.

Name the parts to refresh, `findings`, `repaired` or `accuracy`; by default all. The last takes
about ten minutes on two cores.
"""

import re
import sys
from pathlib import Path

from fillrate.numeric import audit, compare
from fillrate.numeric._audit import _suite as suite
from fillrate.proofs import verify
from fillrate.proofs._core import AXIOMS
from fillrate.proofs._evidence import Reading
from fillrate.proofs._exposition import by_scope
from fillrate.proofs._studies import side_by_side, summaries
from fillrate.report import exchange_figure, reality_figure, side_by_side_figure
from fillrate.symbolic._names import MODELS
from fillrate.tables import allocate_items, read_items

DOCS = Path(__file__).parents[1] / "docs"
VALUE_SAMPLES, DERIVATIVE_SAMPLES = 50_000, 1000  # in each of the two models


def put(page, mark, header, rows):
    lines = [header, ["---"] * len(header), *rows]
    table = "".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines
    )
    pattern = rf"(<!-- {mark} -->\n).*?(<!-- end -->)"
    text, count = re.subn(
        pattern, lambda m: m[1] + table + m[2], (DOCS / page).read_text("utf-8"), flags=re.S
    )
    assert count == 1, mark
    (DOCS / page).write_text(text, encoding="utf-8")


def findings():
    found = verify()
    tables = {"verdicts": by_scope(found), "heuristics": summaries.heuristics("printed")}
    tables |= {"reality": summaries.reality("printed"), "networks": summaries.networks()}
    tables |= dict(zip(("ten", "drawn"), side_by_side.summaries("printed"), strict=True))
    for mark, summary in tables.items():
        put("findings.md", mark, summary.header, summary.rows)
    # A witness in both models is listed once, as printed.
    refuted = {f.claim: f for f in reversed(found) if f.witness}
    rows = [
        (f"`{claim}`", f.model, f.evidence, ", ".join(f"{n} {x}" for n, x in f.witness.items()))
        for claim, f in reversed(refuted.items())
    ]
    measured = [
        (f"`{f.claim}`", f.statement, f.evidence)
        for f in found
        if (f.verdict, f.model, f.extent.reading) == ("measured", "printed", Reading.AS_STATED)
    ]
    put("findings.md", "measured", ("claim", "the paper", "measured"), measured)
    put("findings.md", "witnesses", ("claim", "model", "what fails", "witness"), rows)
    put("proofs.md", "theorems", ("name", "statement"), AXIOMS.items())
    reality_figure().savefig(DOCS / "reality.png", dpi=130)
    side_by_side_figure().savefig(DOCS / "policy_lines.png", dpi=130)
    stock = read_items(DOCS.parent / "examples" / "stock.csv", {"floor": 0.5}, purpose="allocate")
    exchange_figure(allocate_items(stock, target=0.95).plan).savefig(DOCS / "exchange.png", dpi=110)


def repaired():
    found, rows = [compare(model, samples=20_000, seed=11) for model in ("printed", "repaired")], []
    for one in found:
        errors = (f"{100 * x:.2f}" for x in (one.mean_error, one.error_95, one.worst_error))
        rates = [optimum.real_fill_rate for optimum in one.optima]
        rows.append((one.model, *errors, f"{min(rates):.1%} to {max(rates):.1%}"))
    put("repaired.md", "errors", ("model", "mean", "95th percentile", "worst", "delivers"), rows)
    columns = found[1]._by_region.columns
    header = "repaired, by region", *list(columns)[1:]
    put("repaired.md", "regions", header, zip(*columns.values(), strict=True))


def accuracy():
    worst = []
    for seed, model in enumerate(MODELS):
        audits = [
            audit(name, model=model, samples=VALUE_SAMPLES, seed=seed) for name in suite.VALUES
        ]
        worst.append(max(audits, key=lambda one: one.overall.worst_scaled))
        audits += [
            audit(name, model=model, samples=DERIVATIVE_SAMPLES, seed=seed)
            for name in suite.DERIVATIVES
        ]
        put("accuracy.md", model, suite.HEADER, suite.comparison(audits))
    rows = [
        (
            *(f"{one.quantity}, {one.model}", f"{one.overall.worst_scaled:.2f}"),
            *(repr(sample.expected), repr(sample.returned), f"{sample.condition:.3g}"),
            ", ".join(f"{name} {x!r}" for name, x in sample.inputs.items()),
        )
        for one in worst
        for sample in [one.overall.worst]
    ]
    put("accuracy.md", "worst", ("value", "error", "right", "returned", "κ", "input"), rows)


if __name__ == "__main__":
    parts = {"findings": findings, "repaired": repaired, "accuracy": accuracy}
    for name in sys.argv[1:] or parts:
        parts[name]()
