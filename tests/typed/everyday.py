"""A user's script for the rest of the API. It must run, and pass `mypy --strict` with no cast."""

from pathlib import Path
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import fillrate
from fillrate import Model, Network, RealSystem, Retailer, allocate, check, derive, kernel, verify
from fillrate.numeric import Plan
from fillrate.proofs import Finding
from fillrate.tables import Answers, read_items, solve_items


def formulas() -> None:
    model = Model("cv = 1\nsigma_R = sqrt(mu_R + (cv*lam*T_w)**2)").replace(cv=2)
    assert_type(derive("sigma_R", "cv", model=model).export("latex"), str)
    critical_budget = kernel("S_c")
    assert_type(critical_budget(N=2, Q_R=5, Q_w=20), float)
    assert_type(critical_budget(N=2, Q_R=5, Q_w=[20, 40]), NDArray[np.float64])


def verdicts() -> None:
    finding = assert_type(verify("delay-slope")[0], Finding)
    assert finding.verdict.upper() == "PROVED"
    assert check("S_w > 0", over={"S_w": (1, 2)}).verdict.upper() in ("PROVED", "CERTIFIED")


def plans() -> None:
    system = RealSystem(2, 5, 1, 1, 2, 6)
    assert_type(system.evaluate(0, 9).fill_rate, float)
    assert_type(system.optimize(target=0.9).r_R, int)
    network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3)], 3, 10)
    plan = assert_type(allocate([system, network], target=0.9), Plan)
    assert_type(plan.investment, float)
    Path("items.csv").write_text("N,lam,L_R,L_w,Q_R,Q_w,target\n2,5,1,1,2,6,0.9\n")
    assert_type(solve_items(read_items("items.csv")), Answers)


if __name__ == "__main__":
    assert_type(fillrate.__version__, str)
    formulas()
    verdicts()
    plans()
