"""Tables for auditing an implementation that runs elsewhere: its inputs, and its results."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .._messages import InputError, Kind, Message, Option, Refusal, brief, message_of, one_of
from ..numeric._audit import arguments, audit_points, suite
from ..numeric._inputs import single
from ..symbolic._language import Names, named
from ..symbolic._modelling import Model, as_model, bound
from ..symbolic._names import INPUTS, MODELS, PARAMETERS, SHIPPED, STOCKS, parameters_of
from ._cells import Location
from ._options import for_all_rows, option
from ._read import Table, Tag, Wanted, read_table, tag_of
from ._write import write_table

_ASSUMED, _MODEL = "F_R", option("model")


class _Note(Kind):
    QUANTITY_ASSUMED = (
        "the table does not say what its results are, so {quantity} was assumed; for another, "
        "name it, as in {example}"
    )
    MODEL_ASSUMED = (
        "the table does not name its model, so the {model} one was assumed; for another, give "
        "{option}"
    )
    OTHER_QUANTITY = "the table was written for {written}, not {given}"
    OTHER_MODEL = "the table was written for the model {written}, not {given}"
    AS_IT_STANDS = "column {column} was read as it stands, whatever else its header says"


class _Fault(Kind):
    EXISTS = "{file} exists: audit it with {option}, or write to a new file"
    SEVERAL_RESULTS = "the table has results for {names: and }: name one, as in {example}"
    NEEDS_MODEL = "the table was written for the model {written}: give that with {option}"
    MIXED_UNITS = "the columns use different units of time, and an audit converts nothing"
    NO_COLUMN = "to audit {quantity}, the table needs the column {names}"
    NO_PARAMETER = "to audit {quantity}, the table needs the column {names}, or give {option}"
    NO_ROW = "no row of the table can be audited; the first: {cause}"


def _naming(quantity: str) -> Option:
    return Option(f"`audit {shlex.quote(quantity)}`", f"quantity={quantity!r}")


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
    _errors: Sequence[Message] = field(default=(), repr=False)
    _notes: Sequence[Message] = field(default=(), repr=False)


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
        raise Refusal(
            _Fault.EXISTS(file=brief(str(path)), option=Option("--values", "read_values"))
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
        raise Refusal(_Fault.SEVERAL_RESULTS(names=tuple(found), example=_naming(found[0])))
    if not found and "value" not in table.columns:
        raise InputError(
            f"the table needs a column of results, headed {quantity or _ASSUMED} or value"
        )
    return found[0] if found else "value"


def _subject(
    table: Table, result: str, quantity: str | None, model: str | None
) -> tuple[str, str, list[Message]]:
    """The quantity and the model, with notes on whichever was assumed or overruled.

    A program may have put its results in a new column, beside the one that was left for them.
    """
    titles = (table.header[table.columns[result]], *table.header)
    tag, notes = next(filter(None, map(tag_of, titles)), None), []
    written = result if result != "value" else None
    if tag and not written:
        written = tag.name if tag.name in suite.VALUES else tag.expression
    if not quantity and not written:
        notes.append(_Note.QUANTITY_ASSUMED(quantity=_ASSUMED, example=_naming("100*F_R")))
    elif quantity and written and "".join(quantity.split()) != "".join(written.split()):
        notes.append(_Note.OTHER_QUANTITY(written=brief(written), given=brief(quantity)))
    if not model and not tag:
        notes.append(_Note.MODEL_ASSUMED(model=MODELS[0], option=_MODEL))
    elif model and tag and _in_a_title(model) != tag.model:
        notes.append(_Note.OTHER_MODEL(written=brief(tag.model), given=brief(model)))
    if not model and tag and tag.model not in SHIPPED:
        raise Refusal(_Fault.NEEDS_MODEL(written=brief(tag.model), option=_MODEL))
    return quantity or written or _ASSUMED, model or (tag.model if tag else MODELS[0]), notes


def _unconverted(table: Table) -> list[Message]:
    """An audit takes its inputs as the audited code saw them, so no header changes a number."""
    periods = {said.period for said in table.remarks.values() if said.period}
    if len(periods) > 1:
        raise table.refusal(_Fault.MIXED_UNITS())
    return [
        _Note.AS_IT_STANDS(column=table.label(name))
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
        kind = _Fault.NO_COLUMN if missing[0] in STOCKS else _Fault.NO_PARAMETER
        raise Refusal(kind(quantity=quantity, names=(*missing,), option=for_all_rows(missing[0])))

    def cell(row: int, name: str) -> float:
        if name not in table.columns:
            return supplied[name]
        value = table.number(row, name, non_finite=name == result)
        try:
            if value is None:
                raise InputError("the cell is blank")
            return single(name, value) if name in PARAMETERS else value
        except InputError as error:
            raise Refusal(table.fault(row, name, message_of(error))) from None

    rows, errors = [], []
    for row in range(len(table.rows)):
        try:
            rows.append([cell(row, name) for name in (*names, result)])
        except InputError as error:
            errors.append(message_of(error))
    if not rows:
        raise Refusal(_Fault.NO_ROW(cause=errors[0]))
    found = zip((*names, "value"), zip(*rows, strict=True), strict=True)
    notes = (*table.notes, *assumed, *_unconverted(table))
    return Values(
        quantity, dict(found), [*map(str, errors)], (*map(str, notes),), model, errors, notes
    )
