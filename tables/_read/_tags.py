"""The title of a column of results, which remembers what they are the results of."""

import re
from typing import NamedTuple

_TITLE = re.compile(r"(\w+) \[model=([^\]]*)\](?: \[expression=(.+)\])?", re.DOTALL)


class Tag(NamedTuple):
    name: str
    model: str
    expression: str | None

    @property
    def title(self) -> str:
        said = f" [expression={self.expression}]" if self.expression else ""
        return f"{self.name} [model={self.model}]{said}"


def tag_of(title: str) -> Tag | None:
    found = _TITLE.fullmatch(title.strip())
    return Tag(*found.groups()) if found else None
