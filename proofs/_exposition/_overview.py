"""An overview of the findings: a key to their terms, two ways to list them, and a conclusion."""

from collections.abc import Iterator, Sequence

from ...symbolic._names import MODELS, is_papers, paper_of
from .._claims import PROPERTIES, REAL_FILL_RATE
from .._evidence import OURS, Extent, Finding, Reading, english
from .._lemmas import Hypothesis
from .._studies import Summary, failures

_SYMBOLS = (
    "S is a safety stock or their budget, r a reorder point, Q a lot size and μ a mean demand, at "
    "the warehouse (w) or a retailer (R). S_c is the critical budget, F_R the fill rate, and a "
    "point 0.01 of it. Left is towards lower S_w."
)
_PAPERS_KEY = (
    "Each claim is decided as printed, and in our variant with the normal distribution left "
    f"untruncated. {_SYMBOLS}",
    "The paper was meant for high-demand items, which we take to sell "
    f"{failures.HIGH_DEMAND_AT_RETAILER} units or more in a retailer's lead time and "
    f"{failures.HIGH_DEMAND_AT_WAREHOUSE} in the warehouse's; the rest are slow movers. A "
    f"failure's size is the worst that a search found, with Q_R up to {failures.RANGES['Q_R'][1]} "
    f"and S_w down to {failures.REACH} times its value at r_w = −Q_w. Further left, the printed "
    "F_R tends to 1 for every item.",
)
_OPENINGS = {"printed": "As printed", "untruncated": "With the normal left untruncated"}
# What is said of the two heuristics, if all of their findings have this verdict.
_HEURISTICS = {
    "certified": "are as good as the paper says",
    "tested": "were as good as the paper says, in floating point",
}
# What each verdict means.
MEANINGS = {
    "proved": (
        "true for all parameters in the scope; each step is machine-checked or a named theorem"
    ),
    "bounded": "true up to an error term that is itself proved",
    "certified": "shown by ball arithmetic on the stated finite set or box",
    "tested": "supported by sampling only",
    "measured": (
        "the paper's words are loose, or speak of optima that the model lacks, so we give a size "
        "and do not judge"
    ),
    "refuted": "false, by a witness that ball arithmetic confirms",
    "undecided": "a step failed, so nothing is claimed",
}


def key(findings: Sequence[Finding]) -> tuple[str, ...]:
    """The paragraphs that explain the symbols, the models and how a failure's size is found."""
    model = findings[0].model
    if model in MODELS:
        return _PAPERS_KEY
    if is_papers(model):
        return (
            f"{model} has the {paper_of(model)} model's formulas, and so its proofs.",
            *_PAPERS_KEY,
        )
    from .._any_model import SAMPLE_IN_WORDS  # it loads `check`, which is slow to import

    return (
        f"The {model} model has formulas of its own, so none of the paper's proofs carries over. "
        "Each claim is tested on the kernels, and a failure counts only once Arb confirms it. "
        f"{_SYMBOLS}",
        f"Unless a system is given, the sample is {SAMPLE_IN_WORDS}, less any outside the model's "
        "conditions. A failure's size is the worst there, with S_w down to "
        f"{failures.REACH} times its value at r_w = −Q_w.",
    )


def _size(finding: Finding) -> tuple[str, str]:
    """Two cells of a row: the finding's size at worst, and its size for high-demand items."""
    if (size := finding.size) is None or finding.extent.reading is Reading.VACUOUS:
        return "", ""
    high_demand = "" if size.high_demand is None else english.amount(size.high_demand, size.unit)
    return english.amount(size.worst, size.unit), high_demand


def by_scope(findings: Sequence[Finding]) -> Summary:
    """One row for each finding. One that reads the same in both models is listed once."""
    rows = []
    for group in english.by_claim(findings):
        models_by_cells: dict[tuple[str, ...], list[str]] = {}
        for f in group:
            models_by_cells.setdefault((f.verdict, f.scope, *_size(f)), []).append(f.model)
        for cells, models in models_by_cells.items():
            rows.append((group[0].claim, models[0] if len(models) == 1 else "both", *cells))
    header = "claim", "model", "verdict", "scope", "size", "for high demand"
    return Summary("Verdicts by scope", header, rows)


