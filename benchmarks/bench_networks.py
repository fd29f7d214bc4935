"""Networks: slow, lumpy retailers, exact against simulated; and the chains of a grocery item."""

import csv
import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import FILLRATE, cost, finish, floor

from fillrate import Network, Retailer


def dealers(count, shipments="whole"):
    """Demands from 0.01 to 0.4, batches from 1 to 9, and orders of up to 20 units."""
    rng, sites = np.random.default_rng(0), []
    for lam in np.geomspace(0.01, 0.4, count):
        weights = rng.uniform(0.55, 0.8) ** np.arange(20)
        sizes = dict(enumerate(weights / weights.sum(), 1))
        sites.append(Retailer(lam, rng.integers(2, 17), rng.integers(1, 10), sizes))
    return Network(sites, 58, 29, shipments)


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def measure(count, shipments):
    dealers(2).optimize(5)  # loads the machine code
    network = dealers(count, shipments)
    best, searching = timed(lambda: network.optimize(target=0.95))
    found, evaluating = timed(lambda: network.evaluate(best.r_w, best.r_R))
    assert best.method == found.method == "exact"
    spending = timed(lambda: network.optimize(best.budget))[1] if count == 13 else None
    print(json.dumps([evaluating, searching, spending]))


def growth():
    print("| Retailers | Shipments | Evaluate, s | Targets, s | Budget, s | Peak MB |")
    print("|--:|---|--:|--:|--:|--:|")
    for count, shipments in ((13, "whole"), (13, "partial"), (130, "whole")):
        with tempfile.TemporaryFile("w+") as out:
            memory = cost([sys.executable, __file__, count, shipments], stdout=out).megabytes
            out.seek(0)
            times = json.load(out)
        cells = " | ".join("" if x is None else f"{x:.2g}" for x in times)
        print(f"| {count} | {shipments} | {cells} | {memory:.0f} |")
        floor(count > 13 or max(times) < 10, f"13 retailers, {shipments}, optimised in 10 s")


def against_simulation():
    network = dealers(13)
    best = network.optimize(target=0.95)
    exact = min(timed(lambda: network.evaluate(best.r_w, best.r_R))[1] for _ in range(5))
    # The half-width falls as the root of the run's length; several seeds steady the estimate.
    pilots = [network.simulate(best.r_w, best.r_R, 10**6, seed).half_width for seed in range(8)]
    squares = np.mean([[one.fill_rate**2 for one in run.retailers] for run in pilots], axis=0)
    customers = int(10**6 * squares.max() / 0.001**2)
    run, simulated = timed(lambda: network.simulate(best.r_w, best.r_R, customers))
    widest = max(one.fill_rate for one in run.half_width.retailers)
    print(
        f"\n13 retailers: exact in {exact:.3f} s; {customers:,} customers simulated in "
        f"{simulated:.1f} s, to ±{widest:.4f} at worst; {simulated / exact:.0f}x (floor 10x)"
    )
    floor(simulated / exact >= 10, "a network evaluated 10x faster than simulated")


def grocery_chain(count):
    """As the ten stores are: rates from 0.1 to 300, cases of 12, and twice Poisson's variance."""
    rng = np.random.default_rng(0)
    rates = np.exp(rng.uniform(np.log(0.1), np.log(300), count))
    Q_w = 12 * round(6.6 * rates.sum() / 12)
    yield "location,lam,sd,L_R,Q_R,L_w,Q_w,target"
    for k, lam in enumerate(rates):
        Q_R = 12 * max(1, round(lam / 4))
        yield f"S{k},{lam},{(2 * lam) ** 0.5},{rng.integers(1, 4)},{Q_R},14,{Q_w},0.95"


def chains():
    print("\n| Stores | Method | r_w | Seconds | Peak MB |\n|--:|---|--:|--:|--:|")
    ten = (Path(__file__).parents[1] / "tests/cases/plans/ten_stores.csv").read_text()
    for count, allowed in ((10, 30), (30, 120), (100, None), (200, 300)):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "chain.csv").write_text(
                ten if count == 10 else "\n".join(grocery_chain(count))
            )
            seconds, memory = cost([*FILLRATE, "solve", "chain.csv", "-o", "out.csv"], cwd=folder)
            first = next(
                csv.DictReader(Path(folder, "out.csv").read_text("utf-8-sig").splitlines())
            )
        method = first.get("best_method", "exact")
        cells = count, method, first["best_r_w"], f"{seconds:.0f}", f"{memory:.0f}"
        print("|", " | ".join(map(str, cells)), "|", first["note"], flush=True)
        if allowed:
            floor(seconds < allowed and memory < 2000, f"{count} stores in {allowed} s and 2 GB")
            floor(method == "exact" or count > 30, f"{count} stores exactly")


if __name__ == "__main__":
    if sys.argv[1:] == ["chains"]:
        chains()
        finish()
    elif sys.argv[1:]:
        measure(int(sys.argv[1]), sys.argv[2])
    else:
        growth()
        against_simulation()
        chains()
        finish()
