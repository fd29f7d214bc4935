"""What a person waits for: whole commands, beside earlier releases, with and without a cache.

A release is checked out from this repository's history, and runs on the same interpreter. The
two take turns, and each time is the best of `ROUNDS`. Last comes the wait after Ctrl-C.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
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

# Each is stopped as it imports, as it compiles, and at work. None ends by itself that soon.
STOPPED = ("verify", "audit", "compare --samples 20000", "report --output report.html")
MOMENTS = (0.3, 2, 5)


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


def seconds_to_stop(words, moment, presses, scratch):
    """From Ctrl-C until the command and all its workers have closed their output."""
    command = subprocess.Popen(
        [*MAIN, *words.split()],
        cwd=scratch,
        env=os.environ | {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=scratch)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    time.sleep(moment)
    start = time.perf_counter()
    for _ in range(presses):
        os.killpg(command.pid, signal.SIGINT)
        time.sleep(0.01)
    said = command.communicate()[1]
    assert (command.returncode, b"Traceback" in said) == (130, False), said
    return time.perf_counter() - start


def ctrl_c(scratch):
    slowest = max(
        seconds_to_stop(words, moment, presses, scratch)
        for words in STOPPED
        for moment, presses in zip(MOMENTS, (1, 2, 2), strict=True)
    )
    print(f"\nThe longest wait after Ctrl-C was {slowest:.2f} s.")
    floor(slowest < 1, "Ctrl-C stops a command within a second")


def waits(scratch):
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
        waits(Path(folder))
        ctrl_c(Path(folder))
    finish()
