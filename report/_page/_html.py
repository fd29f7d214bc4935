"""One HTML page that needs nothing from outside: its figures are embedded as SVG."""

import platform
import shlex
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from ...numeric import Comparison, InputError, System, compare
from ...numeric._system import resolved
from ...proofs import Finding, verify
from ...proofs._claims import REAL_FILL_RATE, REAL_PLACEMENT
from ...proofs._core import AXIOMS
from ...proofs._evidence import english
from ...proofs._exposition import CONVENTIONS, MEANINGS, book, conclusion, definitions, key
from ...proofs._studies import Summary, described, pooled, side_by_side, standing, table_1
from ...proofs._studies import summaries as _summaries
from ...symbolic._names import MODELS, is_papers, text_of
from ._mathml import formula, sentence, subscripted
from ._pictures import picture, plans

if TYPE_CHECKING:
    from ...symbolic import Model

_LIBRARIES = (
    "fillrate",
    "sympy",
    "mpmath",
    "numpy",
    "numba",
    "python-flint",
    "z3-solver",
    "matplotlib",
)


def _command(system: System | None, model: str | None, title: str | None) -> str:
    words = ["fillrate", "report", "--output", "report.html"]
    for name, value in system.parameters.items() if system else ():
        words += [f"--{name.replace('_', '-')}", repr(value).removesuffix(".0")]
    return shlex.join(
        words + (["--model", model] if model else []) + (["--title", title] if title else [])
    )


def _compared(system: System | None, model: str) -> Comparison | None:
    """None for the paper's models, which have a claim for it, and if there is no comparing."""
    if is_papers(model):
        return None
    from ...proofs._any_model import comparison  # it loads `check`

    try:
        return compare(model, system) if system else comparison(model)
    except InputError:
        return None


def _tables(comparison: Comparison) -> list[Summary]:
    return [
        Summary(view.title, tuple(view.columns), list(zip(*view.columns.values(), strict=True)))
        for view in (comparison._by_region, comparison._deliveries)
    ]


def _of_the_paper(findings: list[Finding], system: System | None, model: str) -> dict[str, Any]:
    """The parts of the page that rest on the paper's formulas."""
    yours = system and standing(system)
    adequacy = {f.extent.part: f for f in findings if (f.claim, f.model) == ("adequate", model)}
    return {
        "real_system": [adequacy[part].evidence for part in (REAL_FILL_RATE, REAL_PLACEMENT)],
        "losses": pooled(table_1(model), "vertical"),
        "real": yours and yours.real,
        "standing": system and yours and described(system, yours),
        "summaries": [_summaries.reality(model), _summaries.heuristics(model)],
    }


def build(
    system: System | None,
    model: "Model | str | None",
    title: str | None,
    progress: Callable[[int, int], object] | None,
) -> tuple[str, bool]:
    """The page, and whether every claim was decided."""
    tell = progress or (lambda done, total: None)
    if model is None and system and system.model not in MODELS:
        model = system.model
    named = None if model is None else resolved(model)
    findings = verify(
        model=named, system=system, progress=lambda done, total: tell(70 * done // total, 100)
    )
    drawn = named or (system.model if system else "printed")
    system = system and replace(system, model=drawn)
    comparison = _compared(system, drawn)
    pictures, planned = [], plans(system, drawn, comparison)
    for k, plan in enumerate(planned, 1):
        pictures.append(picture(*plan))
        tell(70 + 30 * k // len(planned), 100)

    lemmas = book().below([lemma for finding in findings for lemma in book().own(finding)])
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"math": subscripted, "plain_words": english.in_plain_words}
    environment.filters |= {"formula": formula, "sentence": sentence}
    here = files(__package__)
    html = environment.from_string((here / "page.html.jinja").read_text("utf-8")).render(
        title=title,
        style=Markup((here / "page.css").read_text("utf-8")),
        system=system,
        model=drawn,
        claims=english.by_claim(findings),
        model_text=text_of(drawn),
        model_label=english.model_label,
        paper=_of_the_paper(findings, system, drawn) if is_papers(drawn) else None,
        comparison=comparison and [comparison._headline, *comparison._remarks],
        comparison_tables=_tables(comparison) if comparison else [],
        side_by_side=side_by_side.summaries(drawn),
        key=key(findings),
        meanings=MEANINGS,
        pictures=pictures,
        conclusion=conclusion(findings),
        conventions=CONVENTIONS,
        definitions=definitions(lemmas),
        lemmas=lemmas,
        own=book().own,
        argument=book().argument,
        axioms=AXIOMS,
        versions={"Python": platform.python_version()}
        | {name: version(name) for name in _LIBRARIES},
        command=_command(system, named, title),
    )
    return html, all(finding.verdict != "undecided" for finding in findings)


def page(
    system: System | None = None, *, model: "Model | str | None" = None, title: str | None = None
) -> str:
    """The report as HTML, for a system or else for Table 1."""
    return build(system, model, title, None)[0]
