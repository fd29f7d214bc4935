"""The title of a column of results, which remembers what they are the results of."""

import re
from typing import NamedTuple

_TITLE = re.compile(
    r"(\w+)\s*\[model=([^\]]*)\](?:\s*\[expression=(.+)\])?", re.DOTALL | re.IGNORECASE
)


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
    return Tag(found[1], found[2].strip().lower(), found[3]) if found else None
