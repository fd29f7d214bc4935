"""Loading the function that `--impl` names. This runs the user's own code, as they asked."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from ..._messages import InputError, brief

_MAX_NAMES_LISTED = 8


def load_function(impl: str) -> Callable[..., Any]:
    """The function for `FILE.py:FUNCTION` or `package.module:FUNCTION`."""
    source, _, name = impl.rpartition(":")
    if not (source and all(map(str.isidentifier, name.split(".")))):
        raise InputError(f"--impl takes FILE.py:FUNCTION or MODULE:FUNCTION, not {brief(impl)}")
    module = _load_module(source)
    function: object = module
    for attribute in name.split("."):
        function = getattr(function, attribute, None)
    if not callable(function):
        listed = ", ".join(_names_defined_in(module)[:_MAX_NAMES_LISTED]) or "none"
        raise InputError(f"--impl: {brief(source)} has no function {name}; it has {listed}")
    return cast(Callable[..., Any], function)


def _load_module(source: str) -> ModuleType:
    path = Path(source)
    is_file = path.suffix == ".py"
    if is_file and not path.is_file():
        raise InputError(f"--impl: there is no file {brief(source)}")
    # The module may import others that lie beside it.
    sys.path.insert(0, str(path.resolve().parent if is_file else Path.cwd()))
    try:
        return _import_file(path) if is_file else importlib.import_module(source)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"--impl: loading {brief(source)} raised {type(error).__name__}: {brief(error)}"
        ) from None


def _import_file(path: Path) -> ModuleType:
    """Run a file as a module, under a name that hides no installed one."""
    spec = importlib.util.spec_from_file_location(f"audited_{path.stem}", path)
    assert spec is not None  # Every .py file has a spec and a loader.
    assert spec.loader is not None
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _names_defined_in(module: ModuleType) -> list[str]:
    return [
        name
        for name, value in vars(module).items()
        if getattr(value, "__module__", None) == module.__name__
    ]
