"""Policies for a list of items: the optimum, the heuristics, and what each really delivers."""

from concurrent.futures import Executor
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._messages import InputError, Message, Progress, brief, message_of
from ..._views import Shown, View
from ...symbolic._names import PARAMETERS
from .._inputs import SMALLEST, checked, floats
from .._real import compile_in_background, evaluate_exactly, promise
from .._runtime import common_shape
from .._system import MESSAGES, System, unmet_conditions
from ._item import Item, items_of
from ._messages import RowNote, RowWarning, sentences
from ._model import HEURISTICS, PREFIXES, model_columns
from ._rows import (
    METHODS,
    VARIATION,
    Columns,
    blank_columns,
    in_a_network,
    in_pieces,
    without_unused_methods,
)

_BEST = ("best_r_w", "best_r_R", "best_real_fill_rate", "best_budget")
# The first is given only if a table has a network, and the rest only if a search was not exact.
OCCASIONAL = ("best_model_fill_rate", *METHODS)
_NOTICEABLE = 0.01  # one point of fill rate


def _check_model_policies(item: Item) -> None:
    """Write what the usable optimum and heuristics really deliver, for an item of one row."""
    (row,), layout, out = item.rows, item.layout, item.out

    @cache  # the three are often the same policy
    def real_fill_rate(r_w: float, r_R: float) -> float:
        return evaluate_exactly(layout, int(r_w), [int(r_R)]).fill_rate

    for prefix in PREFIXES:
        r_w, r_R = out[f"{prefix}usable_r_w"][row], out[f"{prefix}usable_r_R"][row]
        try:
            if np.isfinite(r_w):
                out[f"{prefix}real_fill_rate"][row] = real_fill_rate(r_w, r_R)
        except InputError as why:
            item.note(RowNote.MODEL_UNCHECKED(why=message_of(why)))
            return
    promised, delivered = out["usable_fill_rate"][row], out["real_fill_rate"][row]
    if (gap := abs(promised - delivered)) > _NOTICEABLE and not layout.is_single_location:
        item.note(RowNote.MODEL_IS_OFF(points=100 * gap, promised=promised, delivered=delivered))


def _solve_in_real_system(item: Item, model: str) -> None:
    try:
        layout = item.layout
    except InputError as why:
        item.refuse(why)
        return
    if not item.is_network:
        _check_model_policies(item)
    best = item.write_optimum()
    if best is None:
        return
    item.out["best_budget"][item.rows] = best.budget
    if item.is_network:
        promised = promise(layout, best.r_w, best.r_R, model)
        item.out["status"][item.demand_rows] = best.status
        item.out["best_model_fill_rate"][item.demand_rows] = promised


def _solve_in_model(rows: Columns, out: Columns, model: str) -> NDArray[np.bool_]:
    """Write the model's policies for all rows at once, and return which rows it applies to."""
    modelled = ~in_a_network(rows) & (rows["lam"] > 0) & (rows["target"] != 0)
    systems = {name: np.maximum(rows[name], SMALLEST) for name in PARAMETERS}  # 0 is a limit
    unmet = unmet_conditions(model, systems)
    for row in np.flatnonzero(modelled & (unmet != "")):
        out["status"][row] = "not modelled"
        out["note"][row] += (RowNote.MODEL_NEEDS(name=str(unmet[row])),)
    modelled &= unmet == ""
    if modelled.any():
        some = {name: x[modelled] for name, x in systems.items()}
        goals = rows["budget"][modelled], rows["target"][modelled]
        for name, values in model_columns(System._of(some, model), *goals).items():
            out[name][modelled] = values
    return np.asarray(modelled)


def _solve_item(item: Item, model: str, real: bool) -> None:
    """Write what `_solve_in_model` leaves out for one item."""
    if item.holds_nothing:
        item.out["usable_r_w"][item.rows], item.out["usable_r_R"][item.rows] = item.empty_policy()
        if real:
            item.write_empty_policy()
    elif real:
        _solve_in_real_system(item, model)
    elif item.is_network:
        item.note(RowWarning.NO_MODEL_OF_A_NETWORK())
    item.note_assumptions()


def _note_all(out: Columns, rows: NDArray[np.bool_], message: Message) -> None:
    for row in np.flatnonzero(rows):
        out["note"][row] += (message,)


def _solve_piece(rows: Columns, model: str, real: bool, partial: bool) -> Columns:
    out = blank_columns([*column_names(real), *OCCASIONAL, "error"], len(rows["N"]))
    modelled = _solve_in_model(rows, out, model)
    if real or not modelled.all():  # otherwise this slow loop has nothing to write
        for item in items_of(rows, out, partial):
            _solve_item(item, model, real)
    unusual = modelled & (out["status"] != "interior") & (rows["L_w"] > 0)
    for status, text in MESSAGES.items():
        _note_all(out, unusual & (out["status"] == status), RowNote.MODEL_STATUS(name=text))
    if not real:
        for name in VARIATION:
            _note_all(out, modelled & (rows[name] > 0), RowWarning.MODEL_IGNORES(name=name))
    out["status"][rows["target"] == 0] = "not stocked"
    out["status"][rows["lam"] == 0] = "no demand"
    return out


