"""Conversion from and to SymPy."""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from . import _abi, _symbols, _terms
from ._arguments import Names, Variables, require
from ._errors import NotDivisible
from ._integers import instead_of_float
from ._options import Options, for_operands
from ._text import natural_order
from ._trace import Program, Traced


@functools.cache
def _sympy() -> Any:
    return require("sympy", "sympy", "conversion from or to SymPy")


def to_sympy(terms: Iterable[tuple[tuple[int, ...], int]], handle: _abi.Handle) -> Any:
    sympy = _sympy()
    generators = []
    for name in _terms.names_of(handle):
        symbol = handle.symbols.get(name, _symbols.PLAIN)
        generators.append(sympy.Symbol(name) if symbol is _symbols.PLAIN else symbol)
    rows = [([(v, e) for v, e in enumerate(exponents) if e], c) for exponents, c in terms]
    distinct = {place for places, _ in rows for place in places}
    powers = {(v, e): generators[v] ** e for v, e in distinct}
    if not all(map(_is_inert, generators)):
        return sympy.Add(*[sympy.Mul(c, *map(powers.get, places)) for places, c in rows])

    # Mul would find nothing to simplify, and only sort its factors. They are sorted once for all.
    order = functools.cmp_to_key(sympy.Basic.compare)
    ranked = sorted(distinct, key=lambda place: order(powers[place]))
    rank = {place: k for k, place in enumerate(ranked)}
    factors = [powers[place] for place in ranked]
    products = []
    for places, c in rows:
        arguments = [] if c == 1 else [sympy.Integer(c)]
        arguments += [factors[k] for k in sorted(map(rank.__getitem__, places))]
        products.append(sympy.Mul._from_args(arguments, True))
    return sympy.Add(*products)


def _is_inert(generator: Any) -> bool:
    """Whether SymPy leaves the powers of a generator alone, unlike those of I or exp(x)."""
    return bool(generator.is_symbol)


def has_relations(symbols: _symbols.Symbols) -> bool:
    """Whether a polynomial in these generators may be zero to SymPy, as I² + 1 is."""
    return any(x is not _symbols.PLAIN and not _is_inert(x) for x in symbols.values())


def from_sympy(value: Any, variables: Variables | None, options: Options) -> _abi.Handle:
    return trace(value, variables, options).expand(options)


class _Step(NamedTuple):
    """A node of an expression. A leaf has no operands, and only a power has an exponent."""

    node: Any
    operands: Sequence[Any] = ()
    exponent: int | None = None

    @property
    def is_generator(self) -> bool:
        return not self.operands and not self.node.is_Rational


def trace(value: Any, variables: Variables | None, options: Options) -> Traced:
    """Returns an expression as a program in its generators."""
    expression, declared = _expression(value)
    steps = list(_bottom_up(expression, options))
    tables = {step.node: None for step in steps if step.is_generator}
    occurring = _symbols.union(map(_symbols.table_of, tables))
    if variables is None:
        leading = [x for x in declared if _step(x, options).is_generator]
        others = occurring.keys() - map(_symbols.name_of, leading)
        variables = [*leading, *natural_order(sorted(others))]
    names = Names(variables)
    names.symbols = _symbols.union([names.symbols, occurring])
    program = Program(names)
    by_name = dict(zip(_terms.checked_names(names), program.variables(), strict=True))
    inputs = {x: by_name.get(_symbols.name_of(x)) for x in tables}

    values: dict[int, Traced] = {}
    for step in steps:
        if not step.is_generator:
            values[id(step.node)] = _apply(program, step, [values[id(x)] for x in step.operands])
        elif (variable := inputs[step.node]) is not None:
            values[id(step.node)] = variable
        else:
            raise ValueError(f"the expression has the unknown variable {step.node}")
    return values[id(expression)]


