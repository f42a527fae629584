"""The polynomial type."""

from __future__ import annotations

import ctypes
import operator
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Any, Protocol, SupportsIndex, cast, final, overload

from . import _abi, _flint, _symbols, _sympy, _terms, _trace
from ._arguments import Name, Names, Variables
from ._call import compute, compute_handle, query
from ._errors import ForkError
from ._integers import Packed, argument, as_fraction, optional, take
from ._text import given_names, parse
from ._value import Value

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options
    from ._rational import RationalFunction


class _Operator(Protocol):
    """The type of a bound operator of Poly."""

    @overload
    def __call__(self, other: Poly | SupportsIndex, /) -> Poly: ...

    @overload
    def __call__(self, other: Fraction, /) -> RationalFunction: ...


def _operator(name: str, *, reflected: bool = False) -> _Operator:
    def method(self: Poly, other: object) -> Any:
        if (handle := _operand(other)) is not None:
            f, g = (handle, self._handle) if reflected else (self._handle, handle)
            return wrap(compute_handle(f"lac_{name}", f, g))
        from . import _rational  # it builds on this module

        left, right = (other, self) if reflected else (self, other)
        return _rational.combine(name, left, right)

    return cast(_Operator, method)


@final
class Poly(Value):
    """An immutable polynomial over the integers, in named variables.

    `terms` is a dict from tuples of exponents to coefficients, or such pairs, of which equal
    monomials are added. It may also be an integer, or a `Poly` to put over other variables.
    `variables` is a list of names, a string of them, or a count, which stands for x or x1, x2, ...

    >>> f = lc.Poly({(2, 1): 3, (0, 0): -7}, ["x", "y"])
    >>> f
    3*x^2*y - 7
    >>> len(f), f.variables, f(2, 5)
    (2, ('x', 'y'), 53)

    Operands are matched by their variables' names, and may be integers. Division is exact. With a
    fraction the result is a `RationalFunction`.

    >>> (f + 7) / lc.Poly.parse("3 x") - lc.Poly.parse("z") ** 2
    x*y - z^2
    """

    __slots__ = ("_handle",)
    _handle: _abi.Handle

    def __new__(
        cls,
        terms: Mapping[Any, Any] | Iterable[tuple[Any, Any]] | Poly | SupportsIndex,
        variables: Variables,
    ) -> Poly:
        names = Names(variables)
        if isinstance(terms, (str, bytes)):
            raise TypeError("the terms must be a dict; Poly.parse reads text")
        if isinstance(terms, Iterable):
            pairs = terms.items() if isinstance(terms, Mapping) else terms
            return wrap(_terms.from_terms(pairs, names))
        if (handle := _operand(terms)) is None:
            raise TypeError(f"the terms must be a dict, not {type(terms).__name__}")
        return wrap(_terms.embed(handle, names))

    @staticmethod
    def parse(
        text: str | bytes, variables: Variables | None = None, **options: Unpack[Options]
    ) -> Poly:
        """Reads a polynomial as people and algebra systems write it. Text is never run as code.

        By default the variables are those in the text, in natural order.

        >>> lc.Poly.parse("2(x10 + 1) x2**3").variables
        ('x2', 'x10')
        >>> lc.Poly.parse("3x2y", short_form=True)
        3*x^2*y
        """
        return wrap(parse(text, given_names(variables), options))

    @staticmethod
    def from_sympy(
        expression: Any, variables: Variables | None = None, **options: Unpack[Options]
    ) -> Poly:
        """Expands a SymPy expression or polynomial. The result remembers its symbols.

        >>> from sympy.abc import x, y
        >>> lc.Poly.from_sympy((x**2 - y**2) / (x + y))
        x - y
        """
        return wrap(_sympy.from_sympy(expression, variables, options))

    @staticmethod
    def from_flint(polynomial: Any) -> Poly:
        """Converts an fmpz_mpoly of python-flint, or an fmpz_poly in x.

        >>> import flint
        >>> lc.Poly.from_flint(flint.fmpz_poly([1, 0, 5]))
        5*x^2 + 1
        """
        return wrap(_flint.from_flint(polynomial))

    def to_sympy(self) -> Any:
        """Returns a SymPy expression, in the symbols that the polynomial was computed from.

        SymPy's Poly is dense, and could not hold large exponents.

        >>> lc.Poly.parse("x^(10^20) - 2 y").to_sympy()
        x**100000000000000000000 - 2*y
        """
        return _sympy.to_sympy(self.terms(), self._handle)

    def to_flint(self, context: Any = None) -> Any:
        """Returns an fmpz_mpoly: by default over the same variables, in lexicographic order.

        >>> lc.Poly.parse("x^2 - 2 x y + y^2").to_flint().factor()
        (1, [(x - y, 2)])
        """
        f = self if context is None else Poly(self, context.names())
        return _flint.to_flint(f._handle, f.variables, context)

    def to_dict(self) -> dict[tuple[int, ...], int]:
        """Returns the coefficients by their exponents, in descending lexicographic order.

        >>> lc.Poly.parse("5 - x y^2").to_dict()
        {(1, 2): -1, (0, 0): 5}
        """
        terms: dict[tuple[int, ...], int] = {}
        for part in _terms.to_terms(self._handle):
            terms.update(part)
        return terms

    def terms(self) -> Iterator[tuple[tuple[int, ...], int]]:
        """Iterates over the items of `to_dict`, without holding them all.

        >>> next(lc.Poly.parse("5 - x y^2").terms())
        ((1, 2), -1)
        """
        return chain.from_iterable(_terms.to_terms(self._handle))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of the exponents."""
        return _terms.names_of(self._handle)

    def coefficient(self, exponents: Iterable[SupportsIndex] | SupportsIndex) -> int:
        """Returns the coefficient of one monomial.

        >>> lc.Poly.parse("(x + y)^4").coefficient((2, 2))
        6
        """
        flat = _terms.flat_exponents([exponents], _terms.describe(self._handle).variables)
        output = _abi.Integers()
        query("lac_poly_coefficient", output, self._handle, argument(flat, "an exponent"))
        return take(output).unpack()[0]

    def degrees(self) -> tuple[int, ...]:
        """Returns the degree in each variable. For the zero polynomial they are -1.

        >>> lc.Poly.parse("x^3 y + y^2").degrees()
        (3, 2)
        """
        output = _abi.Integers()
        query("lac_poly_degrees", output, self._handle)
        return tuple(take(output).unpack())

    def degree(self, variable: Any = None) -> int:
        """Returns the total degree, or that in one variable. For the zero polynomial it is -1.

        >>> f = lc.Poly.parse("x^3 y + y^2")
        >>> f.degree(), f.degree("y")
        (4, 2)
        """
        if variable is not None:
            name, names = Name(variable), self.variables
            if name.text not in names:
                raise ValueError(f"the polynomial has no variable {name.text}")
            _symbols.of_arguments([self._handle, name])  # refuses two symbols with one name
            return self.degrees()[names.index(name.text)]
        output = _abi.Integers()
        compute("lac_poly_total_degree", output, self._handle)
        return take(output).unpack()[0]

    def content(self, **options: Unpack[Options]) -> int:
        """Returns the greatest common divisor of the coefficients, or 0 if there are none.

        >>> lc.Poly.parse("-6x - 9").content()
        3
        """
        output = _abi.Integers()
        compute("lac_content", output, self._handle, options=options)
        return take(output).unpack()[0]

    def derivative(self, variable: Any, **options: Unpack[Options]) -> Poly:
        """Returns the partial derivative.

        >>> lc.Poly.parse("x^3 y + y^2").derivative("x")
        3*x^2*y
        """
        name = Name(variable).apart_in(lambda: self.variables, self._handle)
        result = compute_handle("lac_derivative", self._handle, name, options=options)
        return wrap(_terms.pruned(result))

    def collect(self, variable: Any, **options: Unpack[Options]) -> dict[int, Poly]:
        """Returns the coefficient of each power of a variable that occurs, the highest first.

        >>> lc.Poly.parse("x^3 y + x^3 + y^2").collect("x")
        {3: y + 1, 0: y^2}
        """
        name = Name(variable).apart_in(lambda: self.variables, self._handle)
        powers, items = _abi.Integers(), _abi.Handle("lac_list_free")
        compute("lac_collect", powers, items.cell, self._handle, name, options=options)
        coefficients = {}
        for i, power in enumerate(take(powers).unpack()):
            item = _abi.Handle()
            item.symbols = self._handle.symbols
            query("lac_list_poly", item.cell, items, i)
            coefficients[power] = wrap(item)
        return coefficients

    @overload
    def subs(
        self, values: Mapping[Any, Poly | SupportsIndex], **options: Unpack[Options]
    ) -> Poly: ...

    @overload
    def subs(  # for text, no type tells which
        self, values: Mapping[Any, Poly | SupportsIndex | str], **options: Unpack[Options]
    ) -> Any: ...

    @overload
    def subs(
        self, values: Mapping[Any, Any], **options: Unpack[Options]
    ) -> Poly | RationalFunction: ...

    def subs(self, values: Mapping[Any, Any], **options: Unpack[Options]) -> Any:
        """Puts values in for some variables, all at once. Those stay in the result's list.

        The result is a `RationalFunction` if a value has a type of fractions, or is a formula that
        is no polynomial over the integers.

        >>> from fractions import Fraction
        >>> f = lc.Poly.parse("x^2 + y")
        >>> f.subs({"x": "y + 1", "y": 2}), f.subs({"x": Fraction(1, 2)})
        (y^2 + 2*y + 3, (4*y + 1)/4)
        """
        from . import _rational  # it builds on this module

        return _rational.subs_in_poly(self, values, options)

    @overload
    def __call__(  # type: ignore[overload-overlap]
        self,
        *point: SupportsIndex,
        modulus: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> int: ...

    @overload
    def __call__(  # type: ignore[overload-overlap]
        self, *point: Fraction | SupportsIndex, **options: Unpack[Options]
    ) -> Fraction: ...

    @overload
    def __call__(  # type: ignore[overload-overlap]
        self, *point: Poly | SupportsIndex, **options: Unpack[Options]
    ) -> Poly: ...

    @overload
    def __call__(
        self, *point: RationalFunction | Poly | Fraction | SupportsIndex, **options: Unpack[Options]
    ) -> RationalFunction: ...

    def __call__(
        self, *point: Any, modulus: SupportsIndex | None = None, **options: Unpack[Options]
    ) -> Any:
        """Evaluates at a number for each variable, or substitutes polynomials.

        Fractions give a `Fraction`. Beside polynomials they give a `RationalFunction`, as those do.

        >>> f = lc.Poly.parse("x^2 - y")
        >>> f(3, 10), f(3, 10, modulus=7)
        (-1, 6)
        >>> f(lc.Poly.parse("t + 1"), 1)
        t^2 + 2*t
        """
        n = _terms.describe(self._handle).variables
        if len(point) != n:
            raise TypeError(f"the polynomial has {n} variables, but got {len(point)} arguments")
        if not all(type(x) is int for x in point):
            from . import _rational  # it builds on this module

            traced = any(isinstance(x, _trace.Traced) for x in point)
            fractional = any(map(_rational.is_fractional, point))
            if traced or fractional or any(isinstance(x, Poly) for x in point):
                if modulus is not None:
                    raise TypeError("a modulus needs a point of integers")
                if fractional and not traced:
                    return _rational.at_point(self, point, options)
                value = _trace.substitute(self._handle, point)
                return value if traced else wrap(value.expand(options))
        output = _abi.Integers()
        at = argument(point, "a coordinate")
        m = optional(modulus, "the modulus")
        compute("lac_evaluate", output, self._handle, at, m, options=options)
        return take(output).unpack()[0]

    def __len__(self) -> int:
        """The number of terms. So a polynomial is true unless it is zero."""
        return int(_terms.describe(self._handle).terms)

    def __eq__(self, other: object) -> bool:
        """Equality ignores the order of the variables, and those that do not occur."""
        if (fraction := as_fraction(other)) is not None:
            return fraction[1] == 1 and self == fraction[0]
        if (handle := _operand(other)) is None:
            return NotImplemented
        if any(self.degree(x) > 0 for x in _symbols.clashes(self._handle.symbols, handle.symbols)):
            return False  # one of its variables is not the other's, despite the name
        equal = ctypes.c_int()
        compute("lac_equal", equal, self._handle, handle)
        return bool(equal.value)

    def __hash__(self) -> int:
        if _terms.describe(self._handle).exponent_bits == 0:
            return hash(sum(c for _, c in self.terms()))  # that of the integer which it equals
        value = ctypes.c_uint64()
        compute("lac_hash", value, self._handle)
        return value.value

    def __neg__(self) -> Poly:
        return wrap(compute_handle("lac_negate", self._handle))

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)

    def __pow__(self, exponent: SupportsIndex) -> Poly:
        n = argument([exponent], "the exponent")
        return wrap(compute_handle("lac_power", self._handle, n))

    def _printer(self) -> tuple[str, _abi.Handle]:
        return "lac_format", self._handle

    def __reduce__(self) -> tuple[Any, ...]:
        coefficients, exponents = _terms.to_packed(self._handle, 0, len(self))
        arguments = self.variables, tuple(coefficients), tuple(exponents)
        if symbols := self._handle.symbols:
            return _unpickle, (*arguments, dict(symbols))
        return _unpickle, arguments


def _unpickle(
    variables: tuple[str, ...],
    coefficients: Any,
    exponents: Any,
    symbols: _symbols.Symbols = _symbols.NO_SYMBOLS,
) -> Poly:
    """Stored pickles hold this function's name, module and arguments: none of them may change."""
    try:
        names = Names(variables)
        names.symbols = symbols
        return wrap(_terms.from_packed(names, Packed(*coefficients), Packed(*exponents)))
    except ForkError:
        # A pool's worker dies of an error in unpickling its task, and the pool then waits for ever.
        # So the error is left to the first use.
        return wrap(_abi.Handle())


def wrap(handle: _abi.Handle) -> Poly:
    f = object.__new__(Poly)
    f._handle = handle
    return f


def _operand(value: Any) -> _abi.Handle | None:
    """Returns the handle of a Poly or an integer, and None for anything else."""
    if isinstance(value, Poly):
        return value._handle
    try:
        n = operator.index(value)
    except TypeError:
        return None
    return _terms.constant(n)


def gens(variables: Variables) -> tuple[Poly, ...]:
    """Returns the variables as polynomials, each over the whole list.

    >>> x, y = lc.gens("x y")
    >>> (y + x) ** 2
    x^2 + 2*x*y + y^2
    """
    names = Names(variables)
    alone = [Poly({(1,): 1}, [name]) for name in _terms.checked_names(names)]
    return tuple(wrap(_terms.embed(x._handle, names)) for x in alone)
