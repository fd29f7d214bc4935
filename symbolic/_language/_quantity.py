"""A model's names as a graph: each symbol holds its formula, and is identified by it.

So if a name's formula changes, or that of any name under it, it becomes another symbol, and nothing
that is known of the paper's symbol is applied to it. A graph may be hundreds of names deep, so
nothing here recurses through names.
"""

import hashlib
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import wraps
from itertools import islice
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakValueDictionary

import sympy
from sympy import Expr, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

T = TypeVar("T")
Item = TypeVar("Item", bound=Hashable)
Options = ParamSpec("Options")


class Marked(Symbol):  # type: ignore[misc]
    """A user's name. Its `name` is a one-character mark and its `label`, and so is none of ours."""

    @property
    def label(self) -> str:
        return str(self.name[1:])

    def _sympystr(self, printer: StrPrinter) -> str:
        return self.label

    def _latex(self, printer: LatexPrinter) -> str:
        chosen = printer._settings["symbol_names"].get(self)
        return str(chosen or sympy.latex(Symbol(self.label.replace("__", "_"))))


class Free(Marked):
    """A user's own variable, or a model's parameter."""

    MARK = "$"

    @classmethod
    def called(cls, label: str) -> "Free":
        return cls(cls.MARK + label, real=True)

    @property
    def unmarked(self) -> Symbol:
        """The symbol that a user of SymPy gets."""
        return Symbol(self.label)


class Quantity(Marked):
    """A name for a `formula`.

    `uses` has the quantities that are written in the formula. `height` is the length of the longest
    chain of quantities that starts with this one.
    """

    formula: Expr
    uses: tuple["Quantity", ...]
    height: int
    _digest: str
    _facts: dict[Hashable, Any]  # The cache of `cached_per_name`.

    def __new__(cls, label: str, formula: Expr) -> "Quantity":
        digest = hashlib.sha256(f"{label}={_structure(formula)}".encode()).hexdigest()
        if (known := _QUANTITIES.get(digest)) is not None:
            return known
        self: Quantity = Symbol.__xnew__(cls, f"@{label}", real=True)
        self.formula, self._digest, self._facts = formula, digest, {}
        self.uses = tuple(dict.fromkeys(_quantities_in(formula)))
        self.height = 1 + max((used.height for used in self.uses), default=0)
        return _QUANTITIES.setdefault(digest, self)

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, self._digest

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return _unpickled, (quantities(self)[:-1], self.label, self.formula)


_QUANTITIES = WeakValueDictionary[str, Quantity]()


def _unpickled(earlier: object, label: str, formula: Expr) -> Quantity:
    """The `earlier` quantities are pickled first only so that pickling need not recurse."""
    return Quantity(label, formula)


def _structure(expr: Expr) -> str:
    """A text that identifies a formula. A quantity in it appears as its digest."""
    if isinstance(expr, Quantity):
        return expr._digest
    if hasattr(expr, "source"):  # A `Derivative`, whose file imports this one.
        return f"diff({', '.join(map(_structure, (expr.source, *expr.variables)))}, {expr.along})"
    if expr.is_Rational:
        return f"{expr.p:x}/{expr.q:x}"
    if expr.is_Atom:
        return str(getattr(expr, "name", expr))
    return f"{expr.func.__name__}({', '.join(map(_structure, expr.args))})"


def _quantities_in(expr: Expr) -> Iterator[Quantity]:
    """The quantities that are written in an expression, or in the source of a derivative in it."""
    for part in sympy.preorder_traversal(expr):
        if isinstance(part, Quantity):
            yield part
        elif hasattr(part, "source"):
            yield from _quantities_in(part.source)


def in_order(roots: Iterable[Item], uses: Callable[[Item], Iterable[Item]]) -> list[Item]:
    """The roots and all that they use, each once and after whatever it uses.

    This is a depth-first search with a stack of its own.
    """
    ordered, seen = list[Item](), set[Item]()
    path, unvisited = list[Item](), [iter(roots)]
    while unvisited:
        item = next((x for x in unvisited[-1] if x not in seen), None)
        if item is not None:
            seen.add(item)
            path.append(item)
            unvisited.append(iter(uses(item)))
        else:
            unvisited.pop()
            if path:
                ordered.append(path.pop())
    return ordered


def quantities(expr: Expr) -> list[Quantity]:
    """All the quantities on which an expression depends, each after those that it uses."""
    return in_order(_quantities_in(expr), lambda quantity: quantity.uses)


def cached_per_name(
    fact: Callable[Concatenate[Quantity, Options], T],
) -> Callable[Concatenate[Quantity, Options], T]:
    """Cache a function of a quantity, and compute it first for the quantities that this one uses.

    The function may then call itself on those without deep recursion. Further arguments must be
    passed by position, to be part of the cache's key.
    """

    @wraps(fact)
    def cached(quantity: Quantity, /, *options: Options.args, **keywords: Options.kwargs) -> T:
        key = fact, options
        if key not in quantity._facts:
            for each in in_order([quantity], lambda x: (y for y in x.uses if key not in y._facts)):
                each._facts[key] = fact(each, *options, **keywords)
        found: T = quantity._facts[key]
        return found

    return cached


def has_more_parts_than(expr: Expr, size: int) -> bool:
    """Whether an expression has more than `size` parts. A name counts as one."""
    first_extra_part = next(islice(sympy.preorder_traversal(expr), size, None), None)
    return first_extra_part is not None
