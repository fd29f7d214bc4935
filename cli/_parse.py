"""From the text of options to numbers, ranges and models. `name` is the option's Python name."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from .._messages import InputError, brief, one_of
from ..symbolic._names import MODELS, SHIPPED, flag

if TYPE_CHECKING:
    from ..symbolic import Model

_FILL_RATES = ("target", "floor")
_MAX_DIGITS = 100


def number(name: str, text: str, inside: str | None = None) -> float:
    """A number, which may be written as 95% if it is a fill rate.

    `inside` is the flag whose value holds the number, if `name` has no flag of its own there.
    """
    plain = text.strip().replace("−", "-")
    if name in _FILL_RATES and plain.endswith("%"):
        plain = plain.removesuffix("%") + "e-2"  # Dividing by 100 would round a second time.
    try:
        return float(plain)
    except ValueError:
        label = f"{inside} {name}" if inside else flag(name)
        raise InputError(f"{label} must be a number, such as 2 or 0.5, not {brief(text)}") from None


def whole(name: str, text: str) -> int:
    """A whole number, which may be written as 1e6. Plain digits are read without rounding."""
    if text.strip().isdecimal() and len(text) < _MAX_DIGITS:
        return int(text)
    value = number(name, text)
    if not value.is_integer():
        raise InputError(f"{flag(name)} must be a whole number, not {brief(text)}")
    return int(value)


def numbers(**texts: str | None) -> dict[str, float]:
    """Those options that were given, checked by the real system's rules, which allow some zeros."""
    from ..tables._items import checked_defaults

    given = {name: number(name, text) for name, text in texts.items() if text is not None}
    return checked_defaults(given, list(given))


def goal(budget: str | None, target: str | None) -> dict[str, float]:
    """The one of `--budget` and `--target` that was given, if any."""
    if budget is not None and target is not None:
        raise InputError("give either --budget or --target, not both")
    return numbers(budget=budget, target=target)


def pairs(name: str, form: str, items: list[str] | None) -> dict[str, str]:
    """An option that may repeat, each time as KEY=VALUE. An error shows the expected `form`."""
    values = {}
    for item in items or ():
        key, _, value = map(str.strip, item.partition("="))
        if not (key and value):
            raise InputError(f"{flag(name)} takes {form}, not {brief(item)}")
        if key in values:
            raise InputError(f"{flag(name)} gives {brief(key)} twice")
        values[key] = value
    return values


def ranges(over: list[str] | None) -> dict[str, tuple[str, str]]:
    """The ends of each `--over NAME=LOW:HIGH` or `--over NAME=VALUE`, still as text."""
    from ..symbolic._language import ranged_symbol

    ends_by_name = {}
    for item in over or ():
        name, equals, ends = item.partition("=")
        low, colon, high = ends.partition(":")
        if not equals or not low.strip() or (colon and not high.strip()):
            raise InputError(
                f"--over takes NAME=LOW:HIGH or NAME=VALUE, such as S_w=-60:10, not {brief(item)}"
            )
        name = str(ranged_symbol(name.strip()))
        if name in ends_by_name:
            raise InputError(f"--over gives {name} twice")
        ends_by_name[name] = (low, high or low)
    return ends_by_name


def model_settings(settings: list[str] | None) -> dict[str, str]:
    """The text that `--set` gives for each of a model's own parameters."""
    return pairs("set", "NAME=VALUE, such as cv=0.5", settings)


def model(
    name_or_path: str | None, settings: list[str] | None, with_ranges: Collection[str] = ()
) -> str | None:
    """The model that `--model` and `--set` describe, or None if neither was given.

    It is returned as a name, which carries the model itself unless it is one of the paper's two.
    `with_ranges` has the names that `--over` gave, which `--set` may not give too.
    """
    values = model_settings(settings)
    if twice := [name for name in values if name in with_ranges]:
        raise InputError(f"--set and --over both give {twice[0]}: drop one of them")
    if name_or_path in (None, *MODELS) and not values:
        return name_or_path  # This spares loading SymPy.
    loaded = _load_model("printed" if name_or_path is None else name_or_path)
    for name, value in values.items():
        loaded = _with_parameter(loaded, name, value)
    return loaded.name


def _load_model(name_or_path: str) -> "Model":
    # A bare word that names no file is more likely a misspelt model than a missing file.
    if name_or_path.isalpha() and not Path(name_or_path).exists():
        one_of("model", name_or_path, SHIPPED)
    from ..symbolic import Model

    return Model.named(name_or_path) if name_or_path in SHIPPED else Model.read(name_or_path)


def _with_parameter(model: "Model", name: str, value: str) -> "Model":
    from ..symbolic._language import standard_spelling

    if not model.parameters:
        raise InputError(f"--set {name}: the {model.name} model has no parameter of its own")
    name = one_of("parameter", standard_spelling(name), model.parameters)
    with suppress(InputError):
        changed = model.replace(**{name: value})
        # `replace` also accepts a formula, after which the name is no longer a parameter.
        if name in changed.parameters:
            return changed
    raise InputError(f"--set {name} must be a number, such as 0.5 or 1/3, not {brief(value)}")
