"""An import hook that serves released names from the tables in `moved`.

An old path gives the very module that has taken its place. Nothing is imported until it is used.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pkgutil import iter_modules, resolve_name
from types import ModuleType
from typing import Any

from app.compat import moved

_TABLES = [vars(import_module(f"{moved.__name__}.{m.name}")) for m in iter_modules(moved.__path__)]

MODULES: dict[str, str] = {
    old: new for table in _TABLES for old, new in table.get("MODULES", {}).items()
}


def _became_a_package(module: str) -> bool:
    return MODULES.get(module, "").startswith(f"{module}.")


def _present(module: str) -> str:
    """A module may have moved more than once."""
    while module in MODULES and not _became_a_package(module):
        module = MODULES[module]
    return module


NAMES: dict[str, dict[str, str]] = {}
_MEMBERS: dict[str, dict[str, str]] = {}
_DECORATORS: dict[str, dict[str, str]] = {}
for _table in _TABLES:
    for _module, _names in _table.get("NAMES", {}).items():
        NAMES.setdefault(_present(_module), {}).update(_names)
    for _title, _merged in (("MEMBERS", _MEMBERS), ("DECORATORS", _DECORATORS)):
        for _old, _new in _table.get(_title, {}).items():
            _module, _member = _old.split(":")
            _merged.setdefault(_present(_module), {})[_member] = _new
# `from old_package import module` looks in the package that took the old one's place.
for _old in MODULES:
    _package, _, _name = _old.rpartition(".")
    if _present(_package) != _package:
        NAMES.setdefault(_present(_package), {}).setdefault(_name, f"{_present(_old)}:")


class _LazyMember:
    """A descriptor that passes on to the function or property at `path`."""

    def __init__(self, path: str) -> None:
        self._path = path

    def __get__(self, instance: object, owner: type) -> Any:
        return resolve_name(self._path).__get__(instance, owner)


def _add_old_names(module: ModuleType) -> None:
    """A module that became a package of the same name passes on to one module inside it."""
    names, inner = NAMES.get(module.__name__, {}), MODULES.get(module.__name__)

    def find(name: str) -> Any:
        home = names.get(name, inner)
        if home is None or name.startswith("__") or _is_submodule(module, name):
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return resolve_name(home if ":" in home else f"{home}:{name}")

    if names or inner:
        vars(module)["__getattr__"] = find
    for member, path in _MEMBERS.get(module.__name__, {}).items():
        owner, name = member.split(".")
        setattr(getattr(module, owner), name, _LazyMember(path))
    for name, path in _DECORATORS.get(module.__name__, {}).items():
        _decorate(module, name, resolve_name(path))


def _decorate(module: ModuleType, name: str, decorator: Callable[[Any], Any]) -> None:
    """Also where the module's own tables hold the function, or pickle would not find it."""
    plain, names = getattr(module, name), vars(module)
    decorated = decorator(plain)
    for table in (names, *(one for one in names.values() if isinstance(one, dict))):
        table.update({key: decorated for key, value in table.items() if value is plain})


def _is_submodule(package: ModuleType, name: str) -> bool:
    path = vars(package).get("__path__")
    return bool(path and PathFinder.find_spec(f"{package.__name__}.{name}", path))


class _OldPath(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


class _WithOldNames(Loader):
    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        _add_old_names(module)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES and not _became_a_package(name):
            return ModuleSpec(name, _OldPath())
        if not any(name in table for table in (MODULES, NAMES, _MEMBERS, _DECORATORS)):
            return None
        if (spec := PathFinder.find_spec(name, path)) and spec.loader:
            spec.loader = _WithOldNames(spec.loader)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
