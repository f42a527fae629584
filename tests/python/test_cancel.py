"""Formulas and matrices with fractions, SymPy's generators, and texts with several statements."""

import os
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import pytest
import sympy as sp
from sympy.abc import x, y, z

import lacunary as lc

SEED = int(os.environ.get("LACUNARY_SEED", "2022"))
FIELD = sp.field([x, y, z], sp.ZZ)[0]


@pytest.fixture
def draw():
    print(f"LACUNARY_SEED={SEED}")
    return random.Random(SEED)


def parts(r):
    return r.numerator.to_dict(), r.denominator.to_dict()


def sympy_parts(value):
    sign = -1 if value.denom.LC < 0 else 1
    return dict(sign * value.numer), dict(sign * value.denom)


def random_formula(draw, depth):
    """Returns a function of three values. Its few leaves recur, so that much cancels."""
    if depth == 0:
        a, b, c = (draw.randint(-2, 2) for _ in range(3))
        return draw.choice([lambda x, y, z: a * x + b * y + c, lambda x, y, z: x * z - a * y**2])
    f, g = random_formula(draw, depth - 1), random_formula(draw, draw.randrange(depth))
    n = draw.choice([-2, -1, 2])
    return draw.choice(
        [
            lambda *v: f(*v) + g(*v) / 3,
            lambda *v: 1 / f(*v) - g(*v),
            lambda *v: f(*v) * g(*v),
            lambda *v: f(*v) / g(*v),
            lambda *v: f(*v) ** n,
            lambda *v: (f(*v) + 1 / g(*v)) - f(*v),
        ]
    )


def test_random_formulas_agree_with_sympy(draw):
    for _ in range(60):
        formula = random_formula(draw, 3)
        try:
            want = sympy_parts(formula(*FIELD.gens))
        except ZeroDivisionError:
            with pytest.raises(ZeroDivisionError):
                lc.cancel(formula, "x y z")
            continue
        expression = formula(x, y, z)
        for given in (formula, expression, str(expression)):
            assert parts(lc.cancel(given, "x y z")) == want, expression


def test_partial_fractions_agree_with_flint(draw):
    context = flint.fmpz_mpoly_ctx.get(("x", "y"), "lex")
    a, b = context.gens()
    letters = [a, a - b, a * a - b * b, a * b + 1, 2 * a + 4, a**3 - 1, a - 1]
    top, bottom, texts = context.constant(0), context.constant(1), []
    for _ in range(300):
        p, q = draw.randint(-9, 9) * b, draw.choice(letters) ** 2 * draw.choice(letters)
        top, bottom = top * q + p * bottom, bottom * q
        common = top.gcd(bottom)
        top, bottom = top / common, bottom / common
        texts.append(f"({p})/({q})")
    assert parts(lc.cancel(" + ".join(texts), "x y")) == (top.to_dict(), bottom.to_dict())


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("spread", [200, 10**5])
def test_long_sums_in_one_variable_agree_with_flint(draw, degree, spread):
    """Poles repeat, are shared with neighbours, and cancel. Parts have contents."""
    t = flint.fmpz_poly([0, 1])
    poles = [draw.randint(1, 3) * t**degree + draw.randint(-spread, spread) for _ in range(200)]
    summands = []
    for k, pole in enumerate(poles):
        residue = draw.randint(-99, 99) * t**0
        summands += draw.choice(
            [[(residue, pole)]] * 8
            + [[(residue, 6 * pole), (t, pole**2)], [(residue, pole * poles[k - 1])]]
            + [[(residue, pole), (-2 * residue, 2 * pole)], [(t, pole**2), (pole - t, pole**2)]]
        )
    top, bottom = 0 * t, t**0
    for p, q in summands:
        top, bottom = top * q + p * bottom, bottom * q
    common = top.gcd(bottom)
    text = " + ".join(f"({p})/({q})" for p, q in summands)
    r = lc.cancel(text)
    assert [r.numerator, r.denominator] == [lc.Poly.from_flint(f / common) for f in (top, bottom)]
    assert lc.cancel(f"{text} - ({text})") == 0


