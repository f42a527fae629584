"""Each limit, in a process with little memory and little processor time."""

import pytest
from children import run

CAP = 3 << 30  # bytes of address space, of which Go reserves more than a third

BEYOND_A_GCD = "x^(2^25) + x + 1", "x^(2^25 - 1) + x^2 + 3"
MANY_TERMS = "lambda v, p: pow(sum(v), 50, p) * pow(v[0] + 1, -1, p), 9"

BEYOND = {
    "terms of a quotient": [
        (f"lc.divide('x^(2^100) - 1', 'x - 1', method={method!r}{more})", word)
        for method in ("auto", "heap", "cyclic", "paper")
        for more, word in (("", "max_"), (", max_terms=1000", "max_terms"))
    ],
    "terms": [
        ("lc.multiply('(1 + x + y)^20', '(1 + z + t)^20', max_terms=1000)", "max_terms"),
        ("lc.expand('(a + b + c + d + e + f)^1000', max_terms=10**4)", "max_terms"),
        ("lc.interpolate(lambda p, m: pow(sum(p), 1000, m), 9, max_terms=1000)", "max_terms"),
        ("(x + 1) ** 10**30", "max_"),
        ("lc.expand('(x + 1)^(10^30)')", "max_"),
    ],
    "memory": [
        ("lc.multiply('(x^30000 - 1)/(x - 1)', '(y^30000 - 1)/(y - 1)')", "max_memory"),
        ("lc.divide('x^(10^9) - 1', 'x - 1')", "max_memory"),
        ("lc.divide('x^(10^6) - 1', 'x - 1', max_memory=10**6)", "max_memory"),
        ("lc.Poly({(e,): 1 if e else 1 << 10**7 for e in range(10**5)}, 1)", "max_memory"),
        ("(x**10**5 - 1) / (x - 1) * (1 << 10**7)", "max_memory"),
        (
            "lc.interpolate(lambda p, m: 1, terms=10**9, degree=9**99, height=9, method='paper')",
            "limit",
        ),
    ],
    "coefficients": [
        ("lc.expand('9^9^9^9')", "constant"),
        ("(3 * x) ** 2**40", "max_memory"),
        ("lc.expand(lambda x: (3 * x) ** 2**40)", "limit"),
        ("(x ** 2**40)(3)", "max_memory"),
        ("lc.multiply((x + 1) * (1 << 4 * 10**6), x + 1, method='cyclic')", "cyclic"),
        ("lc.interpolate(lambda p, m: 1, height=1 << 10**8)", "bits"),
    ],
    "exponents": [
        ("lc.expand('x^(2^(2^21))')", "exponent"),
        ("lc.expand(lambda x: x ** (1 << 2**21))", "exponent"),
        ("lc.discriminant('x^(2^40) + y x + 1', 'x')", "degree"),
        ("lc.interpolate(lambda p, m: 1, degree=1 << 10**8)", "bits"),
        ("lc.interpolate(lambda p, m: 1, degree=2**55, moduli='word-prime')", 'moduli="any"'),
        ("lc.interpolate(lambda p, m: 1, terms=1, degree=2**9000, height=1, certify=True)", "8192"),
    ],
    "variables and nesting": [
        ("lc.gens(10**9)", "variables"),
        ("lc.interpolate(lambda p, m: 1, 2**16 + 1)", "variables"),
        ("lc.expand(' + '.join(f'x_{i}' for i in range(2**16 + 1)))", "variables"),
        ("lc.expand('(' * 10**6 + 'x' + ')' * 10**6)", "nesting"),
        ("lc.reconstruct(lambda v, p: 1, 2**16 + 1)", "variables"),
        ("lc.parse_all('[' * 101 + 'x' + ']' * 101)", "nested"),
        ("lc.parse_all('f = ' + '(' * 10**6 + 'x' + ')' * 10**6)", "nesting"),
        ("lc.determinant('[' * 10**6)", "nested"),
    ],
    "gcds": [
        (f"lc.gcd(*{BEYOND_A_GCD})", "degree"),
        (f"lc.RationalFunction(*{BEYOND_A_GCD})", "degree"),
        ("lc.cancel('1/({}) + 1/({})')".format(*BEYOND_A_GCD), "degree"),
        ("lc.cofactors('x^2000 - 1', 'x^1999 - 1', max_terms=1000)", "max_terms"),
        ("lc.lcm('x^2000 - 1', 'x^1999 - 1', max_terms=1000)", "max_terms"),
        (
            "lc.gcd('(x^300 - 1)(y^300 - 1)(z^300 - 1)', '(x - 1)(y - 1)(z - 1)(x + y + z + 7)',"
            " max_memory=10**7)",
            "max_memory",
        ),
    ],
    "fractions and substitution": [
        ("lc.cancel('(a + b + c + d + 1/e)^1000', max_terms=10**4)", "max_terms"),
        ("lc.cancel('(1/2)^(9^9^9)')", "constant"),
        ("lc.RationalFunction('x + 1', 'x + 2') ** -(10**30)", "max_terms"),
        ("lc.RationalFunction('3 x', 2) ** 2**40", "max_memory"),
        ("lc.RationalFunction(x ** 2**40, 2)(3)", "max_memory"),
        ("(x ** 10**30).subs({'x': x + 1})", "max_terms"),
        ("(x ** (1 << 2**21)).subs({'x': x**2})", "exponent"),
        ("(x ** 2**40).subs({'x': 3})", "max_memory"),
        ("lc.parse_all('x;' * 10**6, max_memory=10**6)", "max_memory"),
    ],
    "reconstruction": [
        ("lc.reconstruct(lambda v, p: pow(pow(v[0], 16385, p) + v[0] + 1, -1, p))", "16384"),
        (f"lc.reconstruct({MANY_TERMS}, max_terms=1000)", "max_terms"),
        (f"lc.reconstruct({MANY_TERMS}, max_memory=10**6)", "max_memory"),
        ("lc.reconstruct(lambda v, p: [v[0]] * 10**6, max_memory=10**7)", "max_memory"),
        ("lc.interpolate(lambda v, p: [v[0]] * 10**6, max_memory=10**7)", "max_memory"),
    ],
}


