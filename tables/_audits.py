"""Tables for auditing an implementation that runs elsewhere: its inputs, and its results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..numeric._audit import arguments, audit_points, suite
from ..numeric._inputs import single
from ..symbolic._language import Names, named
from ..symbolic._modelling import Model, as_model, bound
from ..symbolic._names import (
    INPUTS,
    MODELS,
    PARAMETERS,
    SHIPPED,
    STOCKS,
    InputError,
    brief,
    flag,
    one_of,
    parameters_of,
)
from ._cells import Location
from ._read import Table, Tag, Wanted, read_table, tag_of
from ._write import write_table

_ASSUMED = "F_R"


@dataclass(frozen=True)
class Values:
    """The usable rows, ready for `audit(quantity, values=columns, model=model)`.

    `errors` says why the others are not usable.
    """

    quantity: str
    columns: dict[str, Sequence[float]] = field(repr=False)
    errors: Sequence[str]
    notes: Sequence[str]
    model: str = MODELS[0]


def _as_text(quantity: object, names: Names) -> str | None:
    """Text that reads back as the same expression. Not every SymPy object has any."""
    text = " ".join(str(quantity).split())
    try:
        return text if named(text, names) == named(quantity, names) else None
    except InputError:
        return None


def _in_a_title(model: str) -> str:
    return model.lower().replace("]", ")").strip()


def write_inputs(
    path: Location,
    quantity: str = "F_R",
    *,
    model: Model | str | None = None,
    ranges: Mapping[str, object] | None = None,
    samples: int = 1000,
    seed: int = 0,
) -> None:
    """Write the points that `audit` would sample, with an empty last column for the results.

    That column's title holds the model and the expression, for `read_values`.
    """
    if Path(path).exists():  # it may hold results by now
        raise InputError(
            f"{brief(str(path))} exists: audit it with --values, or write to a new file"
        )
    points = audit_points(quantity, model, samples, seed, ranges or {})
    # Fifteen digits, which is all that a spreadsheet keeps of them.
    rows = [
        [*(float(f"{x:.15g}") for x in row), None] for row in zip(*points.values(), strict=True)
    ]
    chosen = bound(quantity, model).model
    text, name = _as_text(quantity, chosen._symbols), _in_a_title(chosen.name)
    tag = Tag(str(text), name, None) if text in suite.VALUES else Tag("value", name, text)
    write_table(path, [*points, tag.title], rows)


def _results(table: Table, quantity: str | None) -> str:
    """The name of the column that holds them."""
    found = [name for name in ([quantity] if quantity else suite.VALUES) if name in table.columns]
    if len(found) > 1:
        raise InputError(
            f"the table has results for {' and '.join(found)}: name one, as in `audit {found[0]}`"
        )
    if not found and "value" not in table.columns:
        raise InputError(
            f"the table needs a column of results, headed {quantity or _ASSUMED} or value"
        )
    return found[0] if found else "value"


def _subject(
    table: Table, result: str, quantity: str | None, model: str | None
) -> tuple[str, str, list[str]]:
    """The quantity and the model, with notes on whichever was assumed or overruled.

    A program may have put its results in a new column, beside the one that was left for them.
    """
    titles = (table.header[table.columns[result]], *table.header)
    tag, notes = next(filter(None, map(tag_of, titles)), None), []
    written = result if result != "value" else None
    if tag and not written:
        written = tag.name if tag.name in suite.VALUES else tag.expression
    if not quantity and not written:
        notes.append(
            f"the table does not say what its results are, so {_ASSUMED} was assumed; "
            'for another, name it, as in `audit "100*F_R" --values`'
        )
    elif quantity and written and "".join(quantity.split()) != "".join(written.split()):
        notes.append(f"the table was written for {brief(written)}, not {brief(quantity)}")
    if not model and not tag:
        notes.append(
            f"the table does not name its model, so the {MODELS[0]} one was assumed; "
            "for another, give --model"
        )
    elif model and tag and _in_a_title(model) != tag.model:
        notes.append(f"the table was written for the model {brief(tag.model)}, not {brief(model)}")
    if not model and tag and tag.model not in SHIPPED:
        raise InputError(
            f"the table was written for the model {brief(tag.model)}: give that with --model"
        )
    return quantity or written or _ASSUMED, model or (tag.model if tag else MODELS[0]), notes


def _unconverted(table: Table) -> list[str]:
    """An audit takes its inputs as the audited code saw them, so no header changes a number."""
    periods = {said.period for said in table.remarks.values() if said.period}
    if len(periods) > 1:
        raise table.refusal(
            "the columns use different units of time, and an audit converts nothing"
        )
    return [
        f"column {table.label(name)} was read as it stands, whatever else its header says"
        for name in table.columns
        if (said := table.remarks[name]).unknown or said.measure or said.is_total
    ]


def read_values(
    path: Location,
    quantity: str | None = None,
    defaults: Mapping[str, float] | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    model: Model | str | None = None,
) -> Values:
    """Read inputs and results. `defaults` supply the parameters that the table lacks.

    `columns` gives the table's own header for any name. `quantity` and `model` are by default
    those that the table was written for.
    """
    model = None if model is None else as_model(model).name
    own = parameters_of(model or MODELS[0])
    supplied, quantity = {**own, **(defaults or {})}, quantity and quantity.strip()
    wanted = (*INPUTS, *own, *([quantity] if quantity else suite.VALUES), "value")
    for name in columns or ():
        one_of("column name", name, wanted)
    table = read_table(
        path, Wanted(wanted, columns or {}), encoding=encoding, decimal=decimal, sheet=sheet
    ).levelled(supplied)
    result = _results(table, quantity)
    quantity, model, assumed = _subject(table, result, quantity, model)
    names = arguments(bound(quantity, model).conditional)
    if missing := [name for name in names if name not in table.columns and name not in supplied]:
        hint = "" if missing[0] in STOCKS else f", or give {flag(missing[0])} or --problem"
        raise InputError(
            f"to audit {quantity}, the table needs the column {', '.join(missing)}{hint}"
        )

    def cell(row: int, name: str) -> float:
        if name not in table.columns:
            return supplied[name]
        value = table.number(row, name, non_finite=name == result)
        try:
            if value is None:
                raise InputError("the cell is blank")
            return single(name, value) if name in PARAMETERS else value
        except InputError as error:
            raise InputError(f"{table.where(row, name)}: {error}") from None

    rows, errors = [], []
    for row in range(len(table.rows)):
        try:
            rows.append([cell(row, name) for name in (*names, result)])
        except InputError as error:
            errors.append(str(error))
    if not rows:
        raise InputError(f"no row of the table can be audited; the first: {errors[0]}")
    found = zip((*names, "value"), zip(*rows, strict=True), strict=True)
    notes = (*table.notes, *assumed, *_unconverted(table))
    return Values(quantity, dict(found), errors, notes, model)
