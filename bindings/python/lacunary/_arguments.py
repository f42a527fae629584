"""Checks of arguments that would not reach the library intact, and optional imports."""

from __future__ import annotations

import ctypes
import functools
import importlib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, SupportsIndex, TypeAlias

from . import _symbols
from ._integers import integer

Variables: TypeAlias = SupportsIndex | str | Iterable[Any]
Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

_STRINGS = ctypes.POINTER(ctypes.c_char_p)

# A comma separates names unless it stands between brackets, as in x[1,2].
_NAME = re.compile(r"(?:\[[^\]]*\]|\([^)]*\)|[^\s,])+")


def at_least(least: int, value: Any, what: str, cap: int = 2**63 - 1) -> int:
    """Checks a count, and brings it down to the largest that its C type holds."""
    number = integer(value, what)
    if number < least:
        raise ValueError(f"{what} must be at least {least}")
    return min(number, cap)


def _c_string(data: bytes, what: str) -> bytes:
    if 0 in data:
        raise ValueError(f"{what} holds a null character")
    return data


def c_path(path: Path) -> bytes:
    return _c_string(os.fsencode(path), "the path")


class Name:
    """One variable, as an argument: a name, or a generator of ours, SymPy's or FLINT's."""

    def __init__(self, variable: Any) -> None:
        if variable is None or isinstance(variable, (bytes, int, float)):
            raise TypeError(f"a variable's name must be a str, not {type(variable).__name__}")
        self.text = str(variable)
        self.symbols = _symbols.NO_SYMBOLS
        if hasattr(variable, "_handle"):
            self.symbols = _symbols.restricted(variable._handle.symbols, [self.text])
        elif not isinstance(variable, str) and comes_from(variable, "sympy"):
            symbol = variable.as_expr() if hasattr(variable, "as_expr") else variable
            self.text = _symbols.name_of(symbol)
            self.symbols = _symbols.table_of(symbol)
        self._as_parameter_ = _c_string(self.text.encode(), "a variable's name")

    def apart_in(self, variables: Callable[[], Iterable[str]], *handles: object) -> Name:
        """Returns the name, unless it stands inside a generator of these operands."""
        _symbols.require_apart(_symbols.of_arguments([*handles, self]), [self.text], variables)
        return self


class Names:
    """A list of variables, as the argument `names`. It is NULL if only their count is given."""

    def __init__(self, variables: Variables) -> None:
        if isinstance(variables, str):
            variables = _NAME.findall(variables)
        elif getattr(variables, "is_symbol", False) or _is_generator(variables):
            variables = [variables]
        if isinstance(variables, (set, frozenset)):
            raise TypeError("the variables need an order, which a set lacks")
        self.pointer = _STRINGS()
        self.symbols = _symbols.NO_SYMBOLS
        if isinstance(variables, Iterable):
            names = [Name(variable) for variable in variables]
            self.count = len(names)
            array = (ctypes.c_char_p * self.count)(*(name._as_parameter_ for name in names))
            self.pointer = ctypes.cast(array, _STRINGS)
            self.symbols = _symbols.of_arguments(names)
        else:
            self.count = at_least(0, variables, "the number of variables")
        self._as_parameter_ = self.pointer


def _is_generator(value: Any) -> bool:
    """Whether a value is an expression of SymPy's, and no count or list of them."""
    is_expression = hasattr(value, "as_base_exp") and not isinstance(value, Iterable)
    return is_expression and not value.is_Number


NO_NAMES = Names(0)


def is_unordered(kind: type) -> bool:
    """Whether iterating over such a value gives no list: a set has no order, a dict gives keys."""
    return issubclass(kind, (set, frozenset, Mapping))


def require(module: str, package: str, purpose: str) -> Any:
    """Imports an optional dependency."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"{purpose} needs {package}: run `pip install {package}`") from error


def comes_from(value: object, package: str) -> bool:
    """Whether a value is of a type of that package's, which need not be installed."""
    return package in _packages_of(type(value).__mro__)


@functools.lru_cache(maxsize=256)
def _packages_of(kinds: tuple[type, ...]) -> frozenset[str]:
    return frozenset(kind.__module__.partition(".")[0] for kind in kinds)
