"""What a person waits for: whole commands, beside earlier releases, with and without a cache.

A release is checked out from this repository's history, and runs on the same interpreter. The
two take turns, and each time is the best of `ROUNDS`.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import cost, finish, floor

RELEASES, ROUNDS = {"0.1": "3402232", "0.2": "b20fcf2"}, 2
ROOT = Path(__file__).parents[1]
FOLDERS = ("symbolic", "numeric", "proofs", "tables", "report", "cli", "api")
OF_SCIPY = "audit log(Phi(S_w)) --impl scipy.stats:norm.logsf"
# A label, the command, the release, whether it starts with a cache, and the floor.
WORK = (
    (
        "the first `solve --problem 3 --target 0.95`",
        "solve --problem 3 --target 0.95",
        "0.1",
        False,
        2.5,
    ),
    ("the first `verify`", "verify", "0.1", False, 2),
    ("`verify`, compiled", "verify", "0.1", True, 2.5),
    ("`audit`, compiled", "audit", "0.1", True, 2.5),
    ("`audit`, compiled", "audit", "0.2", True, 0.67),
    ("`audit` of SciPy's `logsf`", OF_SCIPY, "0.2", True, 0.67),
)
MAIN = [sys.executable, "-c", "from fillrate.cli import main; main()"]


def released(folder, commit):
    """The release as a package of its own, which the working directory puts first on the path."""
    package = folder / "fillrate"
    package.mkdir(parents=True)
    folders = subprocess.check_output(["git", "ls-tree", "--name-only", commit, *FOLDERS], cwd=ROOT)
    archive = subprocess.check_output(["git", "archive", commit, *folders.split()], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=package, check=True)
    (package / "__init__.py").touch()
    for door in package.glob("api/__init__.*"):  # the first release had none
        door.replace(package / door.name)
    subprocess.run([sys.executable, "-m", "compileall", "-q", package], check=True)
    return folder


def seconds(place, words, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(place)}
    return cost([*MAIN, *words.split()], cwd=place, env=environment).seconds


def main(scratch):
    folders = {name: released(scratch / name, commit) for name, commit in RELEASES.items()}
    print("| Work | Release | Then, s | Now, s | Ratio | Floor |\n|---|---|--:|--:|--:|--:|")
    for label, words, release, is_warm, least in WORK:
        places, times = (folders[release], scratch), []
        for _ in range(ROUNDS + is_warm):
            caches = (
                place / "kept" if is_warm else tempfile.mkdtemp(dir=scratch) for place in places
            )
            times.append(
                [seconds(p, words, cache) for p, cache in zip(places, caches, strict=True)]
            )
        then, now = map(min, zip(*times[is_warm:], strict=True))
        figures = f"{then:.1f} | {now:.1f} | {then / now:.2g}× | {least:g}×"
        print(f"| {label} | {release} | {figures} |", flush=True)
        floor(then / now >= least, f"{label}, {least:g}× as fast as {release}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
    finish()
