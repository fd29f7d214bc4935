"""The claims in `cases/`, as arguments for `check`."""

import csv
from pathlib import Path

from fillrate import Model, System

HERE = Path(__file__).parent


def _rows(name):
    with (HERE / "cases" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


CLAIMS = _rows("claims.csv")
RULES = _rows("rules.csv")  # each has a true claim that needs the rule, and a false one beside it


def arguments(row):
    """In the column `over`, `problem=K`, `model=M` and `at=optimum` stand for those options."""
    over = dict(item.split("=") for item in row["over"].split())
    problem, at = over.pop("problem", None), over.pop("at", None)
    model = row.get("model") or over.pop("model", "printed")
    return {
        "claim": row["claim"],
        "system": problem and System.problem(int(problem)),
        "over": {name: (text.split(":") * 2)[:2] for name, text in over.items()},
        "given": [*filter(None, row["given"].split(";"))],
        "at": at,
        "model": Model.read(HERE / "released" / "models" / model) if "." in model else model,
    }
