"""One HTML page that needs nothing from outside: its figures are embedded as SVG."""

import platform
import shlex
from dataclasses import dataclass, replace
from importlib.metadata import version
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from ..._messages import Progress
from ...numeric import Comparison, InputError, System, compare
from ...numeric._system import resolved
from ...proofs import Finding, verify
from ...proofs._claims import REAL_FILL_RATE, REAL_PLACEMENT
from ...proofs._core import AXIOMS
from ...proofs._evidence import english
from ...proofs._exposition import CONVENTIONS, MEANINGS, book, conclusion, definitions, key
from ...proofs._studies import (
    Summary,
    pooled,
    side_by_side,
    standing,
    standing_summary,
    summaries,
    table_1,
)
from ...symbolic._names import MODELS, flag, is_papers, text_of
from ._mathml import formula, sentence, subscripted
from ._pictures import Picture, plan_figures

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
_VERIFY_PERCENT = 70  # of the progress bar; the figures take the rest


@dataclass(frozen=True)
class Page:
    html: str
    has_undecided_claims: bool


def page(
    system: System | None = None, *, model: "Model | str | None" = None, title: str | None = None
) -> str:
    """Make the report: one self-contained HTML page of verdicts, figures and proofs.

    It is the page that ``fillrate report`` writes. Every claim is checked afresh, so this takes
    longer than ``verify()``. A figure that cannot be drawn is replaced by the reason.

    Parameters
    ----------
    system : System, optional
        One system, for which the figures are drawn and the verdicts explained. By default the page
        covers the problems of the paper's Table 1.
    model : Model or str, optional
        A ``Model``, or the name of a shipped one. By default both of the paper's models are
        judged, unless ``system`` has another.
    title : str, optional
        The page's heading, as plain text.

    Returns
    -------
    str
        The HTML, which needs no script, font or image from outside. Save it as UTF-8.

    Raises
    ------
    InputError
        If ``system`` is not a single ``System``, or ``model`` is unknown.
    MachineError
        If a worker process dies.

    Examples
    --------
    >>> from pathlib import Path
    >>> from fillrate.report import page
    >>> html = page(title="Our depot")
    >>> _ = Path("report.html").write_text(html, encoding="utf-8")
    """
    return build_page(system, model, title, progress=lambda done, total: None).html


def build_page(
    system: System | None, model: "Model | str | None", title: str | None, progress: Progress
) -> Page:
    """Check the claims, draw the figures, and fill in the template."""
    if model is None and system and system.model not in MODELS:
        model = system.model
    # With no model chosen, both of the paper's are judged. Figures and tables show only one.
    chosen_model = None if model is None else resolved(model)
    findings = verify(
        model=chosen_model,
        system=system,
        progress=lambda done, total: progress(_VERIFY_PERCENT * done // total, 100),
    )
    shown_model = chosen_model or (system.model if system else "printed")
    if system:
        system = replace(system, model=shown_model)
    comparison = _compare_with_real_system(system, shown_model)
    html = _template().render(
        title=title,
        style=Markup(_read_resource("page.css")),
        system=system,
        model=shown_model,
        model_text=text_of(shown_model),
        pictures=_draw_figures(system, shown_model, comparison, progress),
        paper=_paper_context(findings, system, shown_model) if is_papers(shown_model) else None,
        comparison=[comparison._headline, *comparison._remarks] if comparison else None,
        comparison_tables=_comparison_tables(comparison) if comparison else [],
        side_by_side=side_by_side.summaries(shown_model),
        **_findings_context(findings),
        versions=_versions(),
        command=_command_line(system, chosen_model, title),
    )
    return Page(html, any(finding.verdict == "undecided" for finding in findings))


def _read_resource(name: str) -> str:
    return (files(__package__) / name).read_text("utf-8")


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {
        "math": subscripted,
        "plain_words": english.in_plain_words,
        "formula": formula,
        "sentence": sentence,
    }
    return environment.from_string(_read_resource("page.html.jinja"))


def _draw_figures(
    system: System | None, model: str, comparison: Comparison | None, progress: Progress
) -> list[Picture]:
    planned = list(plan_figures(system, model, comparison))
    pictures = []
    for done, figure in enumerate(planned, 1):
        pictures.append(figure.render())
        progress(_VERIFY_PERCENT + (100 - _VERIFY_PERCENT) * done // len(planned), 100)
    return pictures


def _compare_with_real_system(system: System | None, model: str) -> Comparison | None:
    """The comparison, if one can be made. The paper's models need none: a claim covers them."""
    if is_papers(model):
        return None
    # This import loads `check`, which the paper's models do not need.
    from ...proofs._any_model import comparison

    try:
        return compare(model, system) if system else comparison(model)
    except InputError:
        return None


def _comparison_tables(comparison: Comparison) -> list[Summary]:
    return [
        Summary(view.title, tuple(view.columns), list(zip(*view.columns.values(), strict=True)))
        for view in (comparison._by_region, comparison._deliveries)
    ]


def _findings_context(findings: list[Finding]) -> dict[str, Any]:
    """The template's variables for the verdicts and their proofs."""
    lemmas = book()
    used = lemmas.below([lemma for finding in findings for lemma in lemmas.own(finding)])
    return {
        "claims": english.by_claim(findings),
        "model_label": english.model_label,
        "key": key(findings),
        "meanings": MEANINGS,
        "conclusion": conclusion(findings),
        "conventions": CONVENTIONS,
        "definitions": definitions(used),
        "lemmas": used,
        "own": lemmas.own,
        "argument": lemmas.argument,
        "axioms": AXIOMS,
    }


def _paper_context(findings: list[Finding], system: System | None, model: str) -> dict[str, Any]:
    """The template's variables for the parts of the page that rest on the paper's formulas."""
    own_standing = standing(system) if system else None
    adequacy = {f.extent.part: f for f in findings if f.claim == "adequate" and f.model == model}
    return {
        "real_system": [adequacy[part].evidence for part in (REAL_FILL_RATE, REAL_PLACEMENT)],
        "losses": pooled(table_1(model), "vertical"),
        "real": own_standing.real if own_standing else None,
        "standing": standing_summary(system, own_standing) if system and own_standing else None,
        "summaries": [summaries.reality(model), summaries.heuristics(model)],
    }


def _versions() -> dict[str, str]:
    return {"Python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def _command_line(system: System | None, model: str | None, title: str | None) -> str:
    """The command that reproduces the page."""
    words = ["fillrate", "report", "--output", "report.html"]
    if system:
        for name, value in system.parameters.items():
            words += [flag(name), repr(value).removesuffix(".0")]
    if model:
        words += ["--model", model]
    if title:
        words += ["--title", title]
    return shlex.join(words)
