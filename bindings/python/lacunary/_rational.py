"""The type of rational functions, and substitution into both types."""

from __future__ import annotations

import ctypes
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, final, overload

from . import _abi, _flint, _symbols, _sympy, _terms
from ._arguments import NO_NAMES, Name, Names
from ._call import compute, compute_handle, query
from ._errors import ForkError
from ._integers import argument, as_fraction, instead_of_float
from ._operands import Operand, is_formula, operand
from ._options import Options, share_error_bound
from ._poly import Poly, wrap
from ._text import encoded
from ._trace import Traced
from ._value import Value

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The gcd of the parts of a fraction of so many bits takes microseconds.
BRIEF_BITS = 4096

# What the operators take.
Scalar: TypeAlias = "RationalFunction | Poly | Fraction | SupportsIndex"


def _operator(
    name: str, *, reflected: bool = False
) -> Callable[[RationalFunction, Scalar], RationalFunction]:
    def method(self: RationalFunction, other: Scalar) -> RationalFunction:
        return combine(name, other, self) if reflected else combine(name, self, other)

    return method


@final
class RationalFunction(Value):
    """An immutable quotient of two polynomials, in lowest terms.

    Each argument is a `Poly`, an integer, a fraction, a `RationalFunction`, or a formula as text
    or of SymPy's or FLINT's. A polynomial over the rationals has a constant denominator.

    >>> r = lc.RationalFunction("x^2 - 1", "2 - 2x^3")
    >>> r
    (-x - 1)/(2*x^2 + 2*x + 2)
    >>> r.denominator, r(1)
    (2*x^2 + 2*x + 2, Fraction(-1, 3))

    The operators and == also take a `Poly`, an integer or a fraction.

    >>> 1 + r**-1
    (-2*x^2 - x - 1)/(x + 1)
    """

    # The attribute is not _handle, by which other modules know a polynomial.
    __slots__ = ("_rational",)
    _rational: _abi.Handle

    def __new__(
        cls, numerator: Operand, denominator: Operand = 1, **options: Unpack[Options]
    ) -> RationalFunction:
        handles, options, fractional = any_operands([numerator, denominator], options)
        function = "lac_rational_divide" if fractional else "lac_rational_new"
        return compute_rational(function, *handles, options=options)

    @property
    def numerator(self) -> Poly:
        """The numerator, over all the variables."""
        return self._parts()[0]

    @property
    def denominator(self) -> Poly:
        """The denominator, over all the variables. Its leading coefficient is positive."""
        return self._parts()[1]

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables."""
        return self.numerator.variables

    def _parts(self) -> tuple[Poly, Poly]:
        top, bottom = _abi.Handle(), _abi.Handle()
        top.symbols = bottom.symbols = self._rational.symbols
        query("lac_rational_parts", top.cell, bottom.cell, self._rational)
        return wrap(top), wrap(bottom)

    def _constant(self) -> Fraction | None:
        """Returns the value, if no variable occurs."""
        parts = self._parts()
        if any(_terms.describe(part._handle).exponent_bits for part in parts):
            return None
        top, bottom = (sum(c for _, c in part.terms()) for part in parts)
        return Fraction(top, bottom)

    def derivative(self, variable: Any, **options: Unpack[Options]) -> RationalFunction:
        """Returns the partial derivative.

        >>> lc.RationalFunction("x", "x + y").derivative("x")
        y/(x^2 + 2*x*y + y^2)
        """
        arguments = self._rational, Name(variable).apart_in(lambda: self.variables, self._rational)
        return pruned(compute_rational("lac_rational_derivative", *arguments, options=options))

    def subs(self, values: Mapping[Any, Operand], **options: Unpack[Options]) -> RationalFunction:
        """Substitutes as `Poly.subs` does. A zero denominator is a `ZeroDivisionError`.

        >>> r = lc.RationalFunction("x", "x + y")
        >>> r.subs({"y": r})
        (x + y)/(x + y + 1)
        """
        names = _names_of(values, self, self._rational)
        return _substitute(self, names, list(values.values()), options)

    @overload
    def __call__(  # type: ignore[overload-overlap]
        self, *point: Fraction | SupportsIndex, **options: Unpack[Options]
    ) -> Fraction: ...

    @overload
    def __call__(self, *point: Scalar, **options: Unpack[Options]) -> RationalFunction: ...

    def __call__(self, *point: Any, **options: Unpack[Options]) -> Any:
        """Evaluates at a number for each variable, or substitutes as `subs` does.

        >>> from fractions import Fraction
        >>> lc.RationalFunction("x", "x + y")(Fraction(1, 2), 2)
        Fraction(1, 5)
        """
        n = len(self.variables)
        if len(point) != n:
            raise TypeError(f"the function has {n} variables, but got {len(point)} arguments")
        if any(isinstance(x, Traced) for x in point):
            return self.numerator(*point) / self.denominator(*point)
        return at_point(self, point, options)

    def to_sympy(self) -> Any:
        """Returns a SymPy expression, in the symbols that the function was computed from.

        >>> lc.RationalFunction("x + 1", "y^2").to_sympy()
        (x + 1)/y**2
        """
        top, bottom = (part.to_sympy() for part in self._parts())
        if bottom == 0:
            raise ZeroDivisionError("the denominator is zero by a relation among its generators")
        return top / bottom

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __eq__(self, other: object) -> bool:
        """Equality ignores the order of the variables, and those that do not occur."""
        if not _is_scalar(other):
            return NotImplemented
        (handle,), _ = rational_operands([other], {})
        for x in _symbols.clashes(self._rational.symbols, handle.symbols):
            if any(part.degree(x) > 0 for part in self._parts()):
                return False  # one of its variables is not the other's, despite the name
        equal = ctypes.c_int()
        compute("lac_rational_equal", equal, self._rational, handle)
        return bool(equal.value)

    def __hash__(self) -> int:
        """It is that of the Poly, the integer or the Fraction which the function equals, if any."""
        if (constant := self._constant()) is not None:
            return hash(constant)
        value = ctypes.c_uint64()
        compute("lac_rational_hash", value, self._rational)
        return value.value

    def __neg__(self) -> RationalFunction:
        return compute_rational("lac_rational_negate", self._rational)

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)

    def __pow__(self, exponent: SupportsIndex) -> RationalFunction:
        n = argument([exponent], "the exponent")
        return compute_rational("lac_rational_power", self._rational, n)

    def _printer(self) -> tuple[str, _abi.Handle]:
        return "lac_rational_format", self._rational

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, self._parts()


def _unpickle(numerator: Poly, denominator: Poly) -> RationalFunction:
    """Stored pickles hold this function's name, module and arguments: none of them may change."""
    try:
        return RationalFunction(numerator, denominator)
    except ForkError:  # it is left to the first use, as for a Poly
        return wrap_rational(_abi.Handle("lac_rational_free"))


