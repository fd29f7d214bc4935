"""The options that a message may suggest, each spelt as a flag and as a Python argument."""

import shlex

from .._messages import Option
from ..symbolic._names import flag


def option(name: str, value: str = "") -> Option:
    """An option whose flag and argument share a name: `--sheet June`, or `sheet='June'`."""
    if not value:
        return Option(flag(name), f"{name}=...")
    return Option(f"{flag(name)} {shlex.quote(value)}", f"{name}={value!r}")


def _mapping_option(flag_name: str, argument: str, key: str, value: str) -> Option:
    """An option that is KEY=VALUE on the command line, and a dictionary in Python."""
    pair = shlex.quote(f"{key}={value}")
    return Option(f"{flag(flag_name)} {pair}", f"{argument}={ {key: value} }")


def column_option(name: str = "NAME", title: str = "HEADER") -> Option:
    """Says which column holds `name`."""
    return _mapping_option("column", "columns", name, title)


def unit_option(name: str, period: str = "UNIT") -> Option:
    """Gives the unit of time of the column `name`."""
    return _mapping_option("unit", "units", name, period)


def blank_option(name: str) -> Option:
    """Says what a blank cell means in the column `name`."""
    return Option(f"--default {name}=VALUE", f"blanks={{{name!r}: VALUE}}")


def value_option(name: str) -> Option:
    """Gives every row one value of `name`, in place of a column."""
    return Option(flag(name), f"defaults={{{name!r}: VALUE}}")


SINGLE_LOCATION = Option("--N 1 --L-w 0 --Q-w 1", "defaults={'N': 1, 'L_w': 0, 'Q_w': 1}")
EVALUATING = Option("`fillrate evaluate`", "purpose='evaluate'")
EARLIER_POLICY = Option(
    "--column r_w=best_r_w --column r_R=best_r_R", "columns={'r_w': 'best_r_w', 'r_R': 'best_r_R'}"
)