def _expression(value: Any) -> tuple[Any, Sequence[Any]]:
    """Returns a value as an expression, with its generators if it is a polynomial or a fraction."""
    sympy = _sympy()
    if isinstance(value, sympy.Poly):
        _check_domain(value.domain, value)
        return value.as_expr(), value.gens
    if isinstance(value, sympy.polys.rings.PolyElement):
        _check_domain(value.ring.domain, value)
        return value.as_expr(), value.ring.symbols
    if isinstance(value, sympy.polys.fields.FracElement):
        _check_domain(value.field.domain, value)
        return value.as_expr(), value.field.symbols
    if isinstance(value, int):
        return sympy.Integer(value), ()
    if not isinstance(value, sympy.Expr) or value.is_Matrix:
        raise TypeError(f"expected a SymPy expression, not {type(value).__name__}")
    return value, ()


def _check_domain(domain: Any, value: Any) -> None:
    """Refuses other coefficients than integers and fractions. An expression forgets its domain.

    Those of EX and EXRAW are expressions already, and are judged one by one.
    """
    ground = domain
    while ground.is_Composite:  # such as ZZ[y] or QQ(y)
        ground = ground.domain
    if ground.is_ZZ or ground.is_QQ or ground.is_EX or ground.is_EXRAW:
        return
    # Over the reals every coefficient is a float. The one to name is one that is no integer.
    floats = sorted(value.as_expr().atoms(_sympy().Float), key=lambda c: (not c % 1, abs(c)))
    advice = instead_of_float(floats[0]) if floats else ""
    raise ValueError(f"the polynomial is over {domain}, and not over the integers{advice}")


def _bottom_up(expression: Any, options: Options) -> Iterator[_Step]:
    """Yields each node once, after its operands. Expressions may be deep, and share their parts."""
    seen = set()
    stack: list[Any] = [expression]  # nodes, and the steps whose operands lie above them
    while stack:
        top = stack.pop()
        if isinstance(top, _Step):
            yield top
        elif id(top) not in seen:
            seen.add(id(top))
            step = _step(top, options)
            stack += step, *step.operands


def _step(node: Any, options: Options) -> _Step:
    """Takes a node apart. What is no sum, product, integer power or fraction is a generator."""
    if node.is_Symbol or node.is_Rational:
        return _Step(node)
    if _is_arithmetic(node) and not node.is_Pow:
        return _Step(node, node.args)
    if node.is_Pow and (n := _integer(node.exp, options)) is not None:
        return _Step(node, (node.base,), n)
    sympy = _sympy()
    base, exponent = node.as_base_exp()
    for number in (node, exponent.as_coeff_Mul()[0]):
        if number.is_Float:
            raise ValueError(f"the expression holds the decimal {number}{instead_of_float(number)}")
    if node.is_Number or node is sympy.zoo or node.is_Order or isinstance(node, sympy.AccumBounds):
        raise ValueError(f"the expression holds {node}, which is no finite and exact value")
    # As for SymPy's Poly, x^(3/2) is the cube of √x, and exp(2x) the square of exp(x).
    n = abs(int(exponent.as_coeff_Mul()[0].p)) if exponent.as_coeff_Mul()[0].is_Rational else 1
    return _Step(node, (base ** (exponent / n),), n) if n > 1 else _Step(node)


def _is_arithmetic(node: Any) -> bool:
    is_operation = node.is_Add or node.is_Mul or node.is_Pow
    return bool(is_operation or type(node).__name__ == "UnevaluatedExpr")


def _integer(exponent: Any, options: Options) -> int | None:
    """Returns the value of an exponent, if that is arithmetic on numbers which gives an integer."""
    if exponent.is_Atom:
        return int(exponent.p) if exponent.is_Integer else None
    if not all(x.is_Rational or _is_arithmetic(x) for x in _sympy().preorder_traversal(exponent)):
        return None
    # It is proved, so that the error bound is left whole to the expression.
    try:
        value = from_sympy(exponent, None, {**for_operands(options), "certify": True})
    except NotDivisible:
        return None
    if _terms.names_of(value):  # such as √2
        return None
    return sum(c for part in _terms.to_terms(value) for _, c in part)


def _apply(program: Program, step: _Step, operands: list[Traced]) -> Any:
    node, n = step.node, step.exponent
    if node.is_Integer:
        return program.leaf(int(node.p))
    if node.is_Rational:
        return program.leaf(int(node.p)) / program.leaf(int(node.q))
    if n is not None:
        return operands[0] ** n if n >= 0 else 1 / operands[0] ** -n
    return _terms.fold(operator.mul if node.is_Mul else operator.add, operands)
