"""The examples in the docstrings, the manual and `examples/` all run, and print what they show."""

import doctest
import importlib
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from fillrate.proofs._core import AXIOMS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
SOURCES = [
    path.relative_to(ROOT)
    for folder in ("api", "symbolic", "numeric", "proofs", "tables", "report", "cli")
    for path in sorted((ROOT / folder).rglob("*.py"))
    if ">>>" in path.read_text("utf-8")
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def marked(path):
    """The report's examples need every proof and study, which one worker keeps for all tests."""
    marks = [pytest.mark.slow, pytest.mark.xdist_group("proofs")]
    return pytest.param(path, marks=marks if path.parts[0] == "report" else [], id=str(path))


@pytest.mark.parametrize("path", [marked(path) for path in SOURCES])
def test_docstrings(path, tmp_path, monkeypatch):
    """They run beside a copy of `examples/`, so they may read its files and write their own."""
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples").parent)
    parts = [part for part in path.with_suffix("").parts if part != "api"]
    module = importlib.import_module(".".join(["fillrate", *parts]))
    failed, attempted = doctest.testmod(module, optionflags=FLAGS)
    assert (failed, bool(attempted)) == (0, True)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python_in_the_manual(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0
    )
    assert doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed == 0


COMMANDS = [
    pytest.param(
        *example.split("\n", 1),
        marks=[pytest.mark.xdist_group("proofs")] * example.startswith("fillrate verify"),
    )
    for page in PAGES
    for block in blocks(page, "console")
    for example in re.split(r"^\$ ", block, flags=re.M)[1:]
]


@pytest.mark.slow
@pytest.mark.parametrize(("command", "shown"), COMMANDS, ids=lambda text: text[:40].split("\n")[0])
def test_commands_in_the_manual(command, shown, fillrate, monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("COLUMNS", "100")
    run = fillrate(*shlex.split(command)[1:])
    assert doctest.OutputChecker().check_output(shown, run.out, FLAGS), run.out


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("verify_claims", "refuted"),
        ("derive_gradients", "dF_R/dS_w"),
        ("audit_function", "the formula is wrong"),
        ("choose_policy", "70.12%"),
    ],
)
def test_example_scripts(script, words, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{script}.py"), run_name="__main__")
    assert words in capsys.readouterr().out


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_manual_lists_every_theorem_that_proofs_assume():
    text = (ROOT / "docs" / "proofs.md").read_text("utf-8")
    assert all(statement in text for statement in AXIOMS.values())