def random_fraction(draw):
    return (draw.randint(-3, 3) * x + draw.randint(-3, 3)) / draw.choice([1, 2, 3, y, y + z, 2 * z])


def test_random_eliminations_agree_with_sympy(draw):
    domain = FIELD.to_domain()
    for order in (1, 2, 3, 3, 4):
        matrix = sp.Matrix(order, order, lambda *_: random_fraction(draw))
        rows = [[domain.from_sympy(entry) for entry in row] for row in matrix.tolist()]
        want = sympy_parts(sp.polys.matrices.DomainMatrix(rows, matrix.shape, domain).det())
        for given in (matrix, str(matrix.tolist())):
            assert parts(lc.cancel(lc.determinant(given), "x y z")) == want
    for _ in range(5):
        f, g = (x**n / 5 + random_fraction(draw) for n in (3, 2))
        assert sp.cancel(lc.resultant(f, g, x).to_sympy() - sp.resultant(f, g, x)) == 0
        assert sp.cancel(lc.discriminant(f, x).to_sympy() - sp.discriminant(f, x)) == 0


def test_a_rational_matrix_agrees_with_flint(draw):
    entries = [flint.fmpq(draw.randint(-99, 99), draw.randint(1, 99)) for _ in range(400)]
    matrix = flint.fmpq_mat(20, 20, entries)
    assert lc.determinant(matrix) == matrix.det()


def test_the_type_of_a_result_follows_the_operands():
    assert type(lc.determinant([["(x^2 - 1)/(x - 1)", y], [sp.Integer(2), 1]])) is lc.Poly
    assert type(lc.determinant("[[x, 1], [1, 2y/2]]")) is lc.Poly
    assert type(lc.resultant("x^2 - 2", x - y, "x")) is lc.Poly
    for entry in ("x/2", x / 2, Fraction(2), lc.RationalFunction("x")):
        assert type(lc.determinant([[entry, 0], [0, 2]])) is lc.RationalFunction
    with pytest.raises(ValueError, match="x occurs in a denominator"):
        lc.resultant("1/x + y", "x - 1", "x")
    with pytest.raises(ValueError, match="not square"):
        lc.determinant("[[1, 2]]")
    with pytest.raises(ValueError, match=r"negative power.*cancel"):
        lc.expand(lambda x: x**-1)


@pytest.mark.parametrize("kind", [Fraction, sp.Rational, gmpy2.mpq, flint.fmpq, sp.QQ])
def test_fractions_are_numbers(kind):
    half = kind(1, 2)
    assert lc.cancel(half) == lc.determinant([[half]]) == Fraction(1, 2)
    assert lc.cancel(lambda x: x * half) == lc.cancel("x/2")
    assert lc.resultant("x^2", half, "x") == Fraction(1, 4)


def test_polynomials_over_the_rationals():
    a, b = flint.fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
    want = lc.cancel("x/2 + y^2/3")
    assert lc.cancel(a / 2 + b * b / 3) == lc.cancel(sp.Poly(x / 2 + y**2 / 3)) == want
    assert lc.cancel(flint.fmpq_poly([1, 3], 6)) == lc.cancel("1/6 + x/2")
    assert lc.cancel(FIELD(x) / FIELD(y)).variables == ("x", "y", "z")
    assert lc.cancel(want, "y x").variables == ("y", "x")
    assert lc.RationalFunction("1/x", y / 2) == lc.cancel("2/(x*y)")


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: lc.cancel("0.25*x"),
        lambda: lc.cancel(0.25 * x),
        lambda: lc.cancel(x**0.25),
        lambda: lc.cancel(lambda x: 0.25 * x),
        lambda: lc.cancel(Decimal("0.25")),
        lambda: lc.determinant([[0.25]]),
        lambda: lc.cancel("x")(0.25),
    ],
)
def test_a_float_is_refused_with_its_fraction(attempt):
    with pytest.raises((TypeError, ValueError), match="1/4"):
        attempt()


