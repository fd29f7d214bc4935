"""Run Coq's programs on the files in a folder."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from ..._messages import MachineError

_PROGRAMS = ("coqc", "coqdep", "coqchk")
_LOAD_PATH = ("-Q", ".", "Fillrate")  # the folder's files are the modules of the library Fillrate


class Refused(Exception):
    """Coq refused something: `what` is usually a file's name, and `message` is what Coq said."""

    def __init__(self, what: str, message: str) -> None:
        super().__init__(what, message)
        self.what, self.message = what, message


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """An empty folder, which is deleted afterwards."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def _run_together(folder: Path, commands: Mapping[str, Sequence[str]]) -> list[str]:
    """Run a command for each file, all at once, and return what each prints.

    Raise `Refused` if one fails. However this ends, no process is left running.
    """
    with ExitStack() as stack:
        started = []
        for file, command in commands.items():
            log = stack.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8"))
            process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=subprocess.STDOUT)
            stack.enter_context(process)
            stack.callback(process.kill)
            started.append((file, process, log))
        printed = []
        for file, process, log in started:
            code = process.wait()
            if code < 0:
                raise MachineError(f"Coq was killed at {file}; it may have run out of memory")
            log.seek(0)
            printed.append(log.read())
            if code:
                raise Refused(file, printed[-1].strip())
        return printed


def compile_modules(folder: Path, *modules: str) -> list[str]:
    """Compile some modules at once, and return what `coqc` prints for each."""
    files = (f"{module}.v" for module in modules)
    return _run_together(folder, {f: ["coqc", "-q", "-w", "none", *_LOAD_PATH, f] for f in files})


def ask(folder: Path, text: str) -> str:
    """What Coq prints for some commands. The lines are long enough that it breaks none."""
    (folder / "Query.v").write_text(f"Set Printing Width 100000.\n{text}", encoding="utf-8")
    return compile_modules(folder, "Query")[0]


def require_coq() -> None:
    """Raise `MachineError`, with how to install it, unless Coq and its two libraries are here."""
    try:
        if all(map(shutil.which, _PROGRAMS)):
            with scratch_folder() as folder:
                ask(folder, "From Coquelicot Require Coquelicot. From Interval Require Tactic.")
            return
    except Refused:
        pass
    raise MachineError(
        "the recheck needs Coq with Coquelicot and Interval. On Debian or Ubuntu: "
        "sudo apt-get install coq libcoq-coquelicot libcoq-interval"
    )


def in_import_order(folder: Path, modules: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Groups of modules, each of which needs only the groups before it."""
    command = ["coqdep", *_LOAD_PATH, *(f"{module}.v" for module in modules)]
    (rules,) = _run_together(folder, {"the list of imports": command})
    # Each of coqdep's rules reads "A.vo A.glob ...: A.v B.vo C.vo".
    order = TopologicalSorter(
        {
            module: {*re.findall(r"(\w+)\.vo\b", needed)} & {*modules}
            for module, needed in re.findall(r"^(\w+)\.vo [^:]*:(.*)", rules, re.M)
        }
    )
    try:
        order.prepare()
    except CycleError as circle:
        raise Refused(f"{circle.args[1][0]}.v", "It imports itself.") from None
    while group := order.get_ready():
        yield group
        order.done(*group)


def check_again(folder: Path, modules: Sequence[str]) -> None:
    """Have `coqchk`, the stand-alone checker, confirm the compiled modules but not the libraries.

    Without its bytecode machine, the interval arithmetic would take far too long.
    """
    command = ["coqchk", "-silent", "-bytecode-compiler", "yes", *_LOAD_PATH]
    command += [word for module in modules for word in ("-norec", f"Fillrate.{module}")]
    _run_together(folder, {"the compiled proofs": command})
