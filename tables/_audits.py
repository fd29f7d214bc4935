"""Tables for auditing an implementation that runs elsewhere: its inputs, and its results."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .._messages import InputError, Kind, Message, Option, Refusal, brief, message_of, one_of
from ..numeric._audit import arguments, audit_points, suite
from ..numeric._inputs import single
from ..symbolic._language import Names, read_expression
from ..symbolic._modelling import Model, as_model, bind
from ..symbolic._names import INPUTS, MODELS, PARAMETERS, SHIPPED, STOCKS, parameters_of
from ._cells import Location
from ._options import option, value_option
from ._read import Table, Tag, WantedColumns, read_table, tag_of
from ._write import write_table

_DEFAULT_QUANTITY, _DEFAULT_MODEL = "F_R", MODELS[0]
_MODEL_OPTION = option("model")
_SPREADSHEET_DIGITS = 15  # all that a spreadsheet keeps of a number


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


def _quantity_option(quantity: str) -> Option:
    return Option(f"`audit {shlex.quote(quantity)}`", f"quantity={quantity!r}")


@dataclass(frozen=True)
class Values:
    r"""The inputs and results of code that ran elsewhere, as `read_values` returns them.

    Audit them with ``audit(read.quantity, values=read.columns, model=read.model)``.

    Attributes
    ----------
    quantity : str
        The name or the expression that the results are values of, such as "F_R".
    columns : dict of str to sequence of float
        The usable rows: a column for each input of the quantity, and "value" for the results.
    errors : sequence of str
        A message for each row that is not usable.
    notes : sequence of str
        How the table was interpreted, and whatever had to be assumed.
    model : str
        The name of the model that the results are for.

    Examples
    --------
    >>> from pathlib import Path
    >>> from fillrate.tables import read_values
    >>> _ = Path("delays.csv").write_text("S_w,T_w\n0,0.04\nten,0.02\n")
    >>> system = dict(N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20)
    >>> read = read_values("delays.csv", defaults=system)
    >>> read.quantity, read.model, read.columns["value"]
    ('T_w', 'printed', (0.04,))
    >>> read.errors
    ["row 3, column S_w: 'ten' is not a number"]
    """

    quantity: str
    columns: dict[str, Sequence[float]] = field(repr=False)
    errors: Sequence[str]
    notes: Sequence[str]
    model: str = _DEFAULT_MODEL
    _errors: Sequence[Message] = field(default=(), repr=False)
    _notes: Sequence[Message] = field(default=(), repr=False)


def _expression_text(quantity: object, names: Names) -> str | None:
    """Text that reads back as the same expression. Not every SymPy object has any."""
    text = " ".join(str(quantity).split())
    try:
        return text if read_expression(text, names) == read_expression(quantity, names) else None
    except InputError:
        return None


def _as_in_a_tag(model: str) -> str:
    """A model's name as a title's tag spells it, where a "]" would end the tag."""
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
    """Write the points that `audit` would sample, for another program to evaluate.

    The last column is left empty for that program's results. Its title records the model and the
    quantity, so that `read_values` needs to be told neither, unless the model is your own.

    Parameters
    ----------
    path : str or os.PathLike
        A new file, whose name ends in .csv, .tsv or .xlsx.
    quantity : str, default "F_R"
        One of the model's names, such as the fill rate "F_R" or the delay "T_w", or an expression
        in them.
    model : Model or str, optional
        "printed", "untruncated", "repaired" or your own. By default it is the printed one.
    ranges : mapping, optional
        A fixed value, or a range ``(low, high)``, for any input, such as ``{"lam": (1, 100)}``.
    samples : int, default 1000
        How many points to sample, from 1 to 1,000,000. Any that cannot be audited are left out.
    seed : int, default 0
        The seed of the sample, from 0 to 2**63.

    Raises
    ------
    InputError
        If the file exists or cannot be written, or an argument is invalid.
    MachineError
        If the disk is full or fails.

    Examples
    --------
    >>> from pathlib import Path
    >>> from fillrate.tables import write_inputs
    >>> write_inputs("points.csv", "T_w", samples=20)
    >>> Path("points.csv").read_text().splitlines()[0]
    'S_w,N,lam,L_R,L_w,Q_R,Q_w,T_w [model=printed]'
    """
    if Path(path).exists():  # it may hold someone's results
        to_read_it = Option("--values", "read_values")
        raise Refusal(_Fault.EXISTS(file=brief(str(path)), option=to_read_it))
    points = audit_points(quantity, model, samples, seed, ranges or {})
    rows = [
        [*(float(f"{x:.{_SPREADSHEET_DIGITS}g}") for x in point), None]
        for point in zip(*points.values(), strict=True)
    ]
    chosen = bind(quantity, model).model
    text, name = _expression_text(quantity, chosen._symbols), _as_in_a_tag(chosen.name)
    tag = Tag(str(text), name, None) if text in suite.VALUES else Tag("value", name, text)
    write_table(path, [*points, tag.title], rows)


def _results_column(table: Table, quantity: str | None) -> str:
    """The name of the column of results: a quantity's own, or else "value"."""
    names = [name for name in ([quantity] if quantity else suite.VALUES) if name in table.columns]
    if len(names) > 1:
        raise Refusal(
            _Fault.SEVERAL_RESULTS(names=tuple(names), example=_quantity_option(names[0]))
        )
    if not names and "value" not in table.columns:
        raise InputError(
            f"the table needs a column of results, headed {quantity or _DEFAULT_QUANTITY} or value"
        )
    return names[0] if names else "value"