GENERATORS = [
    *(sp.sin(x), sp.sin(x + 1), sp.sin(x - 1), sp.Function("f")(x, y), sp.exp(x), sp.exp(-x)),
    *(sp.I, sp.pi, sp.sqrt(2), sp.sqrt(x), x**y, sp.Abs(x), sp.Derivative(sp.Function("g")(x), x)),
    *(sp.MatrixSymbol("A", 2, 2)[0, 1], sp.IndexedBase("B")[x, y + 1]),
    *map(sp.Symbol, ["\\theta_{1}", "a b", "2nd", "x'", "+", "n" * 600]),
]


def test_generators_come_back(draw):
    for generator in GENERATORS:
        expression = (generator + draw.choice(GENERATORS) + z) ** 3
        f = lc.expand(expression)
        assert pickle.loads(pickle.dumps(f)).to_sympy() == f.to_sympy() == sp.expand(expression)
        assert lc.expand(str(f)) == f
    assert len(lc.expand(sp.Add(*GENERATORS)).variables) == len(GENERATORS)


def test_powers_of_a_generator_are_known():
    assert lc.cancel((sp.exp(2 * x) - 1) / (sp.exp(x) - 1)).to_sympy() == sp.exp(x) + 1
    assert lc.expand(x ** sp.Rational(3, 2) + sp.sqrt(x)).degrees() == (3,)
    assert lc.discriminant(sp.sin(x) ** 2 - y, sp.sin(x)).to_sympy() == 4 * y
    assert lc.expand(sp.sin(x) ** 2, sp.sin(x)).degrees() == (2,)


def test_a_variable_inside_a_generator_is_not_worked_on():
    f = lc.expand(x * sp.sin(x) + y)
    for attempt in (
        lambda: lc.resultant(f, x - 1, x),
        lambda: lc.discriminant(f / Fraction(2), "x"),
        lambda: f.derivative(x),
        lambda: f.collect("x"),
        lambda: f.subs({x: 1}),
        lambda: lc.cancel(f).subs({"x": 1}),
    ):
        with pytest.raises(ValueError, match=r"x stands inside sin\(x\)"):
            attempt()
    assert f.derivative(y) == 1


def test_a_constant_inside_a_generator_is_not_worked_on():
    for generator in sp.sqrt(sp.pi), sp.sin(sp.pi * x / 7):
        with pytest.raises(ValueError, match="pi stands inside"):
            lc.expand(sp.pi * x + generator).subs({sp.pi: 4})


def test_a_variable_from_text_counts_as_a_power_of_its_root():
    root = sp.sqrt(x)
    f = lc.expand(root + 1) * lc.expand("x")
    for attempt in (
        lambda: f.subs({root: 2}),
        lambda: f.derivative(root),
        lambda: lc.cancel(f).derivative(root),
        lambda: lc.resultant(root - y, "x - 1", root),
        lambda: lc.discriminant(f / Fraction(2), root),
    ):
        with pytest.raises(ValueError, match="is a power of"):
            attempt()


def test_an_index_is_inside_its_generator():
    with pytest.raises(ValueError, match=r"x stands inside A\[x\]"):
        lc.expand(sp.IndexedBase("A")[x] + x).subs({x: 1})


@pytest.mark.parametrize(
    ("generator", "other"), [(sp.sqrt(x), x), (sp.exp(x), sp.exp(-x)), (2**x, 2 ** (x / 3))]
)
def test_a_generator_beside_a_power_of_it_is_not_worked_on(generator, other):
    with pytest.raises(ValueError, match="is a power of"):
        lc.expand(generator + other).derivative(generator)
    assert lc.expand(generator**3 + sp.exp(y)).derivative(generator).to_sympy() == 3 * generator**2