def wrap_rational(handle: _abi.Handle) -> RationalFunction:
    r = object.__new__(RationalFunction)
    r._rational = handle
    return r


def compute_rational(
    name: str, *arguments: Any, options: Options | None = None
) -> RationalFunction:
    """Calls a function whose output is a lac_rational, which gets the arguments' symbols."""
    result = _abi.Handle("lac_rational_free")
    result.symbols = _symbols.of_arguments(arguments)
    compute(name, result.cell, *arguments, options=options)
    return wrap_rational(result)


def pruned(result: RationalFunction) -> RationalFunction:
    """Drops the symbols of the variables that a new result does not have."""
    if symbols := result._rational.symbols:
        result._rational.symbols = _symbols.restricted(symbols, result.variables)
    return result


def is_fractional(value: object) -> bool:
    """Whether a value makes a result a RationalFunction. That follows from its type alone."""
    return isinstance(value, RationalFunction) or as_fraction(value) is not None


def _is_scalar(value: object) -> bool:
    return isinstance(value, Poly) or is_fractional(value) or is_integer(value)


def is_integer(value: Any) -> bool:
    try:
        operator.index(value)
    except TypeError:
        return False
    return True


def any_operands(
    values: Sequence[Operand], options: Options, variables: Names = NO_NAMES
) -> tuple[list[_abi.Handle], Options, bool]:
    """Is `operands` for values that may be fractions, and tells whether any is.

    Then each handle is a lac_rational. A formula counts as a fraction unless it is a polynomial
    over the integers, and all else by its type.
    """
    formulas = sum(map(is_formula, values))
    for_formulas, for_call = share_error_bound(options, formulas) if formulas else ({}, options)
    converted = [_any_operand(value, for_formulas, variables) for value in values]
    handles = [x for x in converted if isinstance(x, _abi.Handle)]
    if len(handles) == len(converted):
        return handles, for_call, False
    rationals = [
        x._rational if isinstance(x, RationalFunction) else _over_one(x) for x in converted
    ]
    return rationals, for_call, True


