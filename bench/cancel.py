"""Sums of fractions beside fmpz_mpoly_q_add, rational determinants, and conversion to SymPy."""

from __future__ import annotations

import functools
import importlib
import itertools
import random
from collections.abc import Callable
from ctypes import c_uint64
from fractions import Fraction
from typing import Any

import peer
from common import SEED, Choice, beside, duration, figure, race, require, row, table, timed

import lacunary as lc
from lacunary._terms import fold

Summands = tuple[str, list[tuple[str, str]]]  # the variables, and each numerator and denominator
LETTERS = (
    *("x", "y", "z", "x+1", "y+1", "z+1", "x+y", "x+z", "y-z", "x+y+z", "x+y+z+1"),
    *("x*y-z", "x*z+y+1", "x^2-4*y"),
)


def letters(count: int) -> Summands:
    """Each summand is a monomial over powers of three out of fourteen polynomials."""
    draw = random.Random(SEED)

    def summand() -> tuple[str, str]:
        powers = (f"({f})^{draw.randint(1, 3)}" for f in draw.sample(LETTERS, 3))
        return f"{draw.randint(1, 10**6)}*{draw.choice('xyz')}", "*".join(powers)

    return "x y z", [summand() for _ in range(count)]


def written_out(count: int) -> Summands:
    """The same with each denominator multiplied out, so that its factors must be found."""
    variables, summands = letters(count)
    return variables, [(top, str(lc.expand(bottom))) for top, bottom in summands]


def poles(count: int, denominator: str) -> Summands:
    draw = random.Random(SEED)
    return "x", [(str(draw.randint(1, 10**6)), f"{denominator}+{k + 1}") for k in range(count)]


def orderings(n: int) -> Summands:
    """The sum of 1/(a·(a + b)·(a + b + c)·…) over all orders of n variables is 1/(a·b·c·…)."""
    names = [f"x{v}" for v in range(n)]
    products = (
        "*".join(f"({'+'.join(order[: k + 1])})" for k in range(n))
        for order in itertools.permutations(names)
    )
    return " ".join(names), [("1", product) for product in products]


SUMS: dict[str, Callable[[], Summands]] = {
    "letters": lambda: letters(2000),
    "written-out": lambda: written_out(2000),
    "poles": lambda: poles(2000, "x"),
    "quadratics": lambda: poles(1000, "x^2+x"),
    "orderings": lambda: orderings(5),
}


class Quotient:
    """An fmpz_mpoly_q."""

    def __init__(self, ring: peer.Ring) -> None:
        self.ring = ring
        self._as_parameter_ = (c_uint64 * 32)()
        self.call("init")

    def __del__(self) -> None:
        self.call("clear")

    def call(self, function: str, *arguments: object) -> Any:
        return getattr(peer.library(), f"fmpz_mpoly_q_{function}")(
            self, *arguments, self.ring.context
        )

    def __add__(self, other: Quotient) -> Quotient:
        total = Quotient(self.ring)
        total.call("add", self, other)
        return total

    def part(self, k: int) -> Any:
        """The numerator or the denominator, each an fmpz_mpoly of five words."""
        return (c_uint64 * 5).from_buffer(self._as_parameter_, 40 * k)

    @staticmethod
    def of(ring: peer.Ring, texts: tuple[str, str]) -> Quotient:
        r = Quotient(ring)
        for k, text in enumerate(texts):
            peer.library().fmpz_mpoly_set(r.part(k), ring.parse(text), ring.context)
        r.call("canonicalise")
        return r

    def ours(self) -> list[lc.Poly]:
        parts = [peer.Poly(self.ring), peer.Poly(self.ring)]
        for k, f in enumerate(parts):
            f.call("set", self.part(k))
        return [f.ours() for f in parts]


def as_text(summands: list[tuple[str, str]]) -> str:
    return " + ".join(f"({top})/({bottom})" for top, bottom in summands)


