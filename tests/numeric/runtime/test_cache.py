"""Machine code is kept where it can be, and nothing that happens to it stops the work."""

import errno
import os
import shutil
import sys
from pathlib import Path

import pytest
from commands import python

from fillrate.numeric._runtime import _cache, compiled

ROOT = Path(__file__).parents[3]


@pytest.mark.skipif(sys.platform != "linux", reason="moves the cache by XDG_CACHE_HOME")
def test_a_second_run_compiles_nothing_even_from_a_read_only_install(tmp_path):
    shutil.copytree(ROOT / "api", tmp_path / "fillrate")
    for folder in ("symbolic", "numeric"):
        copy = shutil.copytree(
            ROOT / folder,
            tmp_path / "fillrate" / folder,
            ignore=shutil.ignore_patterns("__pycache__"),
        )
        for package in copy.rglob(
            "__init__.py"
        ):  # root can write anywhere, so put a file in the way
            (package.parent / "__pycache__").touch()
    script = """
from numba.core import event
from fillrate.numeric import System, _system
with event.install_recorder("numba:compile") as compiled:
    System.problem(1).delay([0, 1])
print(bool(compiled.buffer), _system.__file__)
"""
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}

    def run(cache):
        compiled, where = python(
            script, cwd=tmp_path, env=environment | {"XDG_CACHE_HOME": str(cache)}
        )
        assert Path(where).is_relative_to(tmp_path)
        return compiled

    assert [run(tmp_path / "cache"), run(tmp_path / "cache")] == ["True", "False"]
    (tmp_path / "file").touch()
    assert run(tmp_path / "file") == "True"  # with nowhere to write, it still works


def test_a_users_kernel_is_cached_and_leaves_the_others_cached():
    script = f"""
from numba.core import event
from fillrate.numeric import System, kernel
with event.install_recorder("numba:compile") as compiled:
    System.problem(1).delay(0), kernel("S_w + {os.getpid()}")(S_w=1)
print(bool(compiled.buffer))
"""
    assert [python(script), python(script)][1] == ["False"]


def double(x):
    return 2 * x


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(_cache, "folders", lambda: [tmp_path / "cache"])
    return tmp_path / "cache"


def loaded():
    """Whether a new compilation of `double` finds its code on disk."""
    function = compiled(double)
    assert function(21) == 42
    return bool(function.stats.cache_hits)


def test_a_cache_that_is_deleted_during_a_run_is_made_again(folder):
    assert [loaded(), loaded()] == [False, True]
    shutil.rmtree(folder)
    assert [loaded(), loaded()] == [False, True]


def test_a_damaged_file_is_compiled_again(folder):
    loaded()
    (path,) = folder.iterdir()
    path.write_bytes(path.read_bytes()[:-100])
    assert [loaded(), loaded()] == [False, True]


def test_a_full_disk_only_costs_time(folder, monkeypatch):
    def full(path, data):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert [loaded(), loaded()] == [False, False]
    assert not list(folder.iterdir())


def test_paths_leave_room_within_windows_limit(folder):
    loaded()
    (path,) = folder.iterdir()
    assert len(path.name) == 24


def test_the_users_folder_follows_the_platform(monkeypatch):
    monkeypatch.setattr(_cache.numba.config, "CACHE_DIR", "")
    expected = _cache.platformdirs.user_cache_path("fillrate", appauthor=False)
    assert _cache.folders.__wrapped__()[-1].parent == expected
