"""How long work reports its progress."""

from collections.abc import Callable

# Called as `progress(done, total)`.
Progress = Callable[[int, int], object]
