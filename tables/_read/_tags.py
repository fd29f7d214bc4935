"""The title of a column of results, which records their model and their expression."""

import re
from typing import NamedTuple

# "F_R [model=printed]", or "value [model=printed] [expression=2*T_w]".
_TAGGED_TITLE = re.compile(
    r"(?P<name>\w+)\s*\[model=(?P<model>[^\]]*)\](?:\s*\[expression=(?P<expression>.+)\])?",
    re.DOTALL | re.IGNORECASE,
)


class Tag(NamedTuple):
    """`name` is a quantity's own, or else "value", with the quantity as an `expression`."""

    name: str
    model: str
    expression: str | None

    @property
    def title(self) -> str:
        title = f"{self.name} [model={self.model}]"
        return f"{title} [expression={self.expression}]" if self.expression else title


def tag_of(title: str) -> Tag | None:
    """The tag in a title, if it has one."""
    if match := _TAGGED_TITLE.fullmatch(title.strip()):
        return Tag(match["name"], match["model"].strip().lower(), match["expression"])
    return None
