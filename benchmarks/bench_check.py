"""`check` on the collected claims, beside Coq's `interval` tactic on those that it can state.

Exits with 1 if fewer than 38 are decided, or any wrongly. Times are on the clock, and Coq's leave
out its start-up. Without Coq, its column stays empty.
"""

import ast
import re
import runpy
import shutil
import subprocess
import tempfile
import time
from fractions import Fraction
from pathlib import Path

from measuring import finish, floor

from fillrate import check

CASES = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "claims.py"))
FLOOR, SECONDS = 38, 30
TEXTBOOK, TEXTBOOK_FLOOR = "textbook reasoning", 9
FUNCTIONS = {"abs": "Rabs", "log": "ln", **{name: name for name in ("sqrt", "exp", "sin", "cos")}}
SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
SIGNS |= {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


def number(text):
    return f"({Fraction(text).numerator} / {Fraction(text).denominator})"


def in_coq(node, text, names):
    """It raises LookupError at what `interval` cannot take: Φ, the model and derivatives."""

    def inner(part):
        return in_coq(part, text, names)

    match node:
        case ast.Constant():
            return number(ast.get_source_segment(text, node))
        case ast.Name(id=name) if name in names:
            return name
        case ast.UnaryOp(operand=x):
            return f"(- {inner(x)})"
        case ast.BinOp(left=x, op=ast.Pow(), right=ast.Constant(value=int(n))):
            return f"({inner(x)} ^ {n})"
        case ast.BinOp(left=x, op=sign, right=y):
            return f"({inner(x)} {SIGNS[type(sign)]} {inner(y)})"
        case ast.Call(func=ast.Name(id=name), args=[x]):
            return f"({FUNCTIONS[name]} {inner(x)})"
        case ast.Compare(left=first, ops=signs, comparators=rest):
            links = zip((first, *rest), signs, rest, strict=False)
            return " /\\ ".join(f"{inner(x)} {SIGNS[type(s)]} {inner(y)}" for x, s, y in links)
    raise LookupError


def coq(arguments):
    """The best of three settings, each given a third of the time."""
    text, over = arguments["claim"], arguments["over"]
    try:
        goal = in_coq(ast.parse(text, mode="eval").body, text, over)
        ranges = "".join(f"{number(a)} <= {x} <= {number(b)} -> " for x, (a, b) in over.items())
    except (LookupError, ValueError):
        return "cannot state", None
    if not shutil.which("coqc"):
        return "", None
    bisect, times = "".join(f"i_bisect {x}, " for x in over), []
    for method in ("", f"i_autodiff {next(iter(over))}, ", f"i_taylor {next(iter(over))}, "):
        tactic = f"interval with ({bisect}{method}i_prec 50, i_depth 30)"
        script = (
            "From Coq Require Import Reals. From Interval Require Import Tactic. "
            f"Open Scope R_scope. Goal forall {' '.join(over)}, {ranges}{goal}. intros. "
            f"Time Timeout {SECONDS // 3} (repeat split; "
            f"first [{tactic} | apply Rminus_le; {tactic} | apply Rminus_lt; {tactic}"
            f" | apply Rminus_ge; {tactic}]). Abort."
        )
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "Claim.v").write_text(script, encoding="utf-8")
            run = subprocess.run(["coqc", "Claim.v"], cwd=folder, capture_output=True, text=True)
        if run.returncode == 0:
            times.append(float(re.search(r"in ([\d.]+) secs", run.stdout)[1]))
    return ("proved", min(times)) if times else ("undecided", None)


def main():
    check("S_w < 0", at="optimum", over={"S": 99})  # so that no time includes compiling
    right, wrong, theirs, stated, textbook = 0, 0, 0, 0, 0
    print(f"{'claim':52} {'check':10} {'s':>5}  {'interval':12} {'s':>5}")
    for row in CASES["CLAIMS"]:
        arguments, start = CASES["arguments"](row), time.perf_counter()
        verdict = check(**arguments).verdict
        seconds = time.perf_counter() - start
        if verdict != "undecided":
            agrees = (verdict == "refuted") == (row["expected"] == "false")
            right, wrong = right + (agrees and seconds <= SECONDS), wrong + (not agrees)
            textbook += row["source"] == TEXTBOOK and agrees and seconds <= SECONDS
        peer, taken = coq(arguments)
        theirs, stated = theirs + (peer == "proved"), stated + (peer != "cannot state")
        label = f"{row['source'][:28]}: {row['claim']}"[:52]
        shown = "" if taken is None else f"{taken:.1f}"
        print(f"{label:52} {verdict:10} {seconds:5.1f}  {peer:12} {shown:>5}", flush=True)
    print(f"check decides {right} of {len(CASES['CLAIMS'])} within {SECONDS} s, {wrong} wrongly.")
    print(f"interval proves {theirs} of the {stated} that it can state.")
    floor(right >= FLOOR and not wrong, f"{FLOOR} claims decided in time, and none wrongly")
    floor(textbook >= TEXTBOOK_FLOOR, f"{textbook} claims of {TEXTBOOK} decided in time")
    finish()


if __name__ == "__main__":
    main()
