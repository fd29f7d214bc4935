"""`fillrate solve` on tables of growing length: whole-command time and peak memory. POSIX only.

Exits 1 if either grows faster than the table, beyond a quarter for noise.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np


def write_items(path, count):
    """Ordinary items, over the ranges of Table 1 and of the paper's other trials."""
    rng = np.random.default_rng(0)
    lines = ["item,N,lam,L_R,L_w,Q_R,Q_w,target"]
    for k in range(count):
        N, lam, Q_R, batches = (
            rng.integers(*ends) for ends in ((1, 6), (10, 301), (5, 41), (4, 11))
        )
        L_R, L_w, target = (rng.uniform(*ends) for ends in ((0.1, 0.8), (0.1, 2), (0.85, 0.99)))
        lines.append(f"item {k},{N},{lam},{L_R:.2f},{L_w:.2f},{Q_R},{Q_R * batches},{target:.2f}")
    path.write_text("\n".join(lines))


def run(folder, count, options):
    """Seconds and megabytes."""
    write_items(folder / "items.csv", count)
    command = [
        sys.executable,
        "-m",
        "fillrate.cli",
        "solve",
        "items.csv",
        "-o",
        "out.csv",
        *options,
    ]
    start = time.perf_counter()
    child = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main(folder):
    run(folder, 20, [])  # compiles
    print("| Items | Solved with | Seconds | Peak MB |\n|--:|---|--:|--:|")
    linear = True
    for label, options, counts in (
        ("the real optimum", [], (1000, 4000)),
        ("`--model-only`", ["--model-only"], (100_000, 400_000)),
    ):
        costs = [run(folder, count, options) for count in counts]
        for count, (seconds, megabytes) in zip(counts, costs, strict=True):
            print(f"| {count:,} | {label} | {seconds:.1f} | {megabytes:.0f} |", flush=True)
        linear &= all(large < 1.25 * 4 * small for small, large in zip(*costs, strict=True))
    return linear


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