@pytest.mark.parametrize(
    "zero", [(1 + sp.I) * (1 - sp.I) - 2, (sp.sqrt(y + 1) - 1) * (sp.sqrt(y + 1) + 1) - y]
)
@pytest.mark.parametrize("divisor", [1, 3 * z])
def test_coefficients_that_vanish_by_a_relation(zero, divisor):
    f = (zero * x**4 + zero * z * x**3 + 2 * x**2 + 1) / divisor
    assert lc.resultant(f, 2 * x + 3, x).to_sympy() == sp.Integer(22) / divisor
    assert lc.resultant(2 * x + 3, zero * x, x) == 0
    assert lc.discriminant(f, x).to_sympy() == sp.Integer(-8) / divisor**2
    with pytest.raises(ZeroDivisionError, match="relation"):
        lc.cancel(x / zero).to_sympy()


def test_sympys_numbers_and_domains():
    assert lc.cancel(lambda x: sp.Rational(1, 2) * x + sp.Integer(3) / x) == lc.cancel("x/2 + 3/x")
    with pytest.raises(TypeError, match="cannot be traced"):
        lc.cancel(lambda x: sp.sin(x))
    assert lc.determinant([[sp.external.pythonmpq.PythonMPQ(1, 2)]]) == Fraction(1, 2)
    assert lc.determinant(sp.Matrix([[1 / x, 1], [y, 2]]).to_DM()) == lc.cancel("2/x - y")


@pytest.mark.parametrize("value", [sp.oo, sp.zoo, sp.nan, sp.O(x**2)])
def test_what_is_no_value_is_refused(value):
    with pytest.raises(ValueError, match="no finite and exact value"):
        lc.cancel(x + value)


def test_to_sympy_builds_what_sympy_would(draw):
    symbols = [z, sp.Symbol("p", positive=True), sp.IndexedBase("a")[1], sp.Dummy("d"), x]
    monomials = (
        [g ** draw.randrange(12) ** draw.randrange(2) for g in symbols] for _ in range(200)
    )
    terms = [sp.Mul(draw.randint(-2, 2), *draw.sample(m, draw.randrange(6))) for m in monomials]
    assert lc.expand(sp.Add(*terms)).to_sympy() == sp.Add(*terms)


def test_values_at_fractions(draw):
    def terms():
        degrees = [draw.choice([1, 2, 30]) for _ in range(3)]
        return {tuple(map(draw.randrange, degrees)): draw.randint(1, 9) for _ in range(20)}

    def value(terms, a, b, c):
        return sum(n * a**i * b**j * c**k for (i, j, k), n in terms.items())

    for _ in range(100):
        top, bottom = terms(), terms()
        point = [Fraction(draw.randint(-3, 7), draw.randint(1, 5)) for _ in range(3)]
        r = lc.RationalFunction(lc.Poly(top, "x y z"), lc.Poly(bottom, "x y z"))
        if divisor := value(bottom, *point):
            assert r(*point) == value(top, *point) / divisor


def test_statements(tmp_path):
    text = "f := x^2 + y;\n[x/2, [], [1, y]];\ng := 1/y;"
    path = tmp_path / "system.txt"
    path.write_text(text, encoding="utf-16")
    for got in (lc.parse_all(text), lc.read_all(path)):
        assert repr(got) == "{'f': x^2 + y, 1: [x/2, [], [1, y]], 'g': 1/y}"
        assert (type(got["f"]), type(got[1][0])) == (lc.Poly, lc.RationalFunction)
    p = sp.Symbol("p", positive=True)
    assert lc.parse_all("[[1/p]]", [p])[0][0][0].to_sympy() == 1 / p
    with pytest.raises(lc.ParseError) as caught:
        lc.parse_all("f := x;\ng := x +* 1;")
    assert caught.value.line == 2
    with pytest.raises(FileNotFoundError):
        lc.read_all(tmp_path / "missing")


