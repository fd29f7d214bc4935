"""Headers that may not mean what a reader would take them for: each is refused or reported."""

import re
from collections.abc import Collection, Iterator

from ...symbolic._names import brief, flag
from .._read import CURRENCIES, CYCLE_SERVICE, LABELS, MONEY, Table, choosing, label, meaning, plain
from ._purposes import POINTS, Purpose, earlier_results

_COUNTED = ("lam", "sd", "Q_R", "Q_w", "r_R", "r_w", "budget", "cost")  # in one unit of the item
_TIMED = ("lam", "sd", "L_R", "L_w")
_RELEVANT = re.compile(
    r"\b(?:demand|sales|usage|forecast|mean|lead|leadtime|lt|transit|order|reorder|rop|lot|batch|moq|"
    r"eoq|multiple|pack|service|fill|target|csl|sd|std|stdev|deviation|sigma|variance|var|cv|mad|rmse|"
    r"safety|review|shelf life|shipments?|sizes?|uom|time unit|period|frequency|warehouse|dc|depot|"
    r"model|min|max|lost)\b|^units?(?: of .*)?$"
).search
_ABOUT_VALUE = re.compile(r"\b(?:cost|price|value|currency)\b").search
# The column that a word suggests, for the option in a refusal.
_SUGGESTS = {
    "lam": "demand|sales|usage|forecast|mean",
    "target": "service|fill|target(?! stock)",
}
_BEST = "--column r_w=best_r_w --column r_R=best_r_R"


def _unused(table: Table) -> Iterator[tuple[int, str]]:
    results, used = earlier_results(table.header), set(table.columns.values())
    for index, title in enumerate(table.header):
        if index not in used and title not in results:
            is_old_result = title.removesuffix(" (input)") in results - {*POINTS}
            if not is_old_result:
                yield index, plain(title[:200])


def _cycle_service(table: Table) -> list[int]:
    return [
        index
        for index, text in _unused(table)
        if CYCLE_SERVICE(text) and re.search(r"service|csl|target|stock ?-?out|in[ -]stock", text)
    ]


def check_present(table: Table, purpose: Purpose, have: Collection[str], needs_goal: bool) -> None:
    """Refuse a table that lacks a column, with the option that would supply it."""
    missing = [name for name in purpose.needed if name not in have]
    if needs_goal and not {"budget", "target"} & {*have}:
        for index in _cycle_service(table):
            raise table.refusal(
                f"column {label(table.header, index)} is a cycle service level, the chance of no "
                "stock-out in an order cycle. Our target is a fill rate, the share of demand met "
                "at once, and the two differ widely. Give --target F, or if the column does hold "
                f"fill rates, {choosing('target', table.header, index)}"
            )
        missing.append("target")
    if not missing:
        return
    remedies = []
    for name in missing:
        words = _SUGGESTS.get(name, "$^")
        likely = [index for index, text in _unused(table) if re.search(words, text)]
        column = choosing(name, table.header, likely[0]) if len(likely) == 1 else ""
        value = "--budget or --target" if name == "target" else flag(name)
        remedies.append(f"{value}, or {column or f'--column {name}=HEADER'}")
    names = ", ".join("budget or target" if name == "target" else name for name in missing)
    cause = f"the table has no column for {names}: give {'; '.join(remedies)}"
    if "N" in missing:
        cause += ". If each row is one store, give --column location=HEADER, and no --N"
    if "r_R" in missing and "best_r_R" in earlier_results(table.header):
        cause += f". To evaluate the policy that was found, give {_BEST}"
    if "target" in missing and _has_points(table):
        cause += ". To see what its reorder points deliver, use `fillrate evaluate`"
    if "L_w" in missing and "Q_w" in missing:
        cause += ". For a single location, give --N 1 --L-w 0 --Q-w 1"
    raise table.refusal(cause)


def _has_points(table: Table) -> list[int]:
    found = ((index, meaning(table.header[index])) for index, _ in _unused(table))
    return [index for index, match in found if match and match.name in (*POINTS, "r")]


def _check_currency(table: Table) -> None:
    if "cost" in table.columns:
        cells = (row[table.columns["cost"]] for row in table.rows)
        signs = {x for cell in cells if type(cell) is str for x in cell if x in CURRENCIES}
        if len(signs) > 1:
            raise table.refusal(f"column {table.label('cost')} mixes {' and '.join(sorted(signs))}")


def check_measures(table: Table, chosen: Collection[str]) -> Iterator[str]:
    """Refuse quantities in different measures, unless the user vouches for them. Yields notes."""
    _check_currency(table)
    measures = {}
    for name in (name for name in _COUNTED if name in table.columns):
        said = table.remarks[name]
        parts = [word for word in said.measure.split() if name != "cost" or word not in MONEY]
        if said.period and name not in _TIMED:
            parts.append(f"{said.period.unit}s")
        parts += ["%"] * said.is_percent
        if parts or name != "cost":  # a plain cost is that of whatever the others count
            measures[name] = " ".join(parts)
    is_mixed = len({*measures.values()}) > 1
    for name, measure in measures.items():
        is_count = measure not in MONEY and not (table.remarks[name].period and name not in _TIMED)
        if not measure or (is_count and not is_mixed):
            continue
        if name not in chosen:
            raise table.refusal(
                f"column {table.label(name)} is in {brief(measure)}, but demand, order quantities "
                "and stocks must all count the same unit of the item. If they do, add "
                + choosing(name, table.header, table.columns[name])
            )
        yield f"column {table.label(name)} says {brief(measure)}, but was not converted"
    if not is_mixed and any(measures.values()):
        yield f"all quantities, and the results, count in {brief(next(iter(measures.values())))}"


def notes(table: Table, purpose: Purpose) -> Iterator[str]:
    """What the headers say that changed nothing, and the unused columns that look relevant."""
    for name, index in table.columns.items():
        said, text = table.remarks[name], plain(table.header[index][:200])
        ignored = [said.unknown, said.measure * (name not in _COUNTED)]
        if said.period and name not in (*_TIMED, *_COUNTED):
            ignored.append(str(said.period))
        if name not in LABELS and any(ignored):
            words = " ".join(filter(None, ignored))
            yield f"in column {table.label(name)}, {brief(words)} was not understood or used"
        if name == "target" and re.search("service|csl", text) and "fill" not in text:
            yield (
                f"column {table.label(name)} was read as a fill rate, the share of demand met at "
                "once. A cycle service level, the chance of no stock-out, is another thing"
            )
    cycles, points = _cycle_service(table), _has_points(table)
    for index in cycles:
        column = label(table.header, index)
        yield f"column {column} was not used: a cycle service level is not a fill rate"
    if points and "r_R" not in purpose.numbers:
        yield "the table's reorder points were not used; `fillrate evaluate` says what they deliver"
    passed_over = earlier_results(table.header) - {table.header[k] for k in table.columns.values()}
    if "r_R" in purpose.needed and "best_r_R" in passed_over:
        yield f"the earlier results were not used; to evaluate that policy, add {_BEST}"
    unused = [
        label(table.header, index)
        for index, text in _unused(table)
        if index not in (*cycles, *points)
        and not any(label(table.header, index) in n for n in table.notes)
        if _RELEVANT(text) or text == "budget" or ("cost" in purpose.numbers and _ABOUT_VALUE(text))
    ]
    if unused:
        listing = ", ".join(unused[:30])
        yield f"these columns look relevant, but were not used: {listing}. See --column"
