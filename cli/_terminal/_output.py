"""Results to standard output; progress and remarks to standard error."""

import codecs
import io
import shutil
import sys
import textwrap
import time
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext

import typer

from .._messages import Audience, Message, counted

_COLOURS = {"proved": "green", "certified": "green", "refuted": "magenta", "undecided": "red"}
_QUIET_SECONDS = 5
_MOST_CAUSES, _MOST_NAMED = 20, 5


_PLAIN = {
    "≥": ">=",
    "≤": "<=",
    "≠": "!=",
    "−": "-",
    "–": "-",
    "→": "->",
    "∫": "integral",
    "⇒": "=>",
    "⇔": "<=>",
}
_PLAIN |= {"∞": "inf", "√": "sqrt ", "²": "^2", "₀": "0", "±": "+-", "×": "x", "·": "*", "′": "'"}


def _in_ascii(character: str) -> str:
    """Such as >= for ≥, and mu for μ."""
    if character in _PLAIN:
        return _PLAIN[character]
    kind, _, letter = (
        unicodedata.name(character, "").replace("LAMDA", "LAMBDA").partition(" LETTER ")
    )
    if kind in ("GREEK SMALL", "GREEK CAPITAL"):
        return letter.lower() if kind == "GREEK SMALL" else letter.title()
    return ascii(character)[1:-1]


def spell_out_what_cannot_be_encoded() -> None:
    """For a pipe or a terminal in a legacy code page."""

    def spelled(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end

    codecs.register_error("fillrate", spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fillrate")


def harmless(text: str) -> str:
    """Text as it will be shown, without the control codes that a terminal would act on."""
    text = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "fillrate").decode(encoding)  # so that columns still line up


def say(text: str) -> None:
    typer.echo(harmless(text), err=True)


def line_width() -> int:
    return min(shutil.get_terminal_size((100, 24)).columns, 100)


def paragraph(text: str, indent: str = "", hanging: str | None = None) -> None:
    hanging = indent if hanging is None else hanging
    typer.echo(
        textwrap.fill(
            harmless(text),
            line_width(),
            initial_indent=indent,
            subsequent_indent=hanging,
            break_long_words=False,
            break_on_hyphens=False,
        )
    )


def table(header: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """Aligned columns, the first `left` of them to the left. No cell is ever cut short."""
    cells = [[harmless(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for k, row in enumerate(cells):
        padded = [(cell.ljust if i < left else cell.rjust)(widths[i]) for i, cell in enumerate(row)]
        padded[-1] = padded[-1].rstrip()
        coloured = (
            typer.style(c, _COLOURS[c.strip()]) if c.strip() in _COLOURS else c for c in padded
        )
        typer.echo(
            typer.style("  ".join(coloured).rstrip(), bold=k == 0)
        )  # plain unless a terminal


def print_json(value: object) -> None:
    from ..tables._write import strict_json

    typer.echo(strict_json(value), nl=False)


@contextmanager
def _compiling_notice() -> Iterator[None]:
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        given = False

        def on_start(self, _: object) -> None:
            if not self.given:
                self.given = True
                print("Compiling kernels; later runs reuse them.", file=sys.stderr)  # noqa: T201

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


@contextmanager
def working(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives `progress(done, total)`: a bar on a terminal, and a line now and then in a log."""
    from rich.console import Console
    from rich.progress import Progress

    console, last = Console(stderr=True), time.monotonic()
    bar = Progress(
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    )
    task = bar.add_task(label.replace("[", r"\["), total=None)

    def progress(done: int, total: int) -> None:
        nonlocal last
        bar.update(task, completed=done, total=total)
        if not console.is_terminal and time.monotonic() - last > _QUIET_SECONDS:
            last = time.monotonic()
            say(f"{label}: {done / total:.0%}")

    with bar if console.is_terminal else nullcontext(), _compiling_notice():
        yield progress


def worded(message: Message) -> str:
    return message.text(Audience.COMMAND_LINE)


def say_notes(notes: Iterable[Message]) -> None:
    for note in notes:
        say(f"{'warning' if note.is_warning else 'note'}: {worded(note)}")


def by_cause(messages: Iterable[tuple[str, Message]]) -> list[list[tuple[str, Message]]]:
    """Named messages in groups that differ only in their values, the largest group first."""
    groups: dict[Hashable, list[tuple[str, Message]]] = {}
    for name, message in messages:
        groups.setdefault(message.cause, []).append((name, message))
    return sorted(groups.values(), key=len, reverse=True)


def named(names: Iterable[str]) -> str:
    """The first few, once each."""
    unique = list(dict.fromkeys(names))
    more = f" and {len(unique) - _MOST_NAMED:,} more" * (len(unique) > _MOST_NAMED)
    return ", ".join(" ".join(name.split())[:40] for name in unique[:_MOST_NAMED]) + more


def say_errors(errors: Sequence[tuple[str, Message]], thing: str = "bad row") -> None:
    """By cause: how many, the first one's message, and their items if they have names."""
    groups = by_cause(errors)
    if errors:
        say(f"{counted(len(errors), thing)}:")
    for group in groups[:_MOST_CAUSES]:
        items = f" [{named(name for name, _ in group)}]" if group[0][0] else ""
        say(f"{len(group):>7,} like {worded(group[0][1])}{items}")
    if rest := sum(map(len, groups[_MOST_CAUSES:])):
        say(f"{rest:>7,} for other causes")
