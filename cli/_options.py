"""Options that several commands share, and how their text becomes numbers."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._messages import InputError, brief, one_of
from ..symbolic._names import MODELS, PARAMETERS, SHIPPED, flag
from ._terminal import say

if TYPE_CHECKING:
    from ..numeric import System


def text_option(*names: str, value: str, help: str) -> Any:
    """Numbers are taken as text too, so that a bad one gets our one-line message."""
    return typer.Option(*names, metavar=value, help=help, show_default=False)


Json = Annotated[bool, typer.Option("--json", help="Print strict JSON.")]
Model = Annotated[
    str | None,
    text_option(
        value="NAME",
        help="printed (the default), untruncated, repaired, or a model's file.",
    ),
]
Settings = Annotated[
    list[str] | None,
    text_option("--set", value="NAME=VALUE", help="A value for a parameter of the model's file."),
]
Budget = Annotated[str | None, text_option(value="S", help="Total safety stock, S_w + N S_R.")]
Target = Annotated[str | None, text_option(value="F", help="A fill rate to reach, such as 0.95.")]
Seed = Annotated[str, typer.Option(metavar="K", help="The same seed gives the same result.")]
Encoding = Annotated[
    str | None, text_option(value="NAME", help="A table's code page, such as cp1250.")
]
Decimal = Annotated[str | None, text_option(value="MARK", help="A table's decimal mark: . or ,")]
Sheet = Annotated[str | None, text_option(value="NAME", help="The sheet of a workbook to read.")]
Columns = Annotated[
    list[str] | None,
    text_option(
        "--column", value="NAME=HEADER", help="Which of your columns is which; may repeat."
    ),
]
WarehousePoint = Annotated[
    str | None, text_option("--r-w", "--r_w", value="UNITS", help="The warehouse's reorder point.")
]
RetailerPoint = Annotated[
    str | None, text_option("--r-R", "--r_R", value="UNITS", help="Each retailer's reorder point.")
]
Deviation = Annotated[
    str | None,
    text_option(
        "--sd", value="X", help="Standard deviation of a retailer's demand in a unit of time."
    ),
]
TransitDeviation = Annotated[
    str | None, text_option("--L-R-sd", "--L_R_sd", value="X", help="Standard deviation of L_R.")
]
SupplyDeviation = Annotated[
    str | None, text_option("--L-w-sd", "--L_w_sd", value="X", help="Standard deviation of L_w.")
]
Review = Annotated[
    str | None, text_option(value="T", help="Time between a single location's chances to order.")
]
Shipments = Annotated[
    str, typer.Option(metavar="RULE", help="whole: a batch waits until all is there; or partial.")
]
Scheduler = Annotated[str | None, text_option(value="ADDRESS", help="Run on this Dask cluster.")]

_MEANINGS = {
    "N": "Number of retailers.",
    "lam": "Demand rate at each retailer.",
    "L_R": "Lead time from the warehouse to a retailer.",
    "L_w": "Lead time from the supplier to the warehouse.",
    "Q_R": "A retailer's order quantity.",
    "Q_w": "The warehouse's order quantity.",
}


def number(name: str, text: str, option: str = "") -> float:
    """An option's value. A target may be written as 95%."""
    plain, is_rate = text.strip().replace("−", "-"), name in ("target", "floor")
    try:
        return float(plain[:-1] + "e-2" if is_rate and plain.endswith("%") else plain)
    except ValueError:
        label = f"{option} {name}" if option else flag(name)
        raise InputError(f"{label} must be a number, such as 2 or 0.5, not {brief(text)}") from None


def whole(name: str, text: str) -> int:
    if text.strip().isdecimal() and len(text) < 100:
        return int(text)
    value = number(name, text)
    if not value.is_integer():
        raise InputError(f"{flag(name)} must be a whole number, not {brief(text)}")
    return int(value)


def numbers(**texts: str | None) -> dict[str, float]:
    """The options that were given, for the real system: some of them may be 0."""
    from ..tables._items import checked

    given = {name: number(name, text) for name, text in texts.items() if text is not None}
    return checked(given, list(given))


def goal(budget: str | None, target: str | None) -> dict[str, float]:
    """The one of `--budget` and `--target` that was given, if any."""
    if budget is not None and target is not None:
        raise InputError("give either --budget or --target, not both")
    return numbers(budget=budget, target=target)


def pairs(name: str, form: str, items: list[str] | None) -> dict[str, str]:
    """An option that may repeat, each time as KEY=VALUE."""
    found = {}
    for item in items or ():
        key, _, value = map(str.strip, item.partition("="))
        if not (key and value):
            raise InputError(f"{flag(name)} takes {form}, not {brief(item)}")
        if key in found:
            raise InputError(f"{flag(name)} gives {brief(key)} twice")
        found[key] = value
    return found


