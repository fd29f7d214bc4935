"""The public API explains itself: NumPy docstrings with examples, and real types."""

import dataclasses
import inspect
import re
from functools import cached_property
from importlib import import_module

import pytest
from numpydoc.docscrape import NumpyDocString

PACKAGES = [
    import_module(f"fillrate{name}")
    for name in ("", ".symbolic", ".numeric", ".proofs", ".tables", ".report", ".cli")
]
EXPORTED = {
    name: value
    for package in PACKAGES
    for name in package.__all__
    if inspect.isclass(value := getattr(package, name)) or inspect.isfunction(value)
}
CLASSES = {name: value for name, value in EXPORTED.items() if inspect.isclass(value)}


def is_ours(value):
    return getattr(value, "__module__", "").startswith("fillrate")


def members(owner):
    """The public attributes that our own code gives a class, inherited ones too."""
    return {
        name: member
        for base in reversed(owner.__mro__)
        if is_ours(base)
        for name, member in vars(base).items()
        if name == "__call__" or not name.startswith("_")
    }


def is_sympys(owner):
    """SymPy prescribes the methods of its functions, and users do not call them."""
    return any(base.__module__.startswith("sympy") for base in owner.__mro__)


MEMBERS = {
    f"{owner_name}.{name}": member
    for owner_name, owner in CLASSES.items()
    if not is_sympys(owner)
    for name, member in members(owner).items()
}
FUNCTIONS = {
    name: function
    for name, value in (EXPORTED | MEMBERS).items()
    if inspect.isfunction(function := getattr(value, "__func__", value))
}
PROPERTIES = {
    name: member.fget if isinstance(member, property) else member.func
    for name, member in MEMBERS.items()
    if isinstance(member, property | cached_property)
}


def sections(value):
    return NumpyDocString(inspect.getdoc(value) or "")


def described(entries):
    """The names that a section describes. One entry may have several: `S_w, S_R : float`."""
    return {name.strip(" *\\") for entry in entries if entry.desc for name in entry.name.split(",")}


def arguments(function):
    names = inspect.signature(function).parameters
    return {name for name in names if name not in ("self", "cls") and not name.startswith("_")}


def public_fields(owner):
    fields = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
    names = [field.name for field in fields] + list(getattr(owner, "_fields", ()))
    return {name for name in names if not name.startswith("_")}


def public_annotations(name):
    if name not in CLASSES:
        return (FUNCTIONS | PROPERTIES)[name].__annotations__
    owner = CLASSES[name]
    annotations = {}
    for base in filter(is_ours, reversed(owner.__mro__)):
        annotations |= inspect.get_annotations(base)
    if not dataclasses.is_dataclass(owner):
        annotations |= getattr(owner.__init__, "__annotations__", {})
    return {field: kind for field, kind in annotations.items() if not field.startswith("_")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_arguments_and_result_and_has_an_example(name):
    function = FUNCTIONS[name]
    docstring = sections(function)
    assert docstring["Summary"]
    assert described(docstring["Parameters"]) == arguments(function)
    returns_nothing = function.__annotations__["return"] in (None, "None")
    assert bool(docstring["Returns"]) != returns_nothing
    assert any(line.startswith(">>>") for line in docstring["Examples"])


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_its_fields_and_has_an_example(name):
    owner = CLASSES[name]
    docstring = sections(owner)
    expected = public_fields(owner)
    if not dataclasses.is_dataclass(owner) and is_ours(owner.__init__):
        expected |= arguments(owner.__init__)
    assert docstring["Summary"]
    assert expected <= described(docstring["Parameters"] + docstring["Attributes"])
    assert any(line.startswith(">>>") for line in docstring["Examples"])


@pytest.mark.parametrize("name", PROPERTIES)
def test_a_property_says_what_it_is(name):
    assert sections(PROPERTIES[name])["Summary"]


@pytest.mark.parametrize("name", [*CLASSES, *FUNCTIONS, *PROPERTIES])
def test_nothing_public_is_typed_any(name):
    bare_any = re.compile(r"(^|\| |Optional\[|(list|tuple|Sequence|Iterable)\[)(typing\.)?Any\b")
    annotations = public_annotations(name)
    any_shape = "ndarray[tuple[typing.Any, ...]"  # how NumPy spells NDArray
    kinds = {field: str(kind).replace(any_shape, "") for field, kind in annotations.items()}
    assert [field for field, kind in kinds.items() if bare_any.search(kind)] == []


@pytest.mark.parametrize("name", [*CLASSES, *FUNCTIONS, *PROPERTIES])
def test_whatever_is_returned_is_exported(name):
    """That includes the fields of what is returned."""
    annotations = public_annotations(name)
    kinds = list(annotations.values()) if name in CLASSES else [annotations["return"]]
    module = inspect.getmodule((CLASSES | FUNCTIONS | PROPERTIES)[name])
    named = [getattr(module, word, None) for word in re.findall(r"\w+", str(kinds))]
    ours = {kind for kind in named if inspect.isclass(kind) and is_ours(kind)}
    assert ours <= {*CLASSES.values()}
