"""Formulas: text, files, SymPy expressions, functions, determinants and resultants."""

from __future__ import annotations

import inspect
import operator
from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import compress, repeat
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _abi, _rational, _sympy, _terms
from ._arguments import Name, Names, Path, Variables, c_path, comes_from, is_unordered
from ._call import compute_handle
from ._integers import as_fraction
from ._operands import Operand, operands
from ._options import Options, c_options, share_error_bound
from ._poly import Poly, wrap
from ._rational import RationalFunction, any_operands, compute_rational
from ._statements import parse_matrix
from ._text import given_names, parse
from ._trace import Program, Traced

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A RationalFunction if an operand is a fraction, and else a Poly. For text, no type tells which.
Eliminant: TypeAlias = Any

# The commonest entry of a matrix is looked for in about so many rows.
SAMPLED_ROWS = 4


def expand(formula: Any, variables: Variables | None = None, **options: Unpack[Options]) -> Poly:
    """Expands a formula, at a cost that follows the answer and not the intermediate results.

    The formula is text, a SymPy expression, or a function with an argument for each variable.

    >>> lc.expand("(x + 1)^2 - 2x")
    x^2 + 1
    >>> lc.expand(lambda a, b: (a**3 - b**3) / (a - b))
    a^2 + a*b + b^2

    A function is called once, to trace its arithmetic. It may use + - * / **, integers, fractions
    and polynomials, and must not branch on a value. Its arguments' names are the default variables.
    """
    if isinstance(formula, (str, bytes)):
        return wrap(parse(formula, given_names(variables), options))
    if comes_from(formula, "sympy"):
        return wrap(_sympy.from_sympy(formula, variables, options))
    if _is_function(formula):
        c_options(options)
        return wrap(_trace(formula, variables).expand(options))
    if isinstance(formula, RationalFunction):
        formula = formula.numerator / formula.denominator
    (handle,), options = operands([formula], options)
    names = Names(_terms.names_of(handle) if variables is None else variables)
    return wrap(_terms.embed(handle, names, options))


def cancel(
    formula: Any, variables: Variables | None = None, **options: Unpack[Options]
) -> RationalFunction:
    """Takes any formula to lowest terms. It is given as for `expand`, and may have negative powers.

    >>> lc.cancel("1/(x - 1) - 1/(x + 1)")
    2/(x^2 - 1)
    >>> lc.cancel(lambda x, y: x / 2 + y**-1)
    (x*y + 2)/(2*y)
    """
    if isinstance(formula, (str, bytes)):
        return _rational.cancel_text(formula, given_names(variables), options)
    if comes_from(formula, "sympy"):
        return _rational.cancel_traced(_sympy.trace(formula, variables, options), options)
    if _is_function(formula):
        c_options(options)
        return _rational.cancel_traced(_trace(formula, variables), options)
    value = RationalFunction(formula, **options)
    if variables is None:
        return value
    names = Names(variables)
    parts = (_terms.embed(part._handle, names, options) for part in value._parts())
    return compute_rational("lac_rational_new", *parts, options=options)


def _is_function(formula: object) -> bool:
    is_value = isinstance(formula, (Poly, RationalFunction)) or comes_from(formula, "flint")
    return callable(formula) and not is_value


def _trace(function: Callable[..., Any], variables: Variables | None) -> Traced:
    names = Names(_argument_names(function) if variables is None else variables)
    _terms.checked_names(names)  # before the function runs
    program = Program(names)
    return program.value(function(*program.variables()), "the function's result")


def _argument_names(function: Callable[..., Any]) -> list[str]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        parameters = None
    if parameters is None or any(p.kind is p.VAR_POSITIONAL for p in parameters):
        raise TypeError("the function's arguments do not tell the variables; pass `variables`")
    return [p.name for p in parameters if p.kind < p.VAR_POSITIONAL and p.default is p.empty]


def read(path: Path, variables: Variables | None = None, **options: Unpack[Options]) -> Poly:
    r"""Parses a file in UTF-8 or UTF-16, as `Poly.parse` does text.

    >>> import pathlib
    >>> _ = pathlib.Path("f.txt").write_text("f = x^2\n  - 1;\n")
    >>> lc.read("f.txt")
    x^2 - 1
    """
    names = given_names(variables)
    return wrap(compute_handle("lac_read", c_path(path), names, names.count, options=options))


def determinant(
    rows: Iterable[Iterable[Operand]] | str | bytes,
    variables: Variables | None = None,
    **options: Unpack[Options],
) -> Eliminant:
    """Returns the determinant of a square matrix of polynomials, formulas or numbers.

    The matrix is a list of rows, one text, or one of NumPy's, SymPy's or FLINT's. The result is a
    `Poly`, or a `RationalFunction` if an entry is a fraction.

    >>> lc.determinant([["x", 2], [3, "y + 1"]])
    x*y + x - 6
    >>> lc.determinant("{{1/x, 1}, {1/2, y}}")
    (-x + 2*y)/(2*x)
    """
    names = given_names(variables)
    if isinstance(rows, (str, bytes)):
        for_text, options = share_error_bound(options, 1)
        rows = parse_matrix(rows, names, for_text)
    matrix = _square_matrix(rows)
    distinct, places = _distinct_entries(matrix)
    entries, options, fractional = any_operands(distinct, options, names)
    arguments = _abi.Handles(entries, places, len(matrix) ** 2), len(matrix), names, names.count
    return _eliminate("determinant", arguments, options, fractional=fractional)


