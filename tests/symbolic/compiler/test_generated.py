"""The committed kernels and coefficients are what their scripts produce today."""

import runpy
from pathlib import Path

import numpy as np

from fillrate.symbolic._compiler import loss_table, sources

ROOT = Path(__file__).parents[3]


def test_generated_kernels_are_not_stale():
    committed = {
        p.name: p.read_text("utf-8") for p in (ROOT / "numeric" / "_generated").glob("*.py")
    }
    fresh = sources()
    stale = [name for name in {*fresh, *committed} if fresh.get(name) != committed.get(name)]
    assert not stale, "run `make generate`"


def test_the_table_of_losses_is_not_stale():
    committed = np.load(ROOT / "numeric" / "_generated" / "loss_table.npy")
    assert committed.tolist() == loss_table(), "run `make generate`"


def test_coefficients_are_not_stale():
    script = runpy.run_path(str(ROOT / "scripts" / "fit_coefficients.py"))
    assert script["source"]() == script["TARGET"].read_text("utf-8"), "run `make generate`"
