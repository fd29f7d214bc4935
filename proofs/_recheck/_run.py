"""Compile the proofs, ask Coq what they state and assume, and have `coqchk` check them again."""

import shutil
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from ._axioms import ALLOWED
from ._programs import (
    Refused,
    check_again,
    compile_modules,
    in_import_order,
    require_coq,
    scratch_folder,
)
from ._queries import find_assumptions, find_proofs

SHIPPED = Path(__file__).parents[1] / "coq"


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
        """Whether there are statements, and all are proved from the allowed axioms alone."""
        return bool(self.proved) and not (self.unproved or self.unlisted or self.rejected)


def recheck(
    source: Path = SHIPPED,
    required: Collection[str] = (),
    progress: Callable[[int, int], object] | None = None,
) -> Recheck:
    """Check every `.v` file in a folder, on a copy. Each `required` statement must be there."""
    require_coq()
    tell = progress or (lambda done, total: None)
    with scratch_folder() as folder:
        modules = [Path(shutil.copy(path, folder)).stem for path in sorted(source.glob("*.v"))]
        require = f"From Fillrate Require {' '.join(modules)}."
        done, total = 0, len(modules) + 2  # the last two steps are the queries and `coqchk`
        try:
            for group in in_import_order(folder, modules):
                compile_modules(folder, *group)
                done += len(group)
                tell(done, total)
            proofs = dict.fromkeys(sorted(required)) | find_proofs(folder, require)
            axioms = find_assumptions(
                folder, require, [proof for proof in proofs.values() if proof]
            )
            tell(total - 1, total)
            check_again(folder, modules)
        except Refused as refusal:
            return Recheck(rejected=refusal.what, error=refusal.message)
    return Recheck(
        proved=tuple(name for name, proof in proofs.items() if proof),
        unproved=tuple(name for name, proof in proofs.items() if not proof),
        axioms=tuple(axioms),
        unlisted=tuple(name for name in axioms if name not in ALLOWED),
    )