def by_source(findings: Sequence[Finding]) -> dict[str, list[list[Finding]]]:
    """Each claim's findings, under the heading for where the claim comes from."""
    sections: dict[str, list[list[Finding]]] = {}
    for group in english.by_claim(findings):
        if group[0].claim in PROPERTIES:
            heading = "The paper's four properties"
        elif group[0].place == OURS:
            heading = "Claims of our own"
        else:
            heading = "What else the paper says"
        sections.setdefault(heading, []).append(group)
    return sections


def _standing(findings: Sequence[Finding]) -> str:
    """One claim's findings in one model, as the phrase that ends "Property 2 is ..."."""
    if any(f.verdict == "undecided" for f in findings):
        return "undecided"
    # A refutation of the exact wording is left out, since another finding bounds its error.
    verdicts = {f.verdict for f in findings if f.extent.reading is not Reading.EXACTLY}
    if "refuted" in verdicts:
        if len(verdicts) > 1 and is_papers(findings[0].model):
            return "false in general, though true or nearly so under hypotheses"
        return "false"
    if "bounded" in verdicts:
        if any(Hypothesis.STATIONARY in f.extent.conditions for f in findings):
            return "nearly true of stationary points, not optima"
        return "nearly true under a hypothesis"
    proved = [f.extent for f in findings if f.verdict == "proved"]
    if not proved:
        return "not proved, but true on the sample" if "tested" in verdicts else "not proved"
    if Extent() in proved:
        return "proved"
    if Extent(reading=Reading.SUPREMUM) in proved:
        return "proved as a supremum"
    return "proved in part" if all(extent.part for extent in proved) else "proved under hypotheses"


def _as_in_the_paper(claim: str) -> str:
    """A property's label, such as 4(a) for the id 4a."""
    number, letter = claim[0], claim[1:]
    return f"{number}({letter})" if letter else number


def _on_the_properties(findings: Sequence[Finding], model: str) -> str:
    """How Properties 1 to 4 stand in one model. Those that stand alike are named together."""
    labels_by_standing: dict[str, list[str]] = {}
    for claim in PROPERTIES:
        standing = _standing([f for f in findings if (f.claim, f.model) == (claim, model)])
        labels_by_standing.setdefault(standing, []).append(_as_in_the_paper(claim))
    clauses = (
        f"{english.listed(labels)} {'is' if len(labels) == 1 else 'are'} {standing}"
        for standing, labels in labels_by_standing.items()
    )
    opening = _OPENINGS.get(model, f"In the {model} model")
    return f"{opening}, Properties {'; '.join(clauses)}."


def _on_the_heuristics(findings: Sequence[Finding]) -> str:
    """They are confirmed only if each finding on them covers its whole claim, and all agree."""
    heuristics = [f for f in findings if f.claim in ("midband", "vertical")]
    verdicts = {f.verdict for f in heuristics}
    standing = "are not both confirmed"
    if len(verdicts) == 1 and not any(f.extent.part for f in heuristics):
        standing = _HEURISTICS.get(verdicts.pop(), standing)
    return f"On the ten problems pooled, the two heuristics {standing}."


def _on_the_real_system(findings: Sequence[Finding]) -> Iterator[str]:
    """A sentence on the model's error against the real system, if a finding measures it."""
    if gaps := [f.size.worst for f in findings if f.extent.part == REAL_FILL_RATE and f.size]:
        yield (
            "Near the vertical one, the model overstates the real fill rate by up to "
            f"{100 * max(gaps):.0f} points."
        )
    elif sizes := [f.size for f in findings if f.claim == "adequate" and f.size]:
        yield f"On a sample of policies, {english.measured(sizes[0], sizes[0].worst)}."


def conclusion(findings: Sequence[Finding]) -> list[str]:
    """The closing sentences, from the findings on all the claims."""
    return [
        *(_on_the_properties(findings, model) for model in reversed(english.models_of(findings))),
        _on_the_heuristics(findings),
        *_on_the_real_system(findings),
    ]
