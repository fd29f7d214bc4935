"""Proofs in which a model's own names stay variables with proved signs, until they are opened."""

from collections.abc import Iterable, Iterator

import sympy
from sympy import Expr, Symbol

from ....symbolic._calculus import Local, StageCalculus
from ....symbolic._language import Sign
from ....symbolic._model import NORMAL
from ..._core import written
from ..._lemmas import Reach
from .._question import Question
from ._algebra import NO_FACT, RELATIONS, Algebra, Fact, NameRules
from ._prover import Prover

_MOST_LEVELS = 3  # of names within names that are opened


def _is_linear(formula: Expr) -> bool:
    return all(term.as_coeff_Mul()[1].is_Atom for term in sympy.Add.make_args(formula))


class OwnNames:
    """The names of a question's model. Their signs come from hypotheses that use none of them."""

    def __init__(self, question: Question, hypotheses: list[Sign]) -> None:
        self.question, self.calculus = question, StageCalculus()
        self._hypotheses = [self._resolved(sign) for sign in hypotheses]
        self._plain_hypotheses = [x for x in self._hypotheses if not self._uses_names(x)]
        self._signs: dict[Symbol, Fact] = {}

    def _names(self) -> set[Symbol]:
        """Those that the calculus has met so far."""
        return {name for name in self.calculus.names if isinstance(name, Local)}

    def _uses_names(self, sign: Sign) -> bool:
        return bool(self.calculus.needed([sign.expr]).keys() & self._names())

    def _resolved(self, sign: Sign) -> Sign:
        return Sign(self.calculus.resolve(sign.expr), sign.relation)

    def _has_losses(self, name: Symbol) -> bool:
        """Whether it depends on φ, Φ, α or β."""
        return any(x.has(*NORMAL) for x in self.calculus.needed([name]).values())

    def _without_losses(self, names: Iterable[Symbol]) -> set[Symbol]:
        return {name for name in names if not self._has_losses(name)}

    def _used_by(self, names: Iterable[Symbol]) -> set[Symbol]:
        """The model's own names in their formulas; those in a corner's formula count too."""
        found = {x for name in names for x in self.calculus.names[name].free_symbols}
        corners = {x for x in found - self._names() if self.calculus.is_corner(x)}
        return (found & self._names()) | (self._used_by(corners) if corners else set())

    def _prover(
        self, signs: list[Sign], opened: set[Symbol], defined: set[Symbol], title: str, reach: Reach
    ) -> Prover:
        # A sum such as low + span is always opened, so that a window's width shows.
        sums = {x for x in self._names() if _is_linear(self.calculus.names[x])}
        rules = NameRules(self.calculus, self._names() - opened - sums, defined, self._sign_of)
        return Prover(self.question.base_model, Algebra(signs, rules, self.question), title, reach)

    def _proved(self, name: Local, expr: Expr, relation: str) -> Fact | None:
        """From the name's formula and the signs of the names in that; or else their formulas."""
        formula = RELATIONS[relation](expr, 0)
        title = written(formula.xreplace({name: Symbol(name.label)}))
        signs = [Sign(expr, relation), *self._plain_hypotheses]
        for defined in (set(), self._without_losses(self._used_by([name]))):
            if proof := self._prover(signs, {name}, defined, title, Reach.ENDS).attempt():
                return Fact(formula, proof.lemmas)
        return None

    def _find_sign(self, name: Local) -> Fact:
        """One that has a sign and a loss function may be a probability, so try it against 1 too."""
        sign = (
            self._proved(name, name, ">")
            or self._proved(name, name, ">=")
            or self._proved(name, -name, ">")
        )
        if sign is None:
            return NO_FACT
        if self._has_losses(name) and (below_one := self._proved(name, 1 - name, ">")):
            return Fact.all_of([sign, below_one])
        return sign

    def _sign_of(self, name: Local) -> Fact:
        if name not in self._signs:
            self._signs[name] = self._find_sign(name)
        return self._signs[name]

    def provers(self, goal: Sign) -> Iterator[Prover]:
        """First with every name closed. Then those with losses are opened, a level at a time."""
        signs, opened = [self._resolved(goal), *self._hypotheses], set[Symbol]()
        level = signs[0].expr.free_symbols & self._names()
        yield self._prover(signs, set(), set(), "the claim", Reach.ENDS)
        for _ in range(_MOST_LEVELS):
            if not (level := set(filter(self._has_losses, level)) - opened):
                return
            opened, level = opened | level, self._used_by(level)
            for defined in (set(), self._without_losses(self._names())):
                yield self._prover(signs, opened, defined, "the claim", Reach.ALL)
