"""Ask Coq what the compiled files state, prove and assume.

Coq itself lists the names and checks their types, so how the source is laid out does not matter.
In each function, `require` is the Coq command that loads all the modules.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from ._programs import Refused, ask

_STATEMENT_MODULES = ("Fillrate.Statements.", "Fillrate.Rules.")


def _well_typed(folder: Path, require: str, terms: Sequence[str]) -> set[str]:
    """Those of the terms that Coq can give a type."""
    trials = (
        f'tryif (let _ := constr:({term}) in idtac) then idtac "yes" else idtac "no".'
        for term in terms
    )
    answers = ask(folder, f"{require} Goal True. {' '.join(trials)} Abort.").split()
    return {term for term, answer in zip(terms, answers, strict=True) if answer == "yes"}


def _last_part(name: str) -> str:
    return name.split(".")[-1]


def _within_module(name: str) -> str:
    """A full name without its library and module: Fillrate.Statements.a is a."""
    return name.split(".", 2)[2]


def find_proofs(folder: Path, require: str) -> dict[str, str | None]:
    """Each proposition in Statements.v or Rules.v, and its proof as a Coq term, if it has one.

    A proof is any other definition that has the same name, and has the proposition as its type.
    """
    listing = ask(folder, f"{require} Print Namespace Fillrate.")
    names = [f"Fillrate.{name}" for name in re.findall(r"^(\S+\.[^\s:]+):", listing, re.M)]
    stated = [name for name in names if name.startswith(_STATEMENT_MODULES)]
    propositions = _well_typed(folder, require, [f"{name} : Prop" for name in stated])
    statements = [name for name in stated if f"{name} : Prop" in propositions]
    candidates = [
        (statement, f"({name} : {statement})")
        for statement in statements
        for name in names
        if name != statement and _last_part(name) == _last_part(statement)
    ]
    valid = _well_typed(folder, require, [proof for _, proof in candidates])
    proofs = {statement: proof for statement, proof in candidates if proof in valid}
    return {_within_module(statement): proofs.get(statement) for statement in sorted(statements)}


def find_assumptions(folder: Path, require: str, proofs: Sequence[str]) -> list[str]:
    """The full names of all that the proofs assume.

    That includes an admitted lemma, and a definition made with one of Coq's checks switched off.
    """
    together = ", ".join(["tt", *proofs])
    listing = ask(folder, f"{require} Definition all := ({together}). Print Assumptions all.")
    names = re.findall(r"^(?!Axioms:|Closed under the global context)([^\s:]+)", listing, re.M)
    # Coq lists short names, and a file could give its own axiom the short name of an allowed one.
    located = ask(folder, require + "".join(f" About {name}." for name in names))
    found = re.findall(r"Expands to:\s+\w+\s+(\S+)", located)
    if len(found) != len(names):
        raise Refused("the list of assumptions", listing)
    return sorted({*found})
