"""Options that several commands share."""

import inspect
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._messages import InputError, brief
from ..symbolic._names import PARAMETERS, flag
from . import _parse as parse
from ._terminal import say

if TYPE_CHECKING:
    from ..numeric import System


Command = Callable[..., None]


def text_option(*flags: str, metavar: str, help: str) -> Any:
    """An option that takes text. Numbers do too, so that a bad one gets our one-line message."""
    return typer.Option(*flags, metavar=metavar, help=help, show_default=False)


Json = Annotated[bool, typer.Option("--json", help="Print strict JSON.")]
Model = Annotated[
    str | None,
    text_option(
        metavar="NAME",
        help="printed (the default), untruncated, repaired, or a model's file.",
    ),
]
Settings = Annotated[
    list[str] | None,
    text_option("--set", metavar="NAME=VALUE", help="A value for a parameter of the model's file."),
]
Budget = Annotated[str | None, text_option(metavar="S", help="Total safety stock, S_w + N S_R.")]
Target = Annotated[str | None, text_option(metavar="F", help="A fill rate to reach, such as 0.95.")]
Seed = Annotated[str, typer.Option(metavar="K", help="The same seed gives the same result.")]
Encoding = Annotated[
    str | None, text_option(metavar="NAME", help="A table's code page, such as cp1250.")
]
Decimal = Annotated[str | None, text_option(metavar="MARK", help="A table's decimal mark: . or ,")]
Sheet = Annotated[str | None, text_option(metavar="NAME", help="The sheet of a workbook to read.")]
Columns = Annotated[
    list[str] | None,
    text_option(
        "--column", metavar="NAME=HEADER", help="Which of your columns is which; may repeat."
    ),
]
WarehousePoint = Annotated[
    str | None,
    text_option("--r-w", "--r_w", metavar="UNITS", help="The warehouse's reorder point."),
]
RetailerPoint = Annotated[
    str | None,
    text_option("--r-R", "--r_R", metavar="UNITS", help="Each retailer's reorder point."),
]
Deviation = Annotated[
    str | None,
    text_option(
        "--sd", metavar="X", help="Standard deviation of a retailer's demand in a unit of time."
    ),
]
TransitDeviation = Annotated[
    str | None, text_option("--L-R-sd", "--L_R_sd", metavar="X", help="Standard deviation of L_R.")
]
SupplyDeviation = Annotated[
    str | None, text_option("--L-w-sd", "--L_w_sd", metavar="X", help="Standard deviation of L_w.")
]
Review = Annotated[
    str | None, text_option(metavar="T", help="Time between a single location's chances to order.")
]
Shipments = Annotated[
    str, typer.Option(metavar="RULE", help="whole: a batch waits until all is there; or partial.")
]
Scheduler = Annotated[str | None, text_option(metavar="ADDRESS", help="Run on this Dask cluster.")]


def _parameter_option(name: str, help: str, *aliases: str) -> Any:
    """The option for a parameter of the system, spelt either way: `--L-R` or `--L_R`."""
    flags = dict.fromkeys([flag(name), f"--{name}", *aliases])
    return text_option(*flags, metavar="X", help=help)


@dataclass(frozen=True)
class SystemOptions:
    """The options that describe a system and its model. Any of them may be missing."""

    problem: Annotated[
        str | None, text_option(metavar="K", help="A test problem of Table 1, 1 to 10.")
    ] = None
    N: Annotated[str | None, _parameter_option("N", "Number of retailers.", "-N")] = None
    lam: Annotated[
        str | None, _parameter_option("lam", "Demand rate at each retailer.", "--lambda")
    ] = None
    L_R: Annotated[
        str | None, _parameter_option("L_R", "Lead time from the warehouse to a retailer.")
    ] = None
    L_w: Annotated[
        str | None, _parameter_option("L_w", "Lead time from the supplier to the warehouse.")
    ] = None
    Q_R: Annotated[str | None, _parameter_option("Q_R", "A retailer's order quantity.")] = None
    Q_w: Annotated[str | None, _parameter_option("Q_w", "The warehouse's order quantity.")] = None
    model: Model = None
    settings: Settings = None

    @cached_property
    def chosen_model(self) -> str | None:
        """The model that `--model` and `--set` describe, or None if neither was given."""
        return parse.model(self.model, self.settings)

    @property
    def model_or_printed(self) -> str:
        return self.chosen_model or "printed"

    @property
    def model_files(self) -> list[str]:
        """The file that `--model` may name, which no output may overwrite."""
        return [self.model] if self.model else []

    @property
    def explicit_texts(self) -> dict[str, str]:
        """The parameters that were given by their own flags."""
        return {name: text for name in PARAMETERS if (text := getattr(self, name)) is not None}

    @property
    def texts(self) -> dict[str, str]:
        """The parameters of `--problem`, overridden by those given by their own flags."""
        from ..numeric._inputs import problem

        base = {} if self.problem is None else problem(parse.whole("problem", self.problem))
        return {name: repr(value) for name, value in base.items()} | self.explicit_texts

    @property
    def values(self) -> dict[str, float]:
        """`texts` as numbers, checked by the model's rules."""
        from ..numeric._inputs import single

        return {name: single(name, parse.number(name, text)) for name, text in self.texts.items()}

    def check_complete(self) -> None:
        if missing := [flag(name) for name in PARAMETERS if name not in self.texts]:
            raise InputError(
                f"give --problem K (1 to 10), or all six parameters; missing {' '.join(missing)}"
            )

    def system_if_any(self) -> "System | None":
        """The system, or None if no parameter was given. A part of one is refused."""
        if not self.texts:
            return None
        from ..numeric import System

        values = self.values
        self.check_complete()
        return System(**values, model=self.model_or_printed)


def option_group(argument: str, group: type) -> Callable[[Command], Command]:
    """A decorator that lets a command take several options as one `argument`.

    Each field of the dataclass `group` declares an option. Typer reads a command's options from its
    signature, so the fields replace `argument` there, and are gathered again for the call. A
    command that has no such argument is left as it is.
    """
    keyword_only = inspect.Parameter.KEYWORD_ONLY
    added = [
        inspect.Parameter(field.name, keyword_only, default=field.default, annotation=field.type)
        for field in fields(group)
    ]

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters
        if argument not in own:
            return command

        @wraps(command)
        def wrapper(**values: object) -> None:
            gathered = group(**{option.name: values.pop(option.name) for option in added})
            command(**values, **{argument: gathered})

        kept = [own[name].replace(kind=keyword_only) for name in own if name != argument]
        wrapper.__signature__ = inspect.Signature(kept + added)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {option.name: option.annotation for option in kept + added}
        return wrapper

    return decorate


with_system = option_group("system_options", SystemOptions)


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """The executor of a Dask cluster, or None for this machine's cores."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {brief(address)}: {brief(error)}") from None
    with client:
        if not client.nthreads():
            say(f"The scheduler at {brief(address)} has no worker. Waiting for one to join.")
            client.wait_for_workers(1)
        yield client.get_executor()


def start_importing(module: str) -> None:
    """Let a worker import what a long job needs while this process does the same."""
    from ..numeric._workers import load, run_in_background

    run_in_background(load, module)