def _find_tag(table: Table, results: str) -> Tag | None:
    """A program may have put its results in a new column, beside the one that has the tag."""
    return next(filter(None, map(tag_of, (table.title(results), *table.header))), None)


def _choose_quantity(given: str | None, results: str, tag: Tag | None) -> tuple[str, list[Message]]:
    """The user's, or else the table's, or else the default; and a note if there is any doubt."""
    written = None
    if results != "value":
        written = results
    elif tag:
        written = tag.name if tag.name in suite.VALUES else tag.expression
    if given:
        if written and "".join(given.split()) != "".join(written.split()):
            return given, [_Note.OTHER_QUANTITY(written=brief(written), given=brief(given))]
        return given, []
    if written:
        return written, []
    note = _Note.QUANTITY_ASSUMED(quantity=_DEFAULT_QUANTITY, example=_quantity_option("100*F_R"))
    return _DEFAULT_QUANTITY, [note]


def _choose_model(given: str | None, tag: Tag | None) -> tuple[str, list[Message]]:
    """The user's, or else the table's, or else the default; and a note if there is any doubt."""
    if given:
        if tag and _as_in_a_tag(given) != tag.model:
            return given, [_Note.OTHER_MODEL(written=brief(tag.model), given=brief(given))]
        return given, []
    if tag is None:
        return _DEFAULT_MODEL, [_Note.MODEL_ASSUMED(model=_DEFAULT_MODEL, option=_MODEL_OPTION)]
    if tag.model not in SHIPPED:
        raise Refusal(_Fault.NEEDS_MODEL(written=brief(tag.model), option=_MODEL_OPTION))
    return tag.model, []


def _check_nothing_needs_converting(table: Table) -> Iterator[Message]:
    """An audit takes its inputs as the audited code saw them, so no title changes a number."""
    if len({each.period for each in table.qualifiers.values() if each.period}) > 1:
        raise table.refusal(_Fault.MIXED_UNITS())
    for name in table.columns:
        qualifiers = table.qualifiers[name]
        if qualifiers.unknown_words or qualifiers.measure or qualifiers.is_total:
            yield _Note.AS_IT_STANDS(column=table.describe(name))


def _read_cell(table: Table, row: int, name: str, is_result: bool) -> float:
    """A result may be NaN or infinite, since that is a failure for the audit to report."""
    value = table.number(row, name, non_finite=is_result)
    try:
        if value is None:
            raise InputError("the cell is blank")
        return single(name, value) if name in PARAMETERS else value
    except InputError as error:
        raise Refusal(table.fault(row, name, message_of(error))) from None


