"""The package as users get it: from a wheel, or installed in place."""

import json
import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "tests" / "typed").glob("*.py"))
pytestmark = pytest.mark.skipif(os.name != "posix", reason="a venv's layout, and links")


def run(*command, cwd):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def type_check(python, folder):
    """Copies of the scripts are checked, so that mypy can find only the installed package."""
    scripts = [shutil.copy(script, folder) for script in SCRIPTS]
    run(
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--python-executable",
        python,
        *scripts,
        cwd=folder,
    )


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.name)
def test_a_users_typed_script_runs(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out == ""  # the library prints nothing


@pytest.mark.slow
def test_a_users_script_passes_mypy_against_the_editable_install(tmp_path):
    type_check(sys.executable, tmp_path)


@pytest.mark.slow
def test_the_wheel_is_typed_runs_a_model_file_and_uninstalls_whole(tmp_path):
    """The new environment borrows this one's dependencies, but not its editable install."""
    skip = shutil.ignore_patterns(".*", "build", "tests", "__pycache__", "*.egg-info")
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=skip)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", source, cwd=tmp_path)
    venv.create(tmp_path / "venv", symlinks=True)
    python = tmp_path / "venv" / "bin" / "python"
    pip = sys.executable, "-m", "pip", "--python", python
    run(*pip, "install", "--no-deps", *tmp_path.glob("*.whl"), cwd=tmp_path)
    (packages,) = (tmp_path / "venv" / "lib").glob("*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    type_check(python, tmp_path)
    words = ["solve", "--problem", "1", "--target", "0.95", "--json", "--model"]
    solved = run(python.with_name("fillrate"), *words, source / "examples/mine.txt", cwd=tmp_path)
    assert json.loads(solved)["items"][0]["status"] == "interior"

    assert (packages / "fillrate").is_dir()
    run(*pip, "uninstall", "--yes", "fillrate", cwd=tmp_path)
    assert not list(packages.glob("fillrate*"))
