"""What a person waits for: whole commands, beside the first release, with and without a cache.

The release is checked out from this repository's history, and runs on the same interpreter. The
two take turns, and each time is the best of `ROUNDS`.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import cost, finish, floor

RELEASE, ROUNDS = "3402232", 2
ROOT = Path(__file__).parents[1]
FOLDERS = ("symbolic", "numeric", "proofs", "report", "cli")
# A label, the command, whether it starts with a cache, and the floor.
WORK = (
    ("the first `solve --problem 3 --target 0.95`", "solve --problem 3 --target 0.95", False, 2.5),
    ("the first `verify`", "verify", False, 2),
    ("`verify`, compiled", "verify", True, 2.5),
    ("`audit`, compiled", "audit", True, 2.5),
)
MAIN = [sys.executable, "-c", "from fillrate.cli import main; main()"]


def released(folder):
    """The release as a package of its own, which the working directory puts first on the path."""
    package = folder / "fillrate"
    package.mkdir(parents=True)
    archive = subprocess.check_output(["git", "archive", RELEASE, *FOLDERS], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=package, check=True)
    (package / "__init__.py").touch()
    subprocess.run([sys.executable, "-m", "compileall", "-q", package], check=True)
    return folder


def seconds(place, words, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(place)}
    return cost([*MAIN, *words.split()], cwd=place, env=environment).seconds


def main(scratch):
    places = released(scratch / "release"), scratch
    print("| Work | The release, s | Now, s | Ratio | Floor |\n|---|--:|--:|--:|--:|")
    for label, words, is_warm, least in WORK:
        times = []
        for _ in range(ROUNDS + is_warm):
            caches = (
                place / "kept" if is_warm else tempfile.mkdtemp(dir=scratch) for place in places
            )
            times.append(
                [seconds(p, words, cache) for p, cache in zip(places, caches, strict=True)]
            )
        then, now = map(min, zip(*times[is_warm:], strict=True))
        print(f"| {label} | {then:.1f} | {now:.1f} | {then / now:.1f}× | {least:g}× |", flush=True)
        floor(then / now >= least, f"{label}, {least:g}× as fast as the release")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
    finish()
