"""`solve` and `allocate` on tables of growing length: whole-command time and peak memory.

Time and memory may grow as fast as the table, and by a quarter more for noise. Name the parts to
run, `solve`, `lumpy`, `allocate`, `history` or `workbook`; by default all.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import FILLRATE, cost, finish, floor

from fillrate.tables._read import read_table
from fillrate.tables._write import write_table


def ordinary(count):
    """Over the ranges of Table 1 and of the paper's other trials."""
    rng, prices = np.random.default_rng(0), np.random.default_rng(1)
    yield "item,N,lam,L_R,L_w,Q_R,Q_w,target,cost"
    for k in range(count):
        N, lam, Q_R, batches = (
            rng.integers(*ends) for ends in ((1, 6), (10, 301), (5, 41), (4, 11))
        )
        L_R, L_w, target = (rng.uniform(*ends) for ends in ((0.1, 0.8), (0.1, 2), (0.85, 0.99)))
        goal = f"{target:.2f},{10 ** prices.uniform(-0.5, 2.5):.2f}"
        yield f"item {k},{N},{lam},{L_R:.2f},{L_w:.2f},{Q_R},{Q_R * batches},{goal}"


def lumpy(count):
    """Spare parts at one location, with variances of 1 to 1,000 times the mean."""
    rng = np.random.default_rng(0)
    yield "item,N,lam,sd,L_R,L_w,Q_R,Q_w,target"
    for k in range(count):
        lam, ratio = (
            10 ** rng.uniform(-1, 2),
            rng.uniform(1, 1000) if k % 2 else 1000 ** rng.random(),
        )
        lead, batch = rng.integers(1, 13), 1 + int(lam * rng.uniform(0, 6))
        yield f"part {k},1,{lam:.3f},{(lam * ratio) ** 0.5:.3f},{lead},0,{batch},1,0.95"


def growth(folder, label, lines, counts, words):
    """Yields each count and its seconds, with the results in out.json if `words` say so."""
    costs = []
    for count in (20, *counts):  # the first run compiles
        (folder / "items.csv").write_text("\n".join(lines(count)))
        costs.append(cost([*FILLRATE, words[0], "items.csv", *words[1:]], cwd=folder))
        if count > 20:
            print(f"| {count:,} | {label} | {costs[-1].seconds:.1f} | {costs[-1].megabytes:.0f} |")
            yield count, costs[-1].seconds
    allowed = 1.25 * counts[1] / counts[0]
    floor(all(b < allowed * a for a, b in zip(*costs[1:], strict=True)), f"{label}: linear growth")


def solve(folder):
    words = ["solve", "-o", "out.csv"]
    list(growth(folder, "`solve`", ordinary, (1000, 4000), words))
    words.append("--model-only")
    list(growth(folder, "`solve --model-only`", ordinary, (100_000, 400_000), words))


def lumpy_parts(folder):
    words = ["solve", "-o", "out.csv"]
    for count, seconds in growth(folder, "`solve`, lumpy parts", lumpy, (2000, 20_000), words):
        floor(count > 2000 or seconds < 75, "2,000 lumpy parts in about a minute")


def allocate(folder):
    words = ["allocate", "--target", 0.95, "-o", "out.json"]
    for count, seconds in growth(folder, "`allocate`", ordinary, (1000, 10_000), words):
        plan = json.loads((folder / "out.json").read_text())
        gap = 1 - plan["bound"] / plan["investment"]
        print(f"|  | a gap of {gap:.1e} of the investment | | |")
        floor(gap < 0.001 and len(plan["items"]) == count, f"{count:,} items: a gap under 0.1%")
        floor(count > 1000 or seconds < 75, "1,000 items allocated in about a minute")


def order_lines(count):
    """Of 200 items over two years, each with a time of day."""
    rng, start = np.random.default_rng(0), np.datetime64("2023-01-01T00:00:00")
    times = start + rng.integers(730 * 86_400, size=count)
    yield "Order date,SKU,Quantity,Lead time (days),Order qty"
    for when, k, units in zip(times, *(rng.integers(1, n, count) for n in (201, 9)), strict=True):
        yield f"{when},item {k},{units},{k % 9 + 1},100"


def history(folder):
    words = ["solve", "--N", 1, "--L-w", 0, "--Q-w", 1, "--target", 0.95, "-o", "out.csv"]
    list(growth(folder, "`solve`, order lines", order_lines, (250_000, 1_000_000), words))


def workbook(folder):
    from openpyxl import load_workbook

    header, *rows = (line.split(",") for line in ordinary(100_000))
    path = folder / "items.xlsx"
    write_table(path, header, ([row[0], *map(float, row[1:])] for row in rows))
    times = [time.perf_counter()]
    assert len(read_table(path, header).rows) == len(rows)
    times.append(time.perf_counter())
    assert len(list(load_workbook(path, read_only=True).active.values)) == len(rows) + 1
    ours, theirs = np.diff([*times, time.perf_counter()])
    size = path.stat().st_size / 1e6
    print(f"\nA workbook of {size:.1f} MB: {ours:.1f} s, {theirs / ours:.1f}x as fast as openpyxl")


if __name__ == "__main__":
    parts = {
        "solve": solve,
        "lumpy": lumpy_parts,
        "allocate": allocate,
        "history": history,
        "workbook": workbook,
    }
    print("| Items | Command | Seconds | Peak MB |\n|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))
    finish()
