"""Policies for a list of items: the optimum, the heuristics, and what each really delivers."""

from concurrent.futures import Executor
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._messages import InputError, Message, Progress, brief, message_of
from ..._views import Shown, View
from ...symbolic._names import PARAMETERS
from .._inputs import SMALLEST, checked, floats
from .._real import compile_ahead, evaluate_exactly, promise
from .._runtime import common_shape
from .._system import MESSAGES, System, unmet_conditions
from ._messages import RowNote, RowWarning, sentences
from ._model import PREFIXES, by_model
from ._rows import (
    METHODS,
    VARIATION,
    Columns,
    Item,
    blank_columns,
    in_pieces,
    items_of,
    without_unused_methods,
)

_BEST = ("best_r_w", "best_r_R", "best_real_fill_rate", "best_budget")
# Only for tables with a network, and only if some answer was not exact.
OCCASIONAL = ("best_model_fill_rate", *METHODS)
_NOTICEABLE = 0.01  # one point of fill rate


def _compare(item: Item, out: Columns) -> None:
    """What the three usable policies of an item of one row deliver."""
    (row,), layout = item.places, item.layout
    evaluate = cache(lambda r_w, r_R: evaluate_exactly(layout, int(r_w), [int(r_R)]).fill_rate)
    for prefix in PREFIXES:  # the three are often the same policy
        r_w, r_R = out[f"{prefix}usable_r_w"][row], out[f"{prefix}usable_r_R"][row]
        try:
            if np.isfinite(r_w):
                out[f"{prefix}real_fill_rate"][row] = evaluate(r_w, r_R)
        except InputError as why:
            item.note(out, RowNote.MODEL_UNCHECKED(why=message_of(why)))
            return
    promised, delivered = out["usable_fill_rate"][row], out["real_fill_rate"][row]
    if (gap := abs(promised - delivered)) > _NOTICEABLE and not layout.is_single_location:
        off = RowNote.MODEL_IS_OFF(points=100 * gap, promised=promised, delivered=delivered)
        item.note(out, off)


def _by_reality(item: Item, out: Columns, model: str) -> None:
    try:
        layout = item.layout
    except InputError as why:
        item.refuse(out, why)
        return
    if item.is_modelled:
        _compare(item, out)
    if not (best := item.put_optimum(out)):
        return
    out["best_budget"][item.places] = best.budget
    if len(item.places) > 1:
        out["status"][item.active] = best.status
        out["best_model_fill_rate"][item.active] = promise(layout, best.r_w, best.r_R, model)


def _note_all(out: Columns, rows: NDArray[np.bool_], message: Message) -> None:
    for row in np.flatnonzero(rows):
        out["note"][row] += (message,)


def _piece(rows: Columns, model: str, real: bool, partial: bool) -> Columns:
    out = blank_columns([*column_names(real), *OCCASIONAL, "error"], len(rows["N"]))
    alone = np.bincount(rows["item"] - rows["item"][0])[rows["item"] - rows["item"][0]] == 1
    modelled = alone & (rows["lam"] > 0) & (rows["target"] != 0)
    systems = {name: np.maximum(rows[name], SMALLEST) for name in PARAMETERS}  # 0 is a limit
    unmet = unmet_conditions(model, systems)
    for row in np.flatnonzero(modelled & (unmet != "")):
        out["status"][row] = "not modelled"
        out["note"][row] += (RowNote.MODEL_NEEDS(name=str(unmet[row])),)
    modelled &= unmet == ""
    if modelled.any():
        some = {name: x[modelled] for name, x in systems.items()}
        goals = rows["budget"][modelled], rows["target"][modelled]
        for name, values in by_model(System._of(some, model), *goals).items():
            out[name][modelled] = values
    for item in items_of(rows, partial) if real or not modelled.all() else ():
        if item.holds_nothing:
            out["usable_r_w"][item.places], out["usable_r_R"][item.places] = item.empty_policy()
            if real:
                item.put_policy(out, item.empty_policy()[0], None, None)
        elif real:
            _by_reality(item, out, model)
        elif not item.is_modelled:
            item.note(out, RowWarning.NO_MODEL_OF_A_NETWORK())
        item.explain(out)
    unusual = modelled & (out["status"] != "interior") & (rows["L_w"] > 0)
    for status, text in MESSAGES.items():
        _note_all(out, unusual & (out["status"] == status), RowNote.MODEL_STATUS(name=text))
    for name in () if real else VARIATION:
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
        compile_ahead()  # while this core compiles the model's searches
    work = partial(_piece, model=model, real=real, partial=partial_shipments)
    names = [*column_names(real), *OCCASIONAL, "error"]
    found = in_pieces(work, rows, names, executor, progress, real)
    if np.isnan(found["best_model_fill_rate"]).all():
        del found["best_model_fill_rate"]
    return without_unused_methods(found)


def column_names(real: bool) -> list[str]:
    """The columns of `solve`, in order."""
    each = ["usable_r_w", "usable_r_R", "usable_fill_rate", *(["real_fill_rate"] if real else [])]
    first = ["S_w", "S_R", "r_w", "r_R", "fill_rate", "status", "budget_used", *each]
    others = [
        prefix + name for prefix in PREFIXES[1:] for name in ("S_w", "S_R", "fill_rate", *each)
    ]
    return [*first, *(_BEST if real else ()), *others, "note"]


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
        Present only if some item was too large for an exact search: the method that was used, and
        the 95% half-width of a simulated fill rate.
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


def solve(
    system: System,
    budget: ArrayLike | None = None,
    *,
    target: ArrayLike | None = None,
    real: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Solved:
    """Find each item's best policy, in the model and in the real system, as ``fillrate solve`` does.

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
    goals = {"budget": budget, "target": target}
    arrays = [floats(name, np.nan if x is None else x) for name, x in goals.items()]
    for name, array in zip(goals, arrays, strict=True):
        checked(name, array[~np.isnan(array)] if array.ndim or np.isnan(array) else array)
    arrays = [*map(np.asarray, system.parameters.values()), *arrays]
    shape = common_shape((*PARAMETERS, *goals), arrays)
    items = {
        name: np.broadcast_to(array, shape).ravel()
        for name, array in zip((*PARAMETERS, *goals), arrays, strict=True)
    }
    if (np.isnan(items["budget"]) == np.isnan(items["target"])).any():
        raise InputError(
            "give each item either a budget or a target, such as budget=0 or target=0.95"
        )
    found = solve_rows(items, system.model, real, False, executor, progress)
    del found["error"]  # a System has none of the inputs that the real system may refuse
    notes = np.array(list(map(sentences, found["note"])), object)
    return Solved(found | {"status": found["status"].astype(str), "note": notes})