def ranges(over: list[str] | None) -> dict[str, tuple[str, str]]:
    """`--over NAME=LOW:HIGH` or `--over NAME=VALUE`, as text."""
    from ..symbolic._language import ranged

    found = {}
    for item in over or ():
        name, equals, ends = item.partition("=")
        low, colon, high = ends.partition(":")
        if not (equals and low.strip() and (high.strip() or not colon)):
            raise InputError(
                f"--over takes NAME=LOW:HIGH or NAME=VALUE, such as S_w=-60:10, not {brief(item)}"
            )
        name = str(ranged(name.strip()))
        if name in found:
            raise InputError(f"--over gives {name} twice")
        found[name] = (low, high or low)
    return found


def set_values(settings: list[str] | None) -> dict[str, str]:
    return pairs("set", "NAME=VALUE, such as cv=0.5", settings)


def model(
    given: str | None, settings: list[str] | None = None, ranged: Collection[str] = ()
) -> str | None:
    """The name of the model that `--model` and `--set` describe. `--over` gave those `ranged`."""
    values = set_values(settings)
    if twice := [name for name in values if name in ranged]:
        raise InputError(f"--set and --over both give {twice[0]}: drop one of them")
    if given in (None, *MODELS) and not values:
        return given
    if given is not None and given.isalpha() and not Path(given).exists():
        one_of("model", given, SHIPPED)
    from ..symbolic import Model
    from ..symbolic._language import standard

    found = Model.named(given or MODELS[0]) if given in (None, *SHIPPED) else Model.read(str(given))
    for name, value in values.items():
        if not found.parameters:
            raise InputError(f"--set {name}: the {found.name} model has no parameter of its own")
        name = one_of("parameter", standard(name), found.parameters)
        with suppress(InputError):
            if name in (changed := found.replace(**{name: value})).parameters:
                found = changed
                continue
        raise InputError(f"--set {name} must be a number, such as 0.5 or 1/3, not {brief(value)}")
    return found.name


@dataclass(frozen=True)
class Given:
    """The system as the command line gave it, which may be in part or not at all."""

    problem: str | None
    options: Mapping[str, str]
    named_model: str | None  # as --model gave it
    settings: list[str] | None  # and --set

    @cached_property
    def model(self) -> str | None:
        return model(self.named_model, self.settings)

    @property
    def texts(self) -> dict[str, str]:
        from ..numeric._inputs import problem

        base = {} if self.problem is None else problem(whole("problem", self.problem))
        return {name: repr(value) for name, value in base.items()} | dict(self.options)

    @property
    def values(self) -> dict[str, float]:
        from ..numeric._inputs import single

        return {name: single(name, number(name, text)) for name, text in self.texts.items()}

    def check_complete(self) -> None:
        if missing := [flag(name) for name in PARAMETERS if name not in self.texts]:
            raise InputError(
                f"give --problem K (1 to 10), or all six parameters; missing {' '.join(missing)}"
            )

    def system(self) -> "System":
        from ..numeric import System

        values = self.values
        self.check_complete()
        return System(**values, model=self.model or "printed")

    def system_if_any(self) -> "System | None":
        return self.system() if self.texts else None


def expanded(
    command: Callable[..., None],
    argument: str,
    options: Mapping[str, tuple[Any, Any]],
    build: Callable[..., object],
) -> Callable[..., None]:
    """Replace a command's `argument`, if it has it, by options: each a type and a default."""
    own = dict(inspect.signature(command).parameters)
    if own.pop(argument, None) is None:
        return command

    @wraps(command)
    def wrapper(**values: Any) -> None:
        built = build(**{name: values.pop(name) for name in options})
        command(**values, **{argument: built})

    keyword = inspect.Parameter.KEYWORD_ONLY
    added = [
        inspect.Parameter(name, keyword, default=default, annotation=kind)
        for name, (kind, default) in options.items()
    ]
    parameters = [*(p.replace(kind=keyword) for p in own.values()), *added]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper


def with_system(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's argument `given` by the options that describe a system."""
    shared: dict[str, Any] = {
        "problem": Annotated[
            str | None, text_option(value="K", help="A test problem of Table 1, 1 to 10.")
        ]
    }
    for name, meaning in _MEANINGS.items():
        spellings = dict.fromkeys(
            [flag(name), f"--{name}", *{"N": ["-N"], "lam": ["--lambda"]}.get(name, [])]
        )
        shared[name] = Annotated[str | None, text_option(*spellings, value="X", help=meaning)]
    shared |= {"model": Model, "settings": Settings}

    def given(
        problem: str | None, model: str | None, settings: list[str] | None, **values: str | None
    ) -> Given:
        options = {name: text for name, text in values.items() if text is not None}
        return Given(problem, options, model, settings)

    return expanded(command, "given", {name: (kind, None) for name, kind in shared.items()}, given)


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
    from ..numeric._workers import ahead, load

    ahead(load, module)