def _any_operand(
    value: Operand, options: Options, variables: Names
) -> _abi.Handle | RationalFunction:
    if isinstance(value, Poly):
        return value._handle
    if isinstance(value, RationalFunction):
        return value
    if type(value) is int:
        return _terms.constant(value)
    if (fraction := as_fraction(value)) is not None:
        return _from_fraction(*fraction)
    if not isinstance(value, (str, bytes)) and is_integer(value):
        return _terms.constant(operator.index(value))
    if _flint.is_over_rationals(value):
        return compute_rational("lac_rational_new", *_flint.cleared(value))
    if not is_formula(value):
        return operand(value, options, variables)
    if isinstance(value, (str, bytes)):
        r = cancel_text(value, variables, options)
    else:
        r = cancel_traced(_sympy.trace(value, None, options), options)
    top, bottom = r._parts()
    info = _terms.describe(bottom._handle)
    return top._handle if (info.exponent_bits, info.coefficient_bits) == (0, 1) else r


def cancel_text(text: str | bytes, names: Names, options: Options) -> RationalFunction:
    data = encoded(text)
    arguments = data, len(data), names, names.count
    return compute_rational("lac_rational_parse", *arguments, options=options)


def cancel_traced(value: Traced, options: Options) -> RationalFunction:
    return compute_rational("lac_cancel", value.struct(), options=options)


def _from_fraction(numerator: int, denominator: int) -> RationalFunction:
    parts = _terms.constant(numerator), _terms.constant(denominator)
    if numerator.bit_length() + denominator.bit_length() > BRIEF_BITS:
        return compute_rational("lac_rational_new", *parts)
    return wrap_rational(_briefly(*parts))


def _over_one(f: _abi.Handle) -> _abi.Handle:
    result = _briefly(f, None)
    result.symbols = f.symbols
    return result


def _briefly(numerator: _abi.Handle, denominator: _abi.Handle | None) -> _abi.Handle:
    """Makes a quotient that takes no time, without the job that would cost more than it does."""
    result = _abi.Handle("lac_rational_free")
    query("lac_rational_new", result.cell, numerator, denominator, None)
    return result


def rational_operands(
    values: Sequence[Operand], options: Options
) -> tuple[list[_abi.Handle], Options]:
    """Is `operands` for a function that takes a lac_rational for each."""
    handles, options, fractional = any_operands(values, options)
    return handles if fractional else list(map(_over_one, handles)), options


def combine(operation: str, left: object, right: object) -> RationalFunction:
    """Applies an operator: add, subtract, multiply or divide."""
    if not (_is_scalar(left) and _is_scalar(right)):
        return NotImplemented  # type: ignore[no-any-return]
    handles, _ = rational_operands([left, right], {})
    return compute_rational(f"lac_rational_{operation}", *handles)


def _names_of(
    values: Mapping[Any, Operand], f: Poly | RationalFunction, outer: _abi.Handle
) -> Names:
    if not isinstance(values, Mapping):
        raise TypeError(f"the values must be a dict from variables, not {type(values).__name__}")
    names = (Name(variable).text for variable in values)
    _symbols.require_apart(outer.symbols, names, lambda: f.variables)
    return Names(list(values))


def subs_in_poly(
    f: Poly, values: Mapping[Any, Operand], options: Options
) -> Poly | RationalFunction:
    names, given = _names_of(values, f, f._handle), list(values.values())
    handles, options, fractional = any_operands(given, options)
    if fractional:
        return _substitute(f, names, list(map(wrap_rational, handles)), options)
    arguments = f._handle, names, _abi.Handles(handles), len(handles)
    return wrap(_terms.pruned(compute_handle("lac_substitute", *arguments, options=options)))


def _substitute(
    f: Poly | RationalFunction, names: Names, values: Sequence[Operand], options: Options
) -> RationalFunction:
    (outer, *handles), options = rational_operands([f, *values], options)
    # Without names all its variables are replaced, so its symbols cannot clash with the values'.
    first = outer.cell if names is NO_NAMES else outer
    arguments = first, names, _abi.Handles(handles), len(handles)
    return pruned(compute_rational("lac_rational_substitute", *arguments, options=options))


def at_point(
    f: Poly | RationalFunction, point: Sequence[Any], options: Options
) -> Fraction | RationalFunction | None:
    """Returns f at a value for each variable: a Fraction if all are numbers."""
    for x in point:
        if not _is_scalar(x):
            raise TypeError(
                f"a coordinate must be an integer or a fraction, not {type(x).__name__}"
                + instead_of_float(x)
            )
    value = _substitute(f, NO_NAMES, point, options)
    if any(isinstance(x, (Poly, RationalFunction)) for x in point):
        return value
    return value._constant()
