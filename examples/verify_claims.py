"""Decide one of the paper's claims, and then one of your own."""

from fillrate.numeric import System
from fillrate.proofs import check, verify

for finding in verify("4b"):
    print(f"{finding.model}: {finding.verdict}. {finding.evidence}")
    if finding.witness:
        print("  witness:", finding.witness)

box = {"S_w": (-20, 0), "S_R": (10, 20), "lam": (90, 110)}
mine = check("F_R > 0.9", System.problem(1), over=box)
print(f"F_R > 0.9 on {box}: {mine.verdict}")
