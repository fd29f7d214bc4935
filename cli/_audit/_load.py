"""The function that `fillrate audit --impl` names."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

from .._messages import InputError, brief


def load_function(where: str) -> Callable[..., Any]:
    """`FILE.py:FUNCTION` or `package.module:FUNCTION`. This runs the user's own code, as asked."""
    source, _, name = where.rpartition(":")
    if not (source and all(map(str.isidentifier, name.split(".")))):
        raise InputError(f"--impl takes FILE.py:FUNCTION or MODULE:FUNCTION, not {brief(where)}")
    path = Path(source)
    is_file = path.suffix == ".py"
    if is_file and not path.is_file():
        raise InputError(f"--impl: there is no file {brief(source)}")
    sys.path.insert(0, str(path.resolve().parent if is_file else Path.cwd()))  # for its own imports
    try:
        spec = is_file and importlib.util.spec_from_file_location(f"audited_{path.stem}", path)
        if spec and spec.loader:
            sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
        else:
            module = importlib.import_module(source)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"--impl: loading {brief(source)} raised {type(error).__name__}: {brief(error)}"
        ) from None
    function: object = module
    for part in name.split("."):
        function = getattr(function, part, None)
    if not callable(function):
        own = [
            n for n, f in vars(module).items() if getattr(f, "__module__", "") == module.__name__
        ]
        raise InputError(
            f"--impl: {brief(source)} has no function {name}; it has {', '.join(own[:8]) or 'none'}"
        )
    return cast(Callable[..., Any], function)
