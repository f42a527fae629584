"""All that a function takes in place of a Poly."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any, TypeAlias

from . import _abi, _flint, _sympy, _terms
from ._arguments import NO_NAMES, Names, comes_from
from ._flint import FOR_FRACTIONS
from ._integers import as_fraction, instead_of_float
from ._options import Options, share_error_bound
from ._poly import Poly
from ._text import parse
from ._value import Value

# A Poly, an integer, text, or a polynomial of SymPy's or FLINT's.
Operand: TypeAlias = Any


def operands(
    values: Sequence[Operand], options: Options, variables: Names = NO_NAMES
) -> tuple[list[_abi.Handle], Options]:
    """Converts the operands of a call, and returns them with the options that are left for it.

    `variables` are those allowed in text.
    """
    formulas = sum(map(is_formula, values))
    for_formulas, for_call = share_error_bound(options, formulas) if formulas else ({}, options)
    return [operand(value, for_formulas, variables) for value in values], for_call


def is_formula(value: Operand) -> bool:
    """Whether an operand must be expanded, which is a randomized computation of its own."""
    if isinstance(value, (Value, int)):
        return False
    return isinstance(value, (str, bytes)) or comes_from(value, "sympy")


def operand(value: Operand, options: Options, variables: Names) -> _abi.Handle:
    if isinstance(value, Poly):
        return value._handle
    if isinstance(value, (str, bytes)):
        return parse(value, variables, options)
    if comes_from(value, "sympy"):
        return _sympy.from_sympy(value, None, options)
    if _flint.is_over_rationals(value):
        return _flint.over_integers(value)
    if isinstance(value, Value) or as_fraction(value) is not None:
        raise TypeError(
            f"expected a Poly, text or an integer, not {type(value).__name__}; {FOR_FRACTIONS}"
        )
    if comes_from(value, "flint"):
        return _flint.from_flint(value)
    try:
        n = operator.index(value)
    except TypeError:
        raise TypeError(
            f"expected a Poly, text or an integer, not {type(value).__name__}"
            + instead_of_float(value)
        ) from None
    return _terms.constant(n)
