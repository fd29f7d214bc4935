"""The committed kernels and coefficients are what their scripts produce today."""

import runpy
from pathlib import Path

from fillrate.symbolic._compiler._catalogue import sources

ROOT = Path(__file__).parents[3]


def test_generated_kernels_are_not_stale():
    committed = {
        p.name: p.read_text("utf-8") for p in (ROOT / "numeric" / "_generated").glob("*.py")
    }
    fresh = sources()
    stale = [name for name in {*fresh, *committed} if fresh.get(name) != committed.get(name)]
    assert not stale, "run `make generate`"


def test_coefficients_are_not_stale():
    script = runpy.run_path(str(ROOT / "scripts" / "fit_coefficients.py"))
    assert script["source"]() == script["TARGET"].read_text("utf-8"), "run `make generate`"
