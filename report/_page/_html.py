"""One HTML page that needs nothing from outside: its figures are embedded as SVG."""

import base64
import io
import platform
import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.metadata import version
from importlib.resources import files

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from ...numeric import InputError, System
from ...numeric._system import resolved
from ...proofs import verify
from ...proofs._claims import REAL_FILL_RATE, REAL_PLACEMENT
from ...proofs._core import AXIOMS
from ...proofs._evidence import english
from ...proofs._exposition import CONVENTIONS, KEY, MEANINGS, book, conclusion, definitions
from ...proofs._studies import described, pooled, standing, table_1
from ...proofs._studies import summaries as _summaries
from .._figures import (
    approximation_figure,
    budget_lines_figure,
    error_map_figure,
    heuristics_figure,
    networks_figure,
    policy_line_figure,
    reality_figure,
)
from ._mathml import formula, sentence, subscripted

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


@dataclass(frozen=True)
class _Picture:
    title: str
    caption: str
    source: str | None  # None if the figure cannot be drawn; the caption then says why


def _embedded(write: Callable[[io.BytesIO], object]) -> str:
    buffer = io.BytesIO()
    write(buffer)
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()


def _picture(title: str, caption: str, draw: Callable[[], Figure]) -> _Picture:
    try:
        figure = draw()
    except InputError as why:
        return _Picture(title, f"Not drawn: {why}.", None)
    return _Picture(
        title, caption, _embedded(lambda file: figure.savefig(file, format="svg", dpi=150))
    )


def _command(system: System | None, model: str | None, title: str | None) -> str:
    words = ["fillrate", "report", "--output", "report.html"]
    for name, value in system.parameters.items() if system else ():
        words += [f"--{name.replace('_', '-')}", repr(value).removesuffix(".0")]
    return shlex.join(
        words + (["--model", model] if model else []) + (["--title", title] if title else [])
    )


def build(
    system: System | None,
    model: str | None,
    title: str | None,
    progress: Callable[[int, int], object] | None,
) -> tuple[str, bool]:
    """The page, and whether every claim was decided."""
    tell = progress or (lambda done, total: None)
    model = None if model is None else resolved(model)
    findings = verify(
        model=model, system=system, progress=lambda done, total: tell(70 * done // total, 100)
    )
    drawn = model or (system.model if system else "printed")
    system = system and replace(system, model=drawn)
    first, second = (system or System.problem(number, model=drawn) for number in (1, 2))
    which = (
        ["your system"] * 3 if system else ["the ten problems of Table 1", "problem 1", "problem 2"]
    )
    plans: list[tuple[str, str, Callable[[], Figure]]] = [
        (
            "Promise and delivery",
            "The model's fill rate and the real system's, near the vertical heuristic, for "
            f"{which[0]}. The model replaces a widely varying warehouse delay by its mean.",
            lambda: reality_figure(system, drawn),
        ),
        (
            "The policy line",
            f"The paper's Figure 1, computed for {which[2]}. The best policy for a budget lies "
            "where its budget line crosses the policy line.",
            lambda: policy_line_figure(second),
        ),
        (
            "Its piecewise-linear approximation",
            f"The paper's Figure 2, for {which[2]}. The paper gives no slope for the rising piece; "
            "here it passes through the optimum with F_R* = 0.99.",
            lambda: approximation_figure(second),
        ),
        (
            "What the heuristics lose",
            f"Each line follows one system as its budget rises above S_c, for {which[0]}.",
            lambda: heuristics_figure(system, drawn),
        ),
        (
            "Lumpy demand and unlike retailers",
            "Means over problems 1, 2 and 8, with their total demand split unevenly or arriving "
            "in lumps. The promise is the printed model's. The extra stock is what the advice "
            "costs once each r_R is set for the real system.",
            networks_figure,
        ),
        (
            "Along budget lines",
            f"F_R for {which[1]}. The two models differ only by the normal's mass below zero. Far "
            "enough to the left, that mass carries the printed F_R to 1; the untruncated one tends "
            "to 0.5.",
            lambda: budget_lines_figure(first),
        ),
        (
            "Rounding error",
            f"F_R for {which[2]}, against mpmath; κ is the condition number. The printed formula "
            "subtracts from 1, so typed in as it stands it loses small fill rates.",
            lambda: error_map_figure(second),
        ),
    ]
    pictures = []
    for k, plan in enumerate(plans, 1):
        pictures.append(_picture(*plan))
        tell(70 + 30 * k // len(plans), 100)

    yours = system and standing(system)
    adequacy = {f.extent.part: f for f in findings if (f.claim, f.model) == ("adequate", drawn)}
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
        model_names=english.MODEL_NAMES,
        real_system=[adequacy[part].evidence for part in (REAL_FILL_RATE, REAL_PLACEMENT)],
        losses=pooled(table_1(drawn), "vertical"),
        real=yours and yours.real,
        key=KEY,
        meanings=MEANINGS,
        standing=system and yours and described(system, yours),
        summaries=[_summaries.reality(drawn), _summaries.heuristics(drawn)],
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
        command=_command(system, model, title),
    )
    return html, all(finding.verdict != "undecided" for finding in findings)


def page(
    system: System | None = None, *, model: str | None = None, title: str | None = None
) -> str:
    """The report as HTML, for a system or else for Table 1."""
    return build(system, model, title, None)[0]
