"""A model's text, cut into its statements. Nothing here gives them a meaning."""

import codecs
import keyword
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ..._messages import InputError, brief, one_of
from .._language import RESERVED, standard
from .._names import MODELS, SHIPPED

MAX_CHARACTERS, MAX_STATEMENTS, MAX_CONDITIONS, MAX_NAME = 100_000, 500, 32, 40
NO_BASE = "none"
# A parameter is passed by its name, beside these arguments and columns.
_KEYWORDS = frozenset(
    ["along", "base", "budget", "digits", "expr", "model", "self", "target", "tolerance", "value"]
)
_DEFINITION = re.compile(r"([^=<>!]*)=(?!=)(.*)")
_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)


@dataclass(frozen=True)
class Line:
    """A formula or a comparison, without its comment, and its place in the text of `model`."""

    text: str
    model: str
    number: int

    def refusal(self, cause: object) -> InputError:
        return InputError(f"{self.model}, line {self.number}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as cause:
            raise self.refusal(cause) from None

    @property
    def words(self) -> list[str]:
        """The names and functions in it. The exponent of 1e5 is none."""
        return re.findall(r"(?<![\w.])[A-Za-z]\w*", self.text)


@dataclass(frozen=True)
class Statements:
    base: str
    definitions: dict[str, Line]
    conditions: list[Line]


def read_file(path: str | os.PathLike[str]) -> str:
    """In UTF-8 or UTF-16, or else as older Windows editors save it."""
    try:
        with open(path, "rb") as file:
            data = file.read(4 * MAX_CHARACTERS + 8)  # more is past the limit in any encoding
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read the model file {brief(str(path))}: {cause}") from None
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data:
        raise InputError(f"{brief(str(path))} is not a text file, so it is no model")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _new_name(written: str) -> str:
    name = standard(written)
    if not _NAME.fullmatch(name) or "__" in name or len(name) > MAX_NAME:
        raise InputError(
            f"{brief(written)} cannot be a name: use a letter, and then letters, digits and single "
            f"underscores, up to {MAX_NAME} in all"
        )
    if written in _KEYWORDS or name in (*_KEYWORDS, *RESERVED) or keyword.iskeyword(name):
        raise InputError(f"{written} is a keyword or a function, so choose another name")
    return name


def statements(text: str, model: str) -> Statements:
    """`model` is what messages call the text, whose lines end in a plain newline."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{model}: a model may have {MAX_CHARACTERS:,} characters at most")
    base, definitions, conditions = None, dict[str, Line](), list[Line]()
    for number, whole in enumerate(text.split("\n"), 1):
        if not (code := whole.partition("#")[0].strip()):
            continue
        line = Line(standard(code), model, number)
        with line.blamed():
            if strange := re.search(r"[^ -~]", line.text):
                raise InputError(f"the character {strange[0]!a} is not allowed in a formula")
            if found := re.fullmatch(r"base\s*:\s*(.*)", code):
                if base is not None:
                    raise InputError("the base is given twice")
                base = one_of("base", found[1], (*SHIPPED, NO_BASE))
            elif found := _DEFINITION.fullmatch(code):
                if (name := _new_name(found[1].strip())) in definitions:
                    first = definitions[name].number
                    raise InputError(f"{name} is defined twice, here and on line {first}")
                definitions[name] = Line(standard(found[2]), model, number)
            elif re.search("[<>=]", line.text):
                conditions.append(line)
            else:
                raise InputError(
                    f"cannot read {brief(code)}: write name = formula, a comparison, or "
                    "base: NAME, each on one line"
                )
            if len(definitions) > MAX_STATEMENTS or len(conditions) > MAX_CONDITIONS:
                raise InputError(
                    f"a model may have {MAX_STATEMENTS} formulas and {MAX_CONDITIONS} conditions"
                )
    return Statements(base or MODELS[0], definitions, conditions)
