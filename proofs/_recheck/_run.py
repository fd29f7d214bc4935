"""Compile the proofs, ask Coq what they state and assume, and have `coqchk` check them again.

Coq itself lists the statements and their proofs, so how the source is laid out does not matter.
"""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from ..._messages import MachineError
from ._axioms import ALLOWED

SHIPPED = Path(__file__).parents[1] / "coq"
_PROGRAMS = ("coqc", "coqdep", "coqchk")
_LOAD_PATH = ("-Q", ".", "Fillrate")
_STATEMENTS = ("Fillrate.Statements.", "Fillrate.Rules.")


@dataclass(frozen=True)
class Recheck:
    """What Coq found.

    `proved` and `unproved` name statements. `axioms` is all that the proofs assume, and `unlisted`
    is the part of it that is not allowed. `rejected` is a file that `coqc` or `coqchk` refused,
    and `error` is what it said; nothing is then proved.
    """

    proved: tuple[str, ...] = ()
    unproved: tuple[str, ...] = ()
    axioms: tuple[str, ...] = ()
    unlisted: tuple[str, ...] = ()
    rejected: str | None = None
    error: str | None = None

    @property
    def passed(self) -> bool:
        return bool(self.proved) and not (self.unproved or self.unlisted or self.rejected)


class _Refused(Exception):
    """Its arguments are a file's name and Coq's message."""


@contextmanager
def _scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def _run_together(folder: Path, commands: Mapping[str, Sequence[str]]) -> list[str]:
    """What the command for each file prints. None is left running, however this ends."""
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
                raise _Refused(file, printed[-1].strip())
        return printed


def _compile(folder: Path, *modules: str) -> list[str]:
    files = (f"{module}.v" for module in modules)
    return _run_together(folder, {f: ["coqc", "-q", "-w", "none", *_LOAD_PATH, f] for f in files})


def _ask(folder: Path, text: str) -> str:
    (folder / "Query.v").write_text(f"Set Printing Width 100000.\n{text}", encoding="utf-8")
    return _compile(folder, "Query")[0]


def require_coq() -> None:
    """Raise `MachineError`, with how to install it, unless Coq and its two libraries are here."""
    try:
        if all(map(shutil.which, _PROGRAMS)):
            with _scratch() as folder:
                _ask(folder, "From Coquelicot Require Coquelicot. From Interval Require Tactic.")
            return
    except _Refused:
        pass
    raise MachineError(
        "the recheck needs Coq with Coquelicot and Interval. On Debian or Ubuntu: "
        "sudo apt-get install coq libcoq-coquelicot libcoq-interval"
    )


def _in_order(folder: Path, modules: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Groups of modules, each of which needs only the groups before it."""
    command = ["coqdep", *_LOAD_PATH, *(f"{module}.v" for module in modules)]
    (rules,) = _run_together(folder, {"the list of imports": command})
    order = TopologicalSorter(
        {
            module: {*re.findall(r"(\w+)\.vo\b", needed)} & {*modules}
            for module, needed in re.findall(r"^(\w+)\.vo [^:]*:(.*)", rules, re.M)
        }
    )
    try:
        order.prepare()
    except CycleError as circle:
        raise _Refused(f"{circle.args[1][0]}.v", "It imports itself.") from None
    while group := order.get_ready():
        yield group
        order.done(*group)


def _well_typed(folder: Path, require: str, terms: Sequence[str]) -> list[bool]:
    trials = (
        f'tryif (let _ := constr:({term}) in idtac) then idtac "yes" else idtac "no".'
        for term in terms
    )
    answers = _ask(folder, f"{require} Goal True. {' '.join(trials)} Abort.").split()
    return [answer == "yes" for answer, _ in zip(answers, terms, strict=True)]


def _proofs(folder: Path, require: str) -> dict[str, str | None]:
    """For each proposition in Statements.v or Rules.v, a proof by the same name, or None."""
    listing = _ask(folder, f"{require} Print Namespace Fillrate.")
    names = [f"Fillrate.{name}" for name in re.findall(r"^(\S+\.[^\s:]+):", listing, re.M)]
    stated = [name for name in names if name.startswith(_STATEMENTS)]
    is_proposition = _well_typed(folder, require, [f"{name} : Prop" for name in stated])
    statements = [name for name, keep in zip(stated, is_proposition, strict=True) if keep]
    offered = [
        (statement, f"({name} : {statement})")
        for statement in statements
        for name in names
        if name != statement and name.split(".")[-1] == statement.split(".")[-1]
    ]
    fits = _well_typed(folder, require, [proof for _, proof in offered])
    proofs = dict(pair for pair, keep in zip(offered, fits, strict=True) if keep)
    return {name.split(".", 2)[2]: proofs.get(name) for name in sorted(statements)}


def _assumptions(folder: Path, require: str, proofs: Sequence[str]) -> list[str]:
    """The full names of all that the proofs rest on. A check that was switched off is one."""
    together = ", ".join(["tt", *proofs])
    listing = _ask(folder, f"{require} Definition all := ({together}). Print Assumptions all.")
    names = re.findall(r"^(?!Axioms:|Closed under the global context)([^\s:]+)", listing, re.M)
    located = _ask(folder, require + "".join(f" About {name}." for name in names))
    found = re.findall(r"Expands to:\s+\w+\s+(\S+)", located)
    if len(found) != len(names):
        raise _Refused("the list of assumptions", listing)
    return sorted({*found})


def _check_again(folder: Path, modules: Sequence[str]) -> None:
    """With Coq's stand-alone checker. The libraries are taken as they are installed.

    Without its bytecode machine, the interval arithmetic would take far too long.
    """
    command = ["coqchk", "-silent", "-bytecode-compiler", "yes", *_LOAD_PATH]
    command += [word for module in modules for word in ("-norec", f"Fillrate.{module}")]
    _run_together(folder, {"the compiled proofs": command})


def recheck(
    source: Path = SHIPPED,
    required: Collection[str] = (),
    progress: Callable[[int, int], object] | None = None,
) -> Recheck:
    """Check every `.v` file in a folder, on a copy. Each `required` statement must be there."""
    require_coq()
    tell = progress or (lambda done, total: None)
    with _scratch() as folder:
        modules = [Path(shutil.copy(path, folder)).stem for path in sorted(source.glob("*.v"))]
        require, done, total = f"From Fillrate Require {' '.join(modules)}.", 0, len(modules) + 2
        try:
            for group in _in_order(folder, modules):
                _compile(folder, *group)
                tell(done := done + len(group), total)
            proofs = dict.fromkeys(sorted(required)) | _proofs(folder, require)
            axioms = _assumptions(folder, require, [*filter(None, proofs.values())])
            tell(total - 1, total)
            _check_again(folder, modules)
        except _Refused as refusal:
            return Recheck(rejected=refusal.args[0], error=refusal.args[1])
    return Recheck(
        proved=tuple(name for name, proof in proofs.items() if proof),
        unproved=tuple(name for name, proof in proofs.items() if not proof),
        axioms=tuple(axioms),
        unlisted=tuple(name for name in axioms if name not in ALLOWED),
    )
