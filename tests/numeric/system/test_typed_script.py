"""The typed script runs. `mypy --strict` checks its types."""

import runpy
from pathlib import Path


def test_the_script_runs():
    runpy.run_path(str(Path(__file__).parents[2] / "typed" / "models.py"), run_name="__main__")
