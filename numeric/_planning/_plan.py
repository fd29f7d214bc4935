"""A plan for many items, as plain records."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import nan
from typing import Any, Generic

from typing_extensions import TypeVar

from ..._views import Shown, View

Name = TypeVar("Name", default=Any)  # of an item: any key of a mapping


@dataclass(frozen=True)
class Point:
    """The investment and the fill rate of some plan: a point on an exchange curve.

    Attributes
    ----------
    investment : float
        Each item's cost times its mean stock on hand at every site, summed over the items.
    fill_rate : float
        The share of all units demanded that is met at once from stock.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> point = plan.equal_targets[0.95]
    >>> round(point.investment), round(point.fill_rate, 3)
    (828, 0.951)
    """

    investment: float
    fill_rate: float


@dataclass(frozen=True)
class EqualTarget(Point):
    """The plan that gives every item the same target, each at its own least investment.

    Attributes
    ----------
    investment, fill_rate : float
        The totals over all items, as in `Point`.
    target : float
        The fill rate that every item reaches, to 0.0001.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> plan.one_target.target, round(plan.one_target.investment), round(plan.investment)
    (0.9504, 828, 529)
    """

    target: float


@dataclass(frozen=True)
class Allotment(Generic[Name]):
    """One item's part of a `Plan`.

    Attributes
    ----------
    item : hashable
        The item's name: its key in a mapping, its index in a list, or its name in a table.
    r_w : int
        The warehouse's reorder point, in units.
    r_R : int or tuple of int
        The retailers' reorder points. It is one number if the item is a `RealSystem`.
    fill_rate : float
        The share of the item's demand that is met at once from stock.
    on_hand : float
        The mean units in stock at every site, with those set aside at the warehouse.
    investment : float
        The value of that stock.
    wait : float
        The mean time that customers wait for a unit. A unit that is met at once counts as 0.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> allotment = plan.items[1]
    >>> allotment.item, allotment.r_w, allotment.r_R, round(allotment.fill_rate, 2)
    ('motors', 5, 4, 0.84)
    """

    item: Name
    r_w: int
    r_R: int | tuple[int, ...]
    fill_rate: float
    on_hand: float
    investment: float
    wait: float = nan


@dataclass(frozen=True, repr=False)
class Plan(Shown, Generic[Name]):
    """Reorder points for many items, chosen together by `allocate`.

    Attributes
    ----------
    fill_rate : float
        The share of all units demanded that is met at once from stock.
    investment : float
        Each item's cost times its mean stock on hand at every site, summed over the items.
    bound : float
        For a given investment, a fill rate that no plan exceeds. For a target, an investment below
        which no plan reaches it. It covers the policies with r_w ≥ −Q_w and r_R ≥ −Q_R, and it is
        this plan's own figure if the search proved the plan the best.
    items : tuple of Allotment
        Each item's policy, and what that delivers.
    curve : tuple of Point
        The exchange curve: the best plans at other investments, with this one among them.
    equal_targets : mapping of float to Point
        For each of the targets from 0.01 to 0.9999, the plan that gives it to every item.
    today : Point or None
        What the reorder points in use deliver, if a table gave them for every item.
    one_target : EqualTarget or None
        The best that one target for every item can do, for the same investment or overall target.
        It is None if no such plan meets that goal.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> round(plan.fill_rate, 3), round(plan.investment, 2), round(plan.bound, 2)
    (0.952, 528.73, 528.73)
    """

    fill_rate: float
    investment: float
    bound: float
    items: tuple[Allotment[Name], ...]
    curve: tuple[Point, ...]
    equal_targets: Mapping[float, Point]
    today: Point | None = None
    one_target: EqualTarget | None = None

    def _view(self) -> View:
        title = f"A plan that meets {self.fill_rate:.2%} of demand, on {self.investment:,.2f}"
        return View.of_rows(
            title, list(map(vars, self.items)), [f"For r_w ≥ −Q_w, its bound is {self.bound:,.9g}."]
        )
