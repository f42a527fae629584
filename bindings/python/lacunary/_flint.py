"""Conversion from and to python-flint. Both go in small steps, between which Ctrl-C is seen."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from typing import Any

from . import _abi, _terms
from ._arguments import Names, comes_from, require

# The end of an error that refuses a fraction where only polynomials over the integers will do.
FOR_FRACTIONS = "cancel gives a RationalFunction, which has + - * / and a numerator"


def _flint() -> Any:
    return require("flint", "python-flint", "conversion from or to FLINT")


def from_flint(f: Any) -> _abi.Handle:
    flint = _flint()
    if isinstance(f, flint.fmpz_mpoly):
        terms = ((f.monomial(i), f.coefficient(i)) for i in range(len(f)))
        return _terms.from_terms(terms, Names(f.context().names()))
    if isinstance(f, flint.fmpz_poly):
        return _terms.from_terms((((e,), c) for e in range(len(f)) if (c := f[e])), Names(1))
    if isinstance(f, flint.fmpz):
        return _terms.constant(int(f))
    advice = "; cancel takes it" if is_over_rationals(f) or isinstance(f, flint.fmpq) else ""
    raise TypeError(
        f"expected an fmpz_mpoly or an fmpz_poly, over the integers, not {type(f).__name__}{advice}"
    )


def is_over_rationals(value: object) -> bool:
    return type(value).__name__ in ("fmpq_mpoly", "fmpq_poly") and comes_from(value, "flint")


def cleared(f: Any) -> tuple[_abi.Handle, _abi.Handle]:
    """Returns the numerator and the denominator of a polynomial over the rationals."""
    if isinstance(f, _flint().fmpq_poly):
        return from_flint(f.numer()), from_flint(f.denom())
    coefficients = f.coeffs()
    multiple = math.lcm(*{int(c.q) for c in coefficients})
    terms = ((f.monomial(i), (c * multiple).p) for i, c in enumerate(coefficients))
    return _terms.from_terms(terms, Names(f.context().names())), _terms.constant(multiple)


def over_integers(f: Any) -> _abi.Handle:
    """Converts a polynomial over the rationals whose coefficients are all integers."""
    numerator, denominator = cleared(f)
    if _terms.describe(denominator).coefficient_bits > 1:
        raise TypeError(
            f"the {type(f).__name__} has a coefficient that is no integer; {FOR_FRACTIONS}"
        )
    return numerator


def to_flint(handle: _abi.Handle, names: Sequence[str], context: Any) -> Any:
    if context is None:
        for name in names:
            if not name.isascii():
                raise ValueError(f"python-flint takes only ASCII names, and not {name}")
        context = _flint().fmpz_mpoly_ctx.get(tuple(names), "lex")
    parts = [context.from_dict(dict(part)) for part in _terms.to_terms(handle)]
    return _terms.fold(operator.add, parts or [context.from_dict({})])
