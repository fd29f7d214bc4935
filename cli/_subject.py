"""What `fillrate audit` measures, when that is a user's function or a table of results."""

import importlib
import importlib.util
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..symbolic._names import INPUTS, STOCKS, InputError, brief
from ._options import flag
from ._terminal import say, say_errors

QUANTITIES = ("F_R", "T_w", "h", "shortfall")


def load_function(where: str) -> Callable[..., Any]:
    """`FILE.py:FUNCTION` or `package.module:FUNCTION`. This runs the user's own code, as asked."""
    source, _, name = where.rpartition(":")
    if not (source and name.isidentifier()):
        raise InputError(f"--impl takes FILE.py:FUNCTION or MODULE:FUNCTION, not {brief(where)}")
    path = Path(source)
    is_file = path.suffix == ".py"
    if is_file and not path.is_file():
        raise InputError(f"--impl: there is no file {brief(source)}")
    sys.path.insert(0, str(path.resolve().parent if is_file else Path.cwd()))  # for its own imports
    try:
        spec = is_file and importlib.util.spec_from_file_location(f"audited_{path.stem}", path)
        if spec and spec.loader:
            sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
        else:
            module = importlib.import_module(source)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"--impl: loading {brief(source)} raised {type(error).__name__}: {brief(error)}"
        ) from None
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        own = [
            n for n, f in vars(module).items() if getattr(f, "__module__", "") == module.__name__
        ]
        raise InputError(
            f"--impl: {brief(source)} has no function {name}; it has {', '.join(own[:8]) or 'none'}"
        )
    return function


def read_values(
    path: str,
    quantity: str | None,
    supplied: Mapping[str, float],
    reading: Mapping[str, str | None],
) -> tuple[str, dict[str, Sequence[float]], int]:
    """The quantity, the table's usable rows as columns, and how many rows were bad."""
    from ..numeric._audit import arguments
    from ..numeric._inputs import single
    from ..symbolic._language import named
    from ..tables import read_table

    results = (quantity.strip(),) if quantity else QUANTITIES
    table = read_table(path, (*INPUTS, *results, "value"), supplied=supplied, **reading)
    for note in table.notes:
        say(f"note: {note}")
    found = [name for name in results if name in table.columns]
    if len(found) > 1:
        raise InputError(
            f"the table has results for {' and '.join(found)}: name one, as in `audit {found[0]}`"
        )
    quantity, result = (found[0], found[0]) if found else (results[0], "value")
    if result not in table.columns:
        raise InputError(f"the table needs a column of results, headed {quantity} or value")
    names = arguments(named(quantity))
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
            return value if name in (*STOCKS, result) else single(name, value)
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
    say_errors(errors)
    return quantity, dict(zip((*names, "value"), zip(*rows, strict=True), strict=True)), len(errors)