def capped(code):
    return run(f"""
        import resource
        resource.setrlimit(resource.RLIMIT_AS, ({CAP}, {CAP}))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        (x,) = lc.gens("x")
        {code}
    """)


@pytest.mark.parametrize("limit", BEYOND)
def test_beyond_a_limit_there_is_a_refusal(limit):
    capped(f"""for call, word in {BEYOND[limit]!r}:
            print(call, flush=True)
            try:
                eval(call)
            except lc.LimitExceeded as error:
                assert word in str(error), error
            else:
                raise AssertionError("no refusal")
        assert str((x + 1) * (x - 1)) == "x^2 - 1"
    """)


def test_just_within_the_limits():
    capped("""
        assert lc.expand("(" * 99_000 + "x" + ")" * 99_000) == x
        assert lc.expand("x^(2^(2^20) - 1)").degree() == 2**2**20 - 1
        assert lc.expand("2^(2^26 - 1)") == 1 << 2**26 - 1
        assert lc.expand("x1 * x65536", 2**16).degree() == 2
        assert len(lc.divide("x^1000 - 1", "x - 1", max_terms=1000)) == 1000
        assert len(lc.interpolate(lambda p, m: (p[0] + 1) ** 9, max_terms=10)) == 10
        assert len(lc.parse_all("[" * 100 + "x" + "]" * 100)) == 1
        huge = lc.expand("x^(10^30) + x y + 1")
        assert lc.gcd(huge * lc.expand("x + y^2"), huge * lc.expand("x^2 + y")) == huge
    """)