def test_functions_take_rational_polynomials_with_integer_coefficients():
    a, b = flint.fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
    assert lc.multiply(flint.fmpq_poly([1, 3]), a - b) == lc.expand("(3x + 1)*(x - y)")
    assert lc.gcd(flint.fmpq_poly([-2, 0, 2]), flint.fmpq_poly([])) == lc.expand("2x^2 - 2")
    for fraction in (flint.fmpq_poly([1, 3], 2), a / 2, Fraction(1, 2), lc.cancel("1/x")):
        with pytest.raises(TypeError, match="cancel gives a RationalFunction"):
            lc.multiply(fraction, 2)
    with pytest.raises(lc.NotDivisible, match="cancel"):
        lc.multiply(x / 2, 2)


def test_subs_takes_formulas_with_fractions():
    f = lc.expand("x^2 + y")
    assert f.subs({"x": "1/y"}) == lc.cancel("(y^3 + 1)/y^2")
    assert f.subs({"x": y / 2, "y": "x"}).to_sympy().expand() == y**2 / 4 + x
    assert type(f.subs({"x": "(y^2 - 1)/(y - 1)", "y": 2 * y})) is lc.Poly


@pytest.mark.parametrize(
    "f", [sp.Poly(3 * x**2 + 0.25 * x), sp.Poly(x + 0.25 * y, x), sp.ring("x", sp.RR)[1] / 4]
)
def test_a_polynomial_over_floats_names_the_fraction(f):
    for function in (lc.expand, lc.cancel):
        with pytest.raises(ValueError, match="write 1/4"):
            function(f)


@pytest.mark.parametrize("text", ["f = x^2 if y", "x*y and z", "3*x in R", "f := x^2 end"])
def test_keywords_are_no_factors(text):
    for function in (lc.expand, lc.cancel, lc.parse_all):
        with pytest.raises(lc.ParseError, match="keyword"):
            function(text)


def test_a_keyword_that_ends_a_term_is_a_variable_in_a_single_formula():
    assert lc.expand("2 in + 3 ft").to_dict() == {(0, 1): 2, (1, 0): 3}
    assert lc.expand("2 end + 1").to_dict() == {(1,): 2, (0,): 1}
    with pytest.raises(lc.ParseError, match="keyword"):
        lc.parse_all("f = 2 in + 3 ft")


def test_only_its_opening_makes_fi_or_od_a_keyword():
    assert lc.expand("2 fi^2 od + 1").to_dict() == {(2, 1): 2, (0, 0): 1}
    for text in ("if x then y fi", "do x od"):
        with pytest.raises(lc.ParseError, match="keyword"):
            lc.expand(text)


def test_a_keyword_may_be_a_variable():
    f = lc.expand("2 in if", ["if", "in"])
    assert f.to_dict() == {(1, 1): 2}
    assert [lc.expand(text) for text in (str(f), f.to_latex(), f.to_mathematica())] == [f] * 3


@pytest.mark.parametrize("zero", [0, "0", Fraction(0), sp.Integer(0), lc.Poly(0, "y")])
def test_sparse_matrices_agree_with_flint(draw, zero):
    """The commonest entry is zero, or else it is not. Rows and columns are shuffled."""
    (t,), n = lc.gens("x"), 40
    for commonest in (0, 3):
        m = [[commonest] * n for _ in range(n)]
        for i in range(n):
            for j in (i, max(0, i - 1), min(n - 1, i + draw.randrange(2))):
                m[i][j] = draw.randint(-2, 2)
        order = draw.sample(range(n), n)
        rows = [[t - m[i][j] if i == j else -m[i][j] or zero for j in order] for i in order]
        got = lc.determinant(rows)
        assert got == lc.Poly.from_flint(flint.fmpz_mat(m).charpoly())
        assert got.variables == ("x",) or zero.variables == ("y",)
    with pytest.raises(TypeError, match="float"):
        lc.determinant([[0, 0, 0], [0, 0.0, 0], [0, 0, 0]])
