"""The results that a planner needs first, and their titles on a summary sheet and on a terminal."""

from collections.abc import Collection
from typing import NamedTuple


class _Title(NamedTuple):
    sheet: str | None  # None for a column that the summary sheet leaves out.
    terminal: str


_TITLES = {
    "best_r_w": _Title("warehouse reorder point to use", "use r_w"),
    "best_r_R": _Title("retailer reorder point to use", "r_R"),
    "best_real_fill_rate": _Title("fill rate it delivers", "delivers"),
    "best_wait": _Title("mean wait of a unit", "mean wait"),
    "best_total_on_hand": _Title("stock on hand", "on hand"),
    "best_investment": _Title("investment", "investment"),
    "usable_r_w": _Title("model's warehouse reorder point", "model's r_w"),
    "usable_r_R": _Title("model's retailer reorder point", "r_R"),
    "usable_fill_rate": _Title("fill rate it promises, unchecked", "promised"),
    "real_fill_rate": _Title("fill rate today", "delivers"),
    "model_fill_rate": _Title(None, "model promises"),
    "total_on_hand": _Title("stock on hand today", "on hand"),
    "misses_target": _Title("misses its target", "target"),
    "stock_saved": _Title("stock it saves", "saves"),
}
# Inputs that the summary sheet repeats, to compare with the results.
_INPUT_TITLES = {"r_w": "warehouse reorder point today", "r_R": "retailer reorder point today"}

_BEST_POLICY = ("best_r_w", "best_r_R", "best_real_fill_rate")
_MODELS_POLICY = ("usable_r_w", "usable_r_R", "usable_fill_rate")
_TODAYS_MEASURES = ("real_fill_rate", "model_fill_rate", "total_on_hand", "misses_target")
_LEADING_RESULTS = {
    "solve": _BEST_POLICY,
    "evaluate": (*_TODAYS_MEASURES, *_BEST_POLICY, "stock_saved"),
    "allocate": (*_BEST_POLICY, "best_wait", "best_total_on_hand", "best_investment"),
}
_WAREHOUSE_COLUMNS = ("r_w", "best_r_w", "usable_r_w")


def _leading_results(purpose: str, results: Collection[str]) -> list[str]:
    """Those of the results that come first. Without the real system, they are the model's."""
    is_model_only = purpose == "solve" and "best_r_w" not in results
    names = _MODELS_POLICY if is_model_only else _LEADING_RESULTS[purpose]
    return [name for name in names if name in results]


def _without_warehouse(titles: dict[str, str]) -> dict[str, str]:
    return {name: title for name, title in titles.items() if name not in _WAREHOUSE_COLUMNS}


def sheet_titles(
    purpose: str, inputs: Collection[str], results: Collection[str], *, is_single_location: bool
) -> dict[str, str]:
    """The title of each input and result on a workbook's summary sheet, in order."""
    titles = {name: title for name, title in _INPUT_TITLES.items() if name in inputs}
    for name in _leading_results(purpose, results):
        if title := _TITLES[name].sheet:
            titles[name] = title
    if is_single_location:
        titles = _without_warehouse(titles)
        return {name: title.replace("retailer ", "") for name, title in titles.items()}
    return titles


def terminal_titles(
    purpose: str, results: Collection[str], *, is_single_location: bool
) -> dict[str, str]:
    """The title of each result that the command line prints, in order."""
    titles = {name: _TITLES[name].terminal for name in _leading_results(purpose, results)}
    if "best_r_w" in titles:
        if is_single_location:
            titles["best_r_R"] = "use r_R"
        elif purpose == "evaluate":
            titles["best_r_w"] = "best r_w"
        elif purpose == "solve":
            # The model's policy follows the best one, with what it promises and what it delivers.
            titles |= {name: _TITLES[name].terminal for name in _MODELS_POLICY}
            titles["real_fill_rate"] = "delivered"
    return _without_warehouse(titles) if is_single_location else titles
