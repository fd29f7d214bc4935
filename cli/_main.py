"""The commands together, and how a run ends."""

import os
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import Annotated

import typer

from ..symbolic._names import INPUTS
from ._audit import audit
from ._compare import compare
from ._derive import derive
from ._endings import ending
from ._model import model
from ._options import with_system
from ._planning import allocate, evaluate, simulate, solve, with_table
from ._report import report
from ._terminal import spell_out_what_cannot_be_encoded
from ._verifying import check, verify

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_OF_MODELS = (verify, check, derive, audit, model, compare)
for _command in (*_OF_MODELS, solve, evaluate, allocate, simulate, report):
    app.command()(ending()(with_system(with_table(_command))))


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"fillrate {version('fillrate')}")
        raise typer.Exit


@app.callback()
def _about(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Verify, differentiate and audit the fill-rate model of Schwarz, Deuermeyer and Badinelli
    (1985). Start with `fillrate verify`.

    Exit 0: done, and it holds. 1: a check failed or stayed undecided, or some rows were bad.
    2: unusable input. 3: the machine failed. 4: an internal error.
    """


# What may follow the first value of an option that takes several.
_MORE = {"--wrt": re.compile(r"\w+")}
_MORE |= dict.fromkeys(("--over", "--argument", "--set"), re.compile(r"\w+=[^=<>]*"))


def _spelled_out(words: Sequence[str]) -> list[str]:
    """Let `--wrt S_w S_R` repeat its option, and let an expression begin with a minus sign."""
    out: list[str] = []
    for word in words:
        option = out[-2] if len(out) > 1 else ""
        # Until the expression has been given, a bare word may be the expression.
        another = option != "--wrt" or word in INPUTS or (option and not out[1].startswith("-"))
        if option in _MORE and _MORE[option].fullmatch(word) and another:
            out.append(option)
        takes_text = out[:1] in (["check"], ["derive"], ["audit"])
        negative = takes_text and len(word) > 2 and word[0] == "-" and word[1] != "-"
        out.append(" " + word if negative else word)
    return out


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command, and exit with its code."""
    if arguments is None:  # the process is ours
        from ..numeric._workers import collect_seldom

        collect_seldom()
        os.environ.setdefault("SYMPY_CACHE_SIZE", "50000")
    spell_out_what_cannot_be_encoded()
    app(_spelled_out(sys.argv[1:] if arguments is None else arguments), prog_name="fillrate")
