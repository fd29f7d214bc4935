"""The public surface as lines of text: names, arguments, fields, flags and JSON keys.

At a release, add what is new to the record: `python tests/released/surface.py`.
"""

import dataclasses
import inspect
import io
import json
import shlex
import tempfile
from contextlib import chdir, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path

import sympy
import typer

from fillrate.cli import main
from fillrate.cli._app import app

RECORD = Path(__file__).with_name("surface.txt")
PACKAGES = ("", ".symbolic", ".numeric", ".proofs", ".tables", ".report", ".cli")
COMMANDS = (
    "verify 4b --model printed --problem 1",
    "check 'T_w < 0.1' --problem 1 --over S_w=-60:10",
    "check 'T_w > 0' --problem 1 --over S_w=-60:10",
    "derive h --wrt S_w 2",
    "audit T_w --samples 20",
    "audit T_w --samples 20 --write-inputs inputs.csv",
    "compare --problem 1 --samples 5",
    "solve --problem 1 --budget 0",
    "solve items.csv --problem 1 --target 0.9",
    "solve network.csv --L-w 3 --Q-w 8 --target 0.9",
    "evaluate items.csv --problem 1 --r-w 0 --r-R 20 --target 0.9",
    "allocate items.csv --problem 1 --target 0.9",
    "simulate --problem 1 --r-w 0 --r-R 20 --demands 1e5",
)


def _arguments(name, function):
    for place, (argument, p) in enumerate(inspect.signature(function).parameters.items()):
        if argument.startswith("_") or argument == "self":
            continue
        if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            yield f"{name} takes any {p.kind.description} arguments"
            continue
        yield f"{name} takes {argument}"
        if p.kind != p.KEYWORD_ONLY:
            yield f"{name} takes {argument} at place {place}"
        yield f"{name} " + (
            f"requires {argument}" if p.default is p.empty else f"has {argument}={p.default!r}"
        )


def _members(name, kind):
    if dataclasses.is_dataclass(kind):
        fields = (field.name for field in dataclasses.fields(kind))
        yield from (f"{name}.{field}" for field in fields if not field.startswith("_"))
        yield from _arguments(name, kind)
    ours = (base for base in kind.__mro__ if base.__module__.startswith("fillrate"))
    members = {key for base in ours for key in vars(base) if not key.startswith("_")}
    if issubclass(kind, sympy.Basic):  # the rest is SymPy's own protocol
        members &= {"doit", "export"}
    for member in members:
        yield f"{name}.{member}"
        if inspect.isroutine(value := getattr(kind, member)):
            yield from _arguments(f"{name}.{member}", value)


def library():
    for suffix in PACKAGES:
        with suppress(ModuleNotFoundError):
            package = import_module("fillrate" + suffix)
            for key in getattr(package, "__all__", ()):
                name, value = f"{package.__name__}.{key}", getattr(package, key)
                yield name
                if inspect.isfunction(value):
                    yield from _arguments(name, value)
                elif inspect.isclass(value):
                    yield from _members(name, value)


def flags():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        for option in command.params:
            for spelling in option.opts if option.param_type_name == "option" else ["ARGUMENT"]:
                yield " ".join(filter(None, ("fillrate", name, spelling)))


def _paths(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{path}[]")


def json_keys():
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        Path("items.csv").write_text("item,lam\ngood,100\nbad,fast\n")
        Path("network.csv").write_text("item,location,lam,L_R,Q_R\na,x,1,1,2\na,y,2,1,4\n")
        for command in COMMANDS:
            with redirect_stdout(io.StringIO()) as out, suppress(SystemExit):
                main([*shlex.split(command), "--json"])
            yield from _paths(json.loads(out.getvalue()), f"json {command.split()[0]}")


def surface():
    return {*library(), *flags(), *json_keys()}


def recorded():
    return set(RECORD.read_text("utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("\n".join(sorted(recorded() | surface())) + "\n", "utf-8")
