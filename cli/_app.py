"""The commands together, as one Typer application."""

import re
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
_FURTHER_VALUES = {"--wrt": re.compile(r"\w+")}
_FURTHER_VALUES |= dict.fromkeys(("--over", "--argument", "--set"), re.compile(r"\w+=[^=<>]*"))


def _continues_option(word: str, before: Sequence[str]) -> bool:
    """Whether a word is a further value of the option before it, as S_R is in `--wrt S_w S_R`."""
    if len(before) < 2 or (option := before[-2]) not in _FURTHER_VALUES:
        return False
    expression_is_given = not before[1].startswith("-")
    if option == "--wrt" and word not in INPUTS and not expression_is_given:
        return False  # the word may be the expression
    return _FURTHER_VALUES[option].fullmatch(word) is not None


def _is_negated_expression(word: str, before: Sequence[str]) -> bool:
    takes_expression = bool(before) and before[0] in ("check", "derive", "audit")
    return takes_expression and len(word) > 2 and word[0] == "-" and word[1] != "-"


def _for_typer(words: Sequence[str]) -> list[str]:
    """Let `--wrt S_w S_R` repeat its option, and let an expression begin with a minus sign."""
    rewritten: list[str] = []
    for word in words:
        if _continues_option(word, rewritten):
            rewritten.append(rewritten[-2])
        rewritten.append(" " + word if _is_negated_expression(word, rewritten) else word)
    return rewritten


def run(words: Sequence[str]) -> None:
    """Run the command that these words spell, and exit with its code."""
    spell_out_what_cannot_be_encoded()
    app(_for_typer(words), prog_name="fillrate")