def solve_rows(
    rows: Columns,
    model: str,
    real: bool,
    partial_shipments: bool,
    executor: Executor | None,
    progress: Progress | None,
) -> Columns:
    """The columns of `solve`, for rows as `_rows` describes them."""
    if real and executor is None:
        compile_in_background()  # while this core compiles the model's searches
    work = partial(_solve_piece, model=model, real=real, partial=partial_shipments)
    names = [*column_names(real), *OCCASIONAL, "error"]
    found = in_pieces(work, rows, names, executor, progress, real)
    if np.isnan(found["best_model_fill_rate"]).all():
        del found["best_model_fill_rate"]
    return without_unused_methods(found)


def column_names(real: bool) -> list[str]:
    """The columns of `solve`, in order."""
    usable = ["usable_r_w", "usable_r_R", "usable_fill_rate"]
    if real:
        usable.append("real_fill_rate")
    names = ["S_w", "S_R", "r_w", "r_R", "fill_rate", "status", "budget_used", *usable]
    if real:
        names += _BEST
    for prefix in HEURISTICS:
        names += [prefix + name for name in ("S_w", "S_R", "fill_rate", *usable)]
    return [*names, "note"]


class Solved(Shown, Columns):
    """The result of `solve`: a dictionary of columns, each an array with an entry for each item.

    It shows only the columns that a planner needs first, and `to_frame` gives them all.

    ``best_r_w``, ``best_r_R``, ``best_real_fill_rate``, ``best_budget``
        The real system's optimum, which is the policy to use.
    ``S_w``, ``S_R``, ``r_w``, ``r_R``, ``fill_rate``, ``status``, ``budget_used``
        The model's optimum.
    ``usable_r_w``, ``usable_r_R``
        Whole reorder points near the model's optimum, with r_w a multiple of Q_R.
    ``usable_fill_rate``, ``real_fill_rate``
        What the model promises for those, and what they really deliver.
    ``midband_…``, ``vertical_…``
        Each heuristic's safety stocks, usable reorder points and fill rates.
    ``best_method``, ``best_half_width``
        Present only if some item was too large for an exact search: the method that was used,
        and the 95% half-width of a simulated fill rate.
    ``note``
        Sentences on anything unusual about the item's answer.

    Examples
    --------
    >>> from fillrate import System, solve
    >>> solved = solve(System.problem(3), target=0.95)
    >>> solved["best_r_w"], solved["best_r_R"]
    (array([280.]), array([106.]))
    """

    def _view(self) -> View:
        first = ("best_r_w", "best_r_R", "best_real_fill_rate")
        names = (*first, "usable_r_w", "usable_r_R", "usable_fill_rate", "real_fill_rate")
        columns = {name: self[name].tolist() for name in names if name in self}
        return View(f"Policies: {len(columns)} of {len(self)} columns", columns)

    def _data(self) -> object:
        return dict(self)


def _rows_of(system: System, budget: ArrayLike | None, target: ArrayLike | None) -> Columns:
    """A system's parameters and the checked goals, broadcast into flat columns."""
    given = {"budget": budget, "target": target}
    goals = {name: floats(name, np.nan if x is None else x) for name, x in given.items()}
    for name, array in goals.items():
        if array.ndim:
            checked(name, array[~np.isnan(array)])
        elif not np.isnan(array):
            checked(name, array)
    names = (*PARAMETERS, *goals)
    arrays = [*map(np.asarray, system.parameters.values()), *goals.values()]
    shape = common_shape(names, arrays)
    rows = {name: np.broadcast_to(x, shape).ravel() for name, x in zip(names, arrays, strict=True)}
    if (np.isnan(rows["budget"]) == np.isnan(rows["target"])).any():
        raise InputError(
            "give each item either a budget or a target, such as budget=0 or target=0.95"
        )
    return rows


def solve(
    system: System,
    budget: ArrayLike | None = None,
    *,
    target: ArrayLike | None = None,
    real: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Solved:
    """Find each item's best policy, in the model and the real system, as ``fillrate solve`` does.

    The system's parameters and the goals are broadcast together and flattened, and each entry is
    an item. An item has either a budget or a target, and NaN for the other.

    Parameters
    ----------
    system : System
        The items' parameters, and the model to use.
    budget : float or array_like, optional
        S, the most safety stock S_w + N S_R to use, from −1e30 to 1e30 units.
    target : float or array_like, optional
        The least fill rate F_R to reach, strictly between 0 and 1.
    real : bool, default True
        Whether to evaluate the model's policies in the real system, and find the real optimum.
        Without that the work is far faster, and the columns that need it are left out.
    executor : concurrent.futures.Executor, optional
        Where to run the work. By default a long job uses all cores.
    progress : callable, optional
        Called as ``progress(done, total)``.

    Returns
    -------
    Solved
        Columns by name, each with an entry for each item.

    Raises
    ------
    InputError
        If `system` is not a `System`, a goal is out of range, the shapes do not broadcast, or an
        item has both goals or neither.

    Examples
    --------
    >>> from fillrate import System, solve
    >>> solved = solve(System.problem(3), target=0.95)
    >>> solved["fill_rate"].round(3), solved["real_fill_rate"].round(3)
    (array([0.95]), array([0.701]))
    """
    if not isinstance(system, System):
        raise InputError(f"solve takes a System, such as System.problem(1), not {brief(system)}")
    rows = _rows_of(system, budget, target)
    found = solve_rows(
        rows, system.model, real, partial_shipments=False, executor=executor, progress=progress
    )
    del found["error"]  # a System has none of the inputs that the real system may refuse
    notes = np.array(list(map(sentences, found["note"])), object)
    return Solved(found | {"status": found["status"].astype(str), "note": notes})