def compare(variables: str, summands: list[tuple[str, str]]) -> list[str]:
    """Our time includes reading the text. FLINT starts from summands in lowest terms."""
    ring = peer.Ring(variables)
    quotients = [Quotient.of(ring, summand) for summand in summands]
    text = as_text(summands)
    (in_turn, want), (as_tree, _), (ours, got) = race(
        timed(lambda: functools.reduce(Quotient.__add__, quotients)),
        timed(lambda: fold(Quotient.__add__, quotients)),
        timed(lambda: lc.cancel(text, variables, threads=1)),
    )
    require(want.ours() == [got.numerator, got.denominator], "a sum of fractions")
    tree = [duration(as_tree), f"{figure(as_tree / ours)}×"]
    return [f"{len(summands):,}", f"{len(got.numerator):,}", *beside(in_turn, ours), *tree]


def alone(n: int) -> list[str]:
    """The orderings of so many variables, on which FLINT takes too long."""
    variables, summands = orderings(n)
    text = as_text(summands)
    [(ours, got)] = race(timed(lambda: lc.cancel(text, variables, threads=1)))
    require(got == lc.RationalFunction(1, variables.replace(" ", "*")), "a sum of fractions")
    return [f"{len(summands):,}", f"{len(got.numerator):,}", "", duration(ours), "", "", ""]


def sums(choice: Choice) -> None:
    peer.set_threads(1)
    columns = (f"{peer.name()}, in turn", "lacunary", "ratio", f"{peer.name()}, as a tree", "ratio")
    table("Sums of fractions, on one thread", "sum", "summands", "terms above", *columns)
    for name, build in SUMS.items():
        if choice.wants(name):
            row([name, *compare(*build())])
    if choice.wants("orderings7"):
        row(["orderings7", *alone(7)])


def _matrix(order: int, variables: str, denominators: list[Any]) -> list[list[Any]]:
    """Each entry is a linear form over one of the denominators."""
    draw = random.Random(SEED)
    xs: list[Any] = [1, *lc.gens(variables)]

    def entry() -> lc.RationalFunction:
        form = sum(draw.randint(-99, 99) * x for x in xs)
        return lc.RationalFunction(form, draw.choice(denominators))

    return [[entry() for _ in range(order)] for _ in range(order)]


MATRICES: dict[str, Callable[[], list[list[Any]]]] = {
    "pencil60": lambda: _matrix(60, "x", [Fraction(k) for k in range(1, 10)]),
    "forms12": lambda: _matrix(12, "x y z t", [Fraction(k) for k in range(1, 10)]),
    "functions8": lambda: _matrix(8, "x y z", ["x + 1", "y - z", "z"]),
}


def compare_cleared(matrix: list[list[Any]]) -> list[str]:
    multiples = [functools.reduce(lc.lcm, (r.denominator for r in rs)) for rs in matrix]
    cleared = [[(r * m).numerator for r in rs] for rs, m in zip(matrix, multiples, strict=True)]
    (integer, want), (rational, got) = race(
        timed(lambda: lc.determinant(cleared, threads=1)),
        timed(lambda: lc.determinant(matrix, threads=1)),
    )
    require(functools.reduce(lambda r, m: r * m, multiples, got) == want, "a determinant")
    return [duration(integer), duration(rational), f"{figure(rational / integer)}×"]


def determinants(choice: Choice) -> None:
    table("Rational determinants", "matrix", "with its rows cleared", "as it is", "cost")
    for name, build in MATRICES.items():
        if choice.wants(name):
            row([name, *compare_cleared(build())])


def to_sympy(_: Choice) -> None:
    """SymPy's side starts from a polynomial of its own. Both start without a cache."""
    sympy = importlib.import_module("sympy")
    f = lc.expand("(1 + x + y + z + t)^20")
    theirs = sympy.ring(f.variables, sympy.ZZ)[0].from_dict(f.to_dict())

    def afresh(convert: Callable[[], Any]) -> tuple[float, Any]:
        sympy.core.cache.clear_cache()
        return timed(convert)()

    (own, want), (ours, got) = race(lambda: afresh(theirs.as_expr), lambda: afresh(f.to_sympy))
    require(got == want, "a SymPy expression")
    table("Conversion to SymPy", "terms", "SymPy's as_expr", "to_sympy", "ratio")
    row([f"{len(f):,}", *beside(own, ours)])
