"""The claims in `cases/claims.csv`, as arguments for `check`."""

import csv
from pathlib import Path

from fillrate import System

with (Path(__file__).parent / "cases" / "claims.csv").open(encoding="utf-8") as file:
    CLAIMS = list(csv.DictReader(file))


def arguments(row):
    """In the column `over`, `problem=K` and `at=optimum` stand for those options."""
    over = dict(item.split("=") for item in row["over"].split())
    problem, at = over.pop("problem", None), over.pop("at", None)
    return {
        "claim": row["claim"],
        "system": problem and System.problem(int(problem)),
        "over": {name: (text.split(":") * 2)[:2] for name, text in over.items()},
        "given": [row["given"]] if row["given"] else [],
        "at": at,
    }
