"""Compile the Coq proofs, and confirm that every statement is proved from standard axioms alone.

Give a folder to check other than `proofs/coq`. It needs nothing but Python and Coq.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The files of each group need only those of the groups before it.
GROUPS = (
    ("Definitions", "Analysis"),
    ("Statements", "Normal"),
    ("Window",),
    ("Stage",),
    ("Line",),
    ("Peak", "Budget"),
    ("Properties",),
    ("Formulas", "Witnesses"),
)
FILES = [name for group in GROUPS for name in group]
PACKAGES = "coq libcoq-coquelicot libcoq-interval"


def coqc(folder, name, text=None):
    if text is not None:
        (folder / f"{name}.v").write_text(text, encoding="utf-8")
    command = ["coqc", "-q", "-w", "none", "-Q", ".", "Fillrate", f"{name}.v"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if run.returncode:
        sys.exit(f"{run.stdout}{run.stderr}FAILED: Coq rejects {name}.v")
    return run.stdout


def require_coq(folder):
    try:
        coqc(folder, "Probe", "From Coquelicot Require Coquelicot. From Interval Require Tactic.")
    except (FileNotFoundError, SystemExit):
        sys.exit(
            "The recheck needs Coq with Coquelicot and Interval. On Debian or Ubuntu:\n"
            f"    sudo apt-get install {PACKAGES}"
        )


def proofs(folder):
    """For each statement, the full name of its proof."""
    texts = {name: (folder / f"{name}.v").read_text("utf-8") for name in FILES}
    homes = {
        theorem: f"{name}.{theorem}"
        for name, text in texts.items()
        for theorem in re.findall(r"^Theorem (\w+)", text, re.M)
    }
    stated = re.findall(r"^Definition (\w+) : Prop", texts["Statements"], re.M)
    if missing := [name for name in stated if name not in homes]:
        sys.exit(f"FAILED: no proof of {', '.join(missing)}")
    return {name: homes[name] for name in stated}


def assumptions(folder, proved):
    """The full names of all that the proofs rest on, once Coq has matched each to its statement."""
    require = f"From Fillrate Require {' '.join(FILES)}.\n"
    together = ", ".join(f"({proof} : Statements.{name})" for name, proof in proved.items())
    listing = coqc(
        folder, "All", f"{require}Definition all := ({together}).\nPrint Assumptions all."
    )
    names = re.findall(r"^(?!Axioms:)([^\s:]+)", listing, re.M)
    located = coqc(folder, "Where", require + "".join(f"About {name}.\n" for name in names))
    found = re.findall(r"Expands to:\s+\w+\s+(\S+)", located)
    if len(found) != len(names):
        sys.exit(f"FAILED: cannot trace these assumptions:\n{listing}")
    return sorted(found)


def recheck(source):
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        folder = Path(scratch)
        require_coq(folder)
        for name in FILES:
            shutil.copy(source / f"{name}.v", folder)
        proved = proofs(folder)
        for group in GROUPS:
            list(pool.map(lambda name: coqc(folder, name), group))
            print("Compiled", *group, flush=True)
        assumed = assumptions(folder, proved)
    print("\nThe proofs assume:", *assumed, sep="\n  ")
    if foreign := [
        name for name in assumed if not name.startswith(("Coq.", "Stdlib.", "Corelib."))
    ]:
        sys.exit(f"FAILED: not from the standard library: {', '.join(foreign)}")
    print(f"\nPASSED: all {len(proved)} statements, from the standard library's axioms alone.")


if __name__ == "__main__":
    recheck(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "proofs" / "coq")
