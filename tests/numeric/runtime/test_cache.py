"""Machine code is kept where it can be, and nothing that happens to it stops the work."""

import errno
import os
import shutil
import sys
from pathlib import Path

import pytest
from commands import python
from numba.core.compiler import CompileResult

from fillrate.numeric._generated import fill_rate
from fillrate.numeric._runtime import _blocks, _cache, _loss_table, _tracing, compiled
from fillrate.numeric._runtime._fingerprint import fingerprint

ROOT = Path(__file__).parents[3]


class Install:
    """A copy of the package, which scripts run with a user's cache folder of their own."""

    def __init__(self, folder):
        self.folder, self.package = folder, folder / "fillrate"
        skip = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "api", self.package, ignore=skip)
        for name in ("symbolic", "numeric"):
            shutil.copytree(ROOT / name, self.package / name, ignore=skip)

    def run(self, script, cache="cache"):
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        environment |= {"XDG_CACHE_HOME": str(self.folder / cache), "PYTHONDONTWRITEBYTECODE": "1"}
        script += "\nimport fillrate; print(fillrate.__file__)"
        *printed, where = python(script, cwd=self.folder, env=environment)
        assert Path(where).is_relative_to(self.package)
        return printed


@pytest.fixture
def install(tmp_path):
    if sys.platform != "linux":
        pytest.skip("moves the cache by XDG_CACHE_HOME")
    return Install(tmp_path)


def test_a_second_run_compiles_nothing_and_nothing_is_written_in_the_package(install):
    script = """
from numba.core import event
from fillrate.numeric import System
with event.install_recorder("numba:compile") as compiled:
    System.problem(1).delay([0, 1])
print(bool(compiled.buffer))
"""
    files = set(install.package.rglob("*"))
    assert [install.run(script), install.run(script)] == [["True"], ["False"]]
    (install.folder / "file").touch()
    assert install.run(script, cache="file") == ["True"]  # with nowhere to write, it still works
    assert set(install.package.rglob("*")) == files


def test_an_upgrade_after_import_does_not_leave_the_old_code_running_for_good(install):
    source = "from ._runtime import compiled\n@compiled\ndef release():\n    return {}\n"
    path = install.package / "numeric" / "_release.py"
    path.write_text(source.format(1))
    imports = "from fillrate.numeric._release import release\n"
    upgrades = f"open({str(path)!r}, 'w').write({source.format(2)!r})\n"
    assert install.run(imports + upgrades + "print(release())") == ["1"]
    assert install.run(imports + "print(release())") == ["2"]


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
    monkeypatch.setattr(_cache, "folder", lambda: tmp_path / "cache")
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
    assert _cache.folder().parent == expected


@pytest.mark.parametrize("name", ["_rebuild", "_reduce"])
def test_without_a_private_name_of_numbas_it_compiles_each_time(folder, monkeypatch, name):
    monkeypatch.delattr(CompileResult, name)
    assert [loaded(), loaded()] == [False, False]


READS_MANY_THINGS = """
import numpy as np
from types import ModuleType
from fillrate.numeric._runtime import compiled, inlined, traced
CUT, TABLE = {constant}, np.array([0.0, {array}])
other = ModuleType("fillrate.other")
other.LIMIT = {attribute}

@traced(1)
def formula(x):
    return x * {traced}

def adding(step):
    return inlined(lambda x: x + step)

add = adding({closure})

@inlined
def callee(x, extra={default}):
    return add(x) + extra + CUT + {callee}

@compiled
def total(x):
    return callee(formula(x)) + TABLE[1] + other.LIMIT
"""
THINGS = ("constant", "array", "attribute", "traced", "closure", "default", "callee")


def total_with(**changes):
    """The sum of the things, and whether its code came from the disk."""
    module = {"__name__": "fillrate.example"}
    exec(READS_MANY_THINGS.format(**dict.fromkeys(THINGS, 1.0) | changes), module)
    return module["total"](1.0), bool(module["total"].stats.cache_hits)


def test_a_change_in_anything_that_compiled_code_reads_compiles_it_again(folder):
    assert [total_with(), total_with()] == [(7, False), (7, True)]
    for thing in THINGS:
        assert total_with(**{thing: 2.0}) == (8, False), thing


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (_loss_table, "_TABLE", _loss_table._TABLE * 2),
        (_loss_table, "_LOG2_ROW_BYTES", 4),
        (_blocks, "CACHE_LINE_BYTES", 128),
        (_tracing, "WIDTH", 2),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_shipped_kernels_key_covers_the_runtime_and_the_table(monkeypatch, module, name, value):
    before = fingerprint(fill_rate.array.py_func)
    monkeypatch.setattr(module, name, value)
    assert fingerprint(fill_rate.array.py_func) != before
