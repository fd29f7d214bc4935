"""A model's text, cut into its statements. Nothing here gives them a meaning."""

import codecs
import keyword
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ..._messages import InputError, brief, one_of
from .._language import NAME, RESERVED, standard_spelling
from .._names import SHIPPED

MAX_CHARACTERS, MAX_FORMULAS, MAX_CONDITIONS, MAX_NAME = 100_000, 500, 32, 40
NO_BASE = "none"
# A parameter is passed by its name, so it cannot share that of one of these arguments and columns.
_KEYWORDS = frozenset(
    ["along", "base", "budget", "digits", "expr", "model", "self", "target", "tolerance", "value"]
)
_DEFINITION = re.compile(r"([^=<>!]*)=(?!=)(.*)")
_BASE = re.compile(r"base\s*:\s*(.*)")


@dataclass(frozen=True)
class Line:
    """A formula or a comparison, without its comment, and its place in the text of `model`."""

    text: str
    model: str
    number: int

    def refusal(self, cause: object) -> InputError:
        """An error that gives this line's place."""
        return InputError(f"{self.model}, line {self.number}: {cause}")

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        """Add this line's place to any `InputError`."""
        try:
            yield
        except InputError as cause:
            raise self.refusal(cause) from None

    @property
    def words(self) -> list[str]:
        """The names and functions in it. The e5 of 1e5 does not count as one."""
        return re.findall(r"(?<![\w.])[A-Za-z]\w*", self.text)


@dataclass
class Statements:
    """The three kinds of line in a model's text."""

    base: str = "printed"
    is_base_given: bool = False
    definitions: dict[str, Line] = field(default_factory=dict)
    conditions: list[Line] = field(default_factory=list)

    def add(self, code: str, line: Line) -> None:
        """Take in one statement. `code` is the line's text as the user spelt it."""
        if strange := re.search(r"[^ -~]", line.text):
            raise InputError(f"the character {strange[0]!a} is not allowed in a formula")
        if found := _BASE.fullmatch(code):
            if self.is_base_given:
                raise InputError("the base is given twice")
            self.base, self.is_base_given = one_of("base", found[1], (*SHIPPED, NO_BASE)), True
        elif found := _DEFINITION.fullmatch(code):
            name = _checked_name(found[1].strip())
            if name in self.definitions:
                first = self.definitions[name].number
                raise InputError(f"{name} is defined twice, here and on line {first}")
            self.definitions[name] = replace(line, text=standard_spelling(found[2]))
        elif re.search("[<>=]", line.text):
            self.conditions.append(line)
        else:
            raise InputError(
                f"cannot read {brief(code)}: write name = formula, a comparison, or "
                "base: NAME, each on one line"
            )
        if len(self.definitions) > MAX_FORMULAS or len(self.conditions) > MAX_CONDITIONS:
            raise InputError(
                f"a model may have {MAX_FORMULAS} formulas and {MAX_CONDITIONS} conditions"
            )


def read_file(path: str | os.PathLike[str]) -> str:
    """The text of a file in UTF-8 or UTF-16, or else in Windows-1252."""
    try:
        with open(path, "rb") as file:
            data = file.read(4 * MAX_CHARACTERS + 8)  # More is past the limit in any encoding.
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


def _checked_name(written: str) -> str:
    """The standard spelling of a name, if a model may define it."""
    name = standard_spelling(written)
    if not NAME.fullmatch(name) or "__" in name or len(name) > MAX_NAME:
        raise InputError(
            f"{brief(written)} cannot be a name: use a letter, and then letters, digits and single "
            f"underscores, up to {MAX_NAME} in all"
        )
    if written in _KEYWORDS or name in (*_KEYWORDS, *RESERVED) or keyword.iskeyword(name):
        raise InputError(f"{written} is a keyword or a function, so choose another name")
    return name


def statements(text: str, model: str) -> Statements:
    """Cut up a text whose lines end in a plain newline. Messages call it `model`."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{model}: a model may have {MAX_CHARACTERS:,} characters at most")
    found = Statements()
    for number, row in enumerate(text.split("\n"), 1):
        if code := row.partition("#")[0].strip():
            line = Line(standard_spelling(code), model, number)
            with line.locating_errors():
                found.add(code, line)
    return found