def _read_rows(
    table: Table, inputs: Sequence[str], results: str, supplied: Mapping[str, float]
) -> tuple[dict[str, Sequence[float]], list[Message]]:
    """The usable rows as columns, and the first fault of each other row."""

    def value(row: int, name: str) -> float:
        if name not in table.columns:
            return supplied[name]
        return _read_cell(table, row, name, is_result=name == results)

    rows, errors = [], []
    for row in range(len(table.rows)):
        try:
            rows.append([value(row, name) for name in (*inputs, results)])
        except InputError as error:
            errors.append(message_of(error))
    if not rows:
        raise Refusal(_Fault.NO_ROW(cause=errors[0]))
    return dict(zip((*inputs, "value"), zip(*rows, strict=True), strict=True)), errors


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
    r"""Read a table of inputs and another program's results, for `audit`.

    The inputs are the paper's parameters `N`, `lam` (λ_R), `L_R`, `L_w`, `Q_R` and `Q_w`, and
    whichever of the safety stocks `S_w` and `S_R` the quantity depends on. The results are
    headed by the quantity's name or by "value". No units are converted.

    Parameters
    ----------
    path : str or os.PathLike
        A CSV, TSV, xlsx, xls, xlsb or ods file, such as one from `write_inputs`, filled in.
    quantity : str, optional
        The name or the expression that the results are values of. By default it is the one that
        the table names, or else "F_R".
    defaults : mapping of str to float, optional
        A value for each input that the table has no column for.
    encoding : str, optional
        A text file's encoding, such as "cp1251". UTF-8, UTF-16, UTF-32 and cp1252 need none.
    decimal : {".", ","}, optional
        The decimal mark. By default it is the one that the table's numbers prove.
    sheet : str, optional
        A sheet's title, or its position from "1". By default it is the one that fits best.
    columns : mapping of str to str, optional
        The table's own title, or a column's letter, for any name, such as ``{"value": "Out"}``.
    model : Model or str, optional
        By default it is the one that the table names, or else "printed". A model of your own must
        be given, since the table has only its name.

    Returns
    -------
    Values
        The usable rows, with their quantity and model. A bad row has a message in `errors`.

    Raises
    ------
    InputError
        If an argument is invalid, the file cannot be read, a needed column is missing, the titles
        are ambiguous or mix units of time, or no row is usable.

    Examples
    --------
    >>> from pathlib import Path
    >>> from fillrate.tables import read_values
    >>> _ = Path("results.csv").write_text("lam,S_w,Out\n100,0,0.04\n50,10,0.02\n")
    >>> system = dict(N=2, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20)
    >>> read = read_values("results.csv", "T_w", system, columns={"value": "Out"})
    >>> read.columns["lam"], read.columns["N"], read.columns["value"]
    ((100.0, 50.0), (2, 2), (0.04, 0.02))
    """
    model = None if model is None else as_model(model).name
    quantity = quantity.strip() if quantity else None
    model_parameters = parameters_of(model or _DEFAULT_MODEL)
    supplied = {**model_parameters, **(defaults or {})}
    names = (*INPUTS, *model_parameters, *([quantity] if quantity else suite.VALUES), "value")
    for name in columns or ():
        one_of("column name", name, names)
    wanted = WantedColumns(names, columns or {})
    table = read_table(path, wanted, encoding=encoding, decimal=decimal, sheet=sheet)
    table = table.without_bare_names(supplied)

    results = _results_column(table, quantity)
    tag = _find_tag(table, results)
    quantity, quantity_notes = _choose_quantity(quantity, results, tag)
    model, model_notes = _choose_model(model, tag)
    inputs = arguments(bind(quantity, model).conditional)
    if missing := tuple(name for name in inputs if name not in (*table.columns, *supplied)):
        kind = _Fault.NO_COLUMN if missing[0] in STOCKS else _Fault.NO_PARAMETER
        raise Refusal(kind(quantity=quantity, names=missing, option=value_option(missing[0])))

    usable, errors = _read_rows(table, inputs, results, supplied)
    notes = (*table.notes, *quantity_notes, *model_notes, *_check_nothing_needs_converting(table))
    error_texts, note_texts = list(map(str, errors)), tuple(map(str, notes))
    return Values(quantity, usable, error_texts, note_texts, model, _errors=errors, _notes=notes)
