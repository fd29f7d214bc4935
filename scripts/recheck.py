"""Recheck a folder of Coq proofs, such as an edited copy of `proofs/coq`."""

import sys
from pathlib import Path

from fillrate import MachineError
from fillrate.cli._verifying._recheck import show_recheck
from fillrate.proofs._recheck import recheck

if __name__ == "__main__":
    try:
        found = recheck(*map(Path, sys.argv[1:]))
    except MachineError as error:
        sys.exit(str(error))
    show_recheck(found)
    sys.exit(0 if found.passed else 1)
