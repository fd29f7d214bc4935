"""The manual builds as a site that needs no network, and a broken link fails the build."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import fillrate

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.slow


def build(source, site):
    """As `make docs` does. The notebook is not run here, since `test_notebook.py` runs it."""
    options = "--quiet", "--fail-on-warning", "-D", "nb_execution_mode=off", "-c", ROOT / "docs"
    command = [sys.executable, "-m", "sphinx", *options, source, site]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_site(tmp_path):
    run = build(ROOT, tmp_path / "site")
    assert run.returncode == 0, run.stderr
    pages = {
        path.relative_to(tmp_path / "site").as_posix(): path.read_text("utf-8")
        for path in (tmp_path / "site").rglob("*.html")
    }
    assert {"index.html", "search.html", "examples/tour.html"} <= pages.keys()
    assert "<mfrac>" in pages["docs/model.html"]
    reference = "".join(html for name, html in pages.items() if name.startswith("docs/api"))
    for name in fillrate.__all__:
        assert re.search(rf'id="fillrate[\w.]*\.{name}"', reference), name
    from_the_network = re.compile(r'<(?:script|link|img)\b[^>]*(?:src|href)="(?:https?:)?//')
    assert [name for name, html in pages.items() if from_the_network.search(html)] == []


@pytest.mark.parametrize("target", ["docs/missing.md", "docs/page.md#missing", "missing.py"])
def test_a_broken_link_fails_the_build(tmp_path, target):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "page.md").write_text("# A page\n")
    readme = f"# Start\n\n| [A page](docs/page.md) |\n\nSee [this]({target}).\n"
    (tmp_path / "README.md").write_text(readme)
    run = build(tmp_path, tmp_path / "build" / "site")
    assert (run.returncode, "missing" in run.stderr) == (1, True)