def _eliminate(
    operation: str, arguments: tuple[Any, ...], options: Options, *, fractional: bool
) -> Eliminant:
    if fractional:
        result = compute_rational(f"lac_rational_{operation}", *arguments, options=options)
        return _rational.pruned(result)
    return wrap(_terms.pruned(compute_handle(f"lac_{operation}", *arguments, options=options)))


def _distinct_entries(matrix: list[list[Operand]]) -> tuple[list[Operand], dict[int, int]]:
    """Returns the entries without repeats, which a large matrix is full of, and each place's index.

    Places count row after row. Those that are left out hold the last entry: the commonest object,
    which in a sparse matrix is zero. Python's own loops pass it by.
    """
    order = len(matrix)
    if order == 0:
        return [], {}
    sample = [x for row in matrix[:: 1 + order // SAMPLED_ROWS] for x in row]
    [(address, _)] = Counter(map(id, sample)).most_common(1)
    commonest = next(x for x in sample if id(x) == address)
    indices: dict[object, int] = {}
    entries: list[Operand] = []
    places = {}
    columns = list(range(order))  # a range would make its integers anew for each row
    for i, row in enumerate(matrix):
        for j in compress(columns, map(operator.is_not, row, repeat(commonest))):
            index = indices.setdefault(_key(row[j]), len(entries))
            if index == len(entries):
                entries.append(row[j])
            places[i * order + j] = index
    return [*entries, commonest], places


def _key(entry: Operand) -> object:
    """Numbers and text go by value. Polynomials may be equal and have different variables."""
    kind = type(entry)
    if kind is int or kind is str:
        return entry
    if kind is Poly or kind is RationalFunction:
        return (id(entry),)
    if kind is Fraction:  # as below, but sooner
        return entry.as_integer_ratio()
    if _rational.is_integer(entry):
        return operator.index(entry)
    return as_fraction(entry) or (id(entry),)


def _square_matrix(rows: Any) -> list[list[Operand]]:
    if is_unordered(type(rows)):
        raise TypeError(f"the matrix must be a list of rows, not a {type(rows).__name__}")
    if comes_from(rows, "sympy") and hasattr(rows, "to_list"):  # a DomainMatrix
        rows = rows.to_list()
    matrix = [_row(row) for row in (rows.tolist() if hasattr(rows, "tolist") else rows)]
    lengths = [len(row) for row in matrix]
    if not matrix:  # only its shape tells whether it has columns
        lengths = list(getattr(rows, "shape", ())[1:])
    for length in lengths:
        if length != len(matrix):
            raise ValueError(
                f"the matrix is not square: it has {len(matrix)} rows and {length} columns"
            )
    return matrix


def _row(row: object) -> list[Operand]:
    if isinstance(row, (str, bytes)) or is_unordered(type(row)) or not isinstance(row, Iterable):
        raise TypeError(f"a row must be a list of entries, not {type(row).__name__}")
    return row if type(row) is list else list(row)


def resultant(f: Operand, g: Operand, variable: Any, **options: Unpack[Options]) -> Eliminant:
    """Returns the resultant. The eliminated variable stays in the list, with exponent 0.

    The coefficients may be fractions in the other variables, and give a `RationalFunction`.

    >>> lc.resultant("x^2 + y^2 - 1", "x - z", "x")
    y^2 + z^2 - 1
    """
    handles, options, fractional = any_operands([f, g], options)
    name = Name(variable).apart_in(lambda: _variables(handles, fractional), *handles)
    arguments = *(_at_true_degree(x, name, fractional=fractional) for x in handles), name
    return _eliminate("resultant", arguments, options, fractional=fractional)


def discriminant(f: Operand, variable: Any, **options: Unpack[Options]) -> Eliminant:
    """Returns the discriminant. The operand and the result are as for `resultant`.

    >>> lc.discriminant("a x^2 + b x + c", "x")
    -4*a*c + b^2
    """
    (handle,), options, fractional = any_operands([f], options)
    name = Name(variable).apart_in(lambda: _variables([handle], fractional), handle)
    arguments = _at_true_degree(handle, name, fractional=fractional), name
    return _eliminate("discriminant", arguments, options, fractional=fractional)


def _variables(handles: Iterable[_abi.Handle], fractional: bool) -> list[str]:
    """Lists the variables of all operands."""
    wrapped = (_rational.wrap_rational(x) if fractional else wrap(x) for x in handles)
    return [name for f in wrapped for name in f.variables]


def _at_true_degree(handle: _abi.Handle, name: Name, *, fractional: bool) -> _abi.Handle:
    """Drops the leading coefficients that vanish by a relation among SymPy's generators.

    Resultants and discriminants depend on the degree, which (I² + 1)·x² + x would overstate.
    """
    if not _sympy.has_relations(handle.symbols):
        return handle
    if fractional:
        top, bottom = _rational.wrap_rational(handle)._parts()
        top_handle = _at_true_degree(top._handle, name, fractional=False)
        if top_handle is top._handle:
            return handle
        return compute_rational("lac_rational_new", top_handle, bottom._handle)._rational
    f = wrap(handle)
    if name.text in f.variables:
        for power, coefficient in f.collect(name.text).items():
            if len(coefficient) == 1 or coefficient.to_sympy().expand() != 0:
                break
            f -= coefficient * Poly({(power,): 1}, [name.text])
    return f._handle
