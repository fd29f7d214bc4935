"""What the benchmarks share: timing a whole command, and keeping count of missed floors."""

import os
import subprocess
import sys
import time
from typing import NamedTuple

MARK = "MISSED: "
FILLRATE = [sys.executable, "-m", "fillrate.cli"]
_missed = []


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process


def cost(command, **options):
    """Run a command to its end, quietly. POSIX only."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen(list(map(str, command)), **quiet | options)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    scale = 1e6 if sys.platform == "darwin" else 1e3
    return Cost(time.perf_counter() - start, usage.ru_maxrss / scale)


def floor(is_met, what):
    if not is_met:
        _missed.append(what)


def finish():
    """List the floors that were missed, and exit with 1 if there are any."""
    for what in _missed:
        print(MARK + what)
    sys.exit(bool(_missed))
