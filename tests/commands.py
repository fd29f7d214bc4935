"""Run `fillrate` in this process, as a fixture; or a script in a new one."""

import json
import subprocess
import sys
from dataclasses import dataclass

import pytest

from fillrate.cli import main


@dataclass(frozen=True)
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)


def python(script, **options):
    """The words that a script prints."""
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=300, **options
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.split()


@pytest.fixture
def fillrate(capsys):
    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, words)))
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run
