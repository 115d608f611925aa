"""Keeps every released name importable after its module has moved or it has been renamed.

`names.toml` maps former names to present ones. The product itself imports nothing by a former name, and mypy
reports any such import.
"""

import sys
import tomllib
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

_TABLE = tomllib.loads(Path(__file__).with_name("names.toml").read_text("utf-8"))
# A former module, and the module that now has its contents.
MOVED_MODULES: dict[str, str] = _TABLE["modules"]
# A former "module.name", and its present place as "module:name".
MOVED_NAMES: dict[str, str] = _TABLE["names"]
# A former "module.name" of a constant that the product no longer has, and its value.
RETIRED_VALUES: dict[str, Any] = _TABLE["values"]
_FORMER_MODULES = {*MOVED_MODULES, *(name.rpartition(".")[0] for name in (*MOVED_NAMES, *RETIRED_VALUES))}


def released_module(module: str) -> str:
    """Return a module's original name. Equation ids are built from it, so moving a module does not change them."""
    return next((former for former, present in MOVED_MODULES.items() if present == module), module)


def _former_attribute(module: str, name: str) -> Any:
    """Return what a module once had under that name. This is the module's `__getattr__` (PEP 562)."""
    if place := MOVED_NAMES.get(f"{module}.{name}"):
        return resolve_name(place)
    if f"{module}.{name}" in RETIRED_VALUES:
        return RETIRED_VALUES[f"{module}.{name}"]
    # Python asks a package for an attribute before it imports the submodule of that name.
    if module in MOVED_MODULES and not name.startswith("__") and not find_spec(f"{module}.{name}"):
        return getattr(import_module(MOVED_MODULES[module]), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Loader:
    """An import loader that runs the module's file, if any, then adds a `__getattr__` that resolves former names."""

    def __init__(self, file_loader: Any = None) -> None:
        self._file_loader = file_loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file_loader, name)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._file_loader:
            self._file_loader.exec_module(module)
        vars(module)["__getattr__"] = partial(_former_attribute, module.__name__)


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _FORMER_MODULES:
            return None
        spec: Any = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:  # a folder that holds only stale bytecode has no loader
            spec = ModuleSpec(name, None, is_package=True)
        spec.loader = _Loader(spec.loader)
        return spec  # type: ignore[no-any-return]


sys.meta_path.insert(0, _Finder())
