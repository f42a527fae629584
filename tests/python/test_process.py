"""Living in the user's process: Ctrl-C, threads, fork, memory and other users of GMP."""

import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from boxes import POWER, Terms, power
from children import output_of, run, script, started
from oracle import ours, random_terms, ring, same

import lacunary as lc

# None of these would end within the tests' patience, so that no time needs asserting.
ENDLESS = [
    "lc.interpolate(lambda p, m: pow(sum(p), 1000, m), 9)",
    "lc.interpolate(lambda p, m: time.sleep(1000))",
    "lc.interpolate(lambda p, m: pow(sum(p), 1000, m), 9, executor=ThreadPoolExecutor(2))",
    "lc.interpolate(c.endless, moduli='word-prime')",
    "lc.interpolate(c.endless, moduli='word-prime', thread_safe=True)",
    "lc.multiply(long, long, method='heap')",
    "lc.discriminant(' + '.join(f'a{i}*x^{i}' for i in range(15)), 'x')",
    "while True: x * x + 1",
]


def test_ctrl_c_stops_every_kind_of_call(c_boxes):
    code = f"""
        import ctypes, signal, time
        from concurrent.futures import ThreadPoolExecutor
        signal.signal(signal.SIGINT, signal.default_int_handler)
        c, (x,) = ctypes.CDLL({c_boxes._name!r}), lc.gens("x")
        long = (x**2_000_000 - 1) / (x - 1)
        for call in {ENDLESS + ENDLESS[-1:] * 5!r}:
            try:
                print("started", flush=True)
                exec(call)
            except KeyboardInterrupt:
                print(lc.interpolate(lambda p, m: p[0] - 1) * (x + 1), flush=True)
    """
    with started(*script(code)) as child:
        for i, call in enumerate(ENDLESS + ENDLESS[-1:] * 5):
            assert child.stdout.readline() == "started\n"
            time.sleep(0.2 if i < len(ENDLESS) else 0.02)
            child.send_signal(signal.SIGINT)
            assert child.stdout.readline() == "x^2 - 1\n", call


def test_calls_from_several_threads(rng):
    shared = ring(3).from_dict(random_terms(rng, 40, 3, 4, 70))
    g = ours(shared)

    def work(terms):
        f = lc.interpolate(Terms(terms), 3)
        product = f * g
        return same(product, shared * ring(3).from_dict(terms)) and product / f == g

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(work, [random_terms(rng, 10, 3, 30, 70) for _ in range(32)]))


def test_calls_from_inside_a_box_and_a_progress_function():
    def outer(point, m):
        inner = lc.interpolate(lambda p, _: p[0] ** 3 + point[1], degree=3)
        return (inner * inner)(point[0], modulus=m)

    seen = []
    f = lc.interpolate(outer, "x y", progress=lambda _: seen.append(lc.interpolate(power, 2)))
    assert f.to_dict() == {(6, 0): 1, (3, 1): 2, (0, 2): 1}
    assert seen[0].to_dict() == POWER


def test_workers_forked_before_the_first_use():
    output = run("""
        import multiprocessing
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(lc.expand, ["(x + 1)^2", "(x - y)(x + y)"]))
    """)
    assert output == "[x^2 + 2*x + 1, x^2 - y^2]\n"


def test_workers_forked_after_the_first_use_get_an_error():
    run("""
        import multiprocessing
        from boxes import power
        f = lc.expand("x + 1")
        def inherited():
            global f
            try:
                return f * f
            finally:
                del f
        calls = [(lc.expand, ["x"]), (len, [f]), (inherited, []), (lc.interpolate, [power])]
        with multiprocessing.get_context("fork").Pool(1) as pool:
            for function, arguments in calls:
                try:
                    pool.apply(function, arguments)
                except lc.ForkError as error:
                    assert "spawn" in str(error)
                else:
                    raise AssertionError(function)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            assert pool.apply(lc.multiply, [f, f]) == f**2
    """)


def test_a_forked_worker_that_returns_a_polynomial_does_not_hang_its_pool():
    run("""
        import multiprocessing, multiprocessing.pool
        def same(value):
            return value
        values = [lc.expand("x + 1"), lc.cancel("1/x")]
        with multiprocessing.get_context("fork").Pool(1) as pool:
            for value in values:
                try:
                    pool.apply_async(same, [value]).get(60)
                except multiprocessing.pool.MaybeEncodingError as error:
                    assert "ForkError" in str(error) and "spawn" in str(error)
                else:
                    raise AssertionError(value)
    """)


def test_the_process_can_end_during_a_call():
    run("""
        import threading
        busy = threading.Event()
        def box(point, m):
            busy.set()
            return pow(sum(point), 1000, m)
        kept = lc.expand("x + 1")
        threading.Thread(target=lc.interpolate, args=(box, 9), daemon=True).start()
        busy.wait()
    """)


def test_memory_stays_flat():
    output = run("""
        import pickle
        f, g = lc.expand("(x + 2^70 y + 1)^3"), lc.expand("x - y")
        def failing(point, m):
            raise KeyError
        def resident_after(rounds):
            for i in range(rounds):  # ten calls a round
                h = pickle.loads(pickle.dumps((f * g + i) - i)) / g
                assert h.to_dict() and lc.Poly.parse(str(h)) == f
                if i % 10 == 0:
                    lc.interpolate(lambda p, m: p[0], degree=1, height=1)
                    for call in (lambda: lc.interpolate(failing), lambda: f / g):
                        try:
                            call()
                        except (KeyError, lc.NotDivisible):
                            pass
            return int(open("/proc/self/statm").read().split()[1]) * 4096
        before = resident_after(2000)
        print(resident_after(10_000) - before)
    """)
    assert int(output) < 4_000_000  # one polynomial kept in each round would be more


@pytest.mark.parametrize("first", ["", "lc.gens('x')"], ids=["gmpy2 first", "lacunary first"])
def test_beside_other_users_of_gmp(first):
    run(f"""
        {first}
        import flint, gmpy2
        n = gmpy2.mpz(3) ** 300_000
        f = lc.Poly({{(1,): n, (0,): -1}}, "x")
        for _ in range(3):
            assert (f * f / f)(n) == n * n - 1
            assert (f * f).to_flint() == f.to_flint() ** 2
    """)


def test_the_limit_on_open_files_stays():
    output = run("""
        from resource import RLIMIT_NOFILE, getrlimit, setrlimit
        setrlimit(RLIMIT_NOFILE, (100, getrlimit(RLIMIT_NOFILE)[1]))
        print(lc.expand("(x + 1)^2"), getrlimit(RLIMIT_NOFILE)[0])
    """)
    assert output == "x^2 + 2*x + 1 100\n"


# From Python 3.14 on, a fork server is the default, and it imports the main module before it forks.
# Earlier versions mean to, but look for its path under the wrong key, which this program supplies.
SERVED = """
import multiprocessing, multiprocessing.spawn, sys
import lacunary as lc

f = lc.expand("x + 1")

def shifted(n):
    return f + n

if __name__ == "__main__":
    multiprocessing.set_start_method("forkserver")
    prepare = multiprocessing.spawn.get_preparation_data
    multiprocessing.spawn.get_preparation_data = lambda n: {**prepare(n), "main_path": __file__}
    if "advised" in sys.argv:
        multiprocessing.set_forkserver_preload([])
    with multiprocessing.Pool(1) as pool:
        try:
            print(pool.map(shifted, [1, 2]))
        except lc.ForkError as error:
            print(error)
"""


def test_a_fork_server_that_has_made_a_polynomial_gets_advice_that_works(tmp_path):
    (tmp_path / "served.py").write_text(SERVED)
    command = [sys.executable, "served.py"]
    assert "set_forkserver_preload([])" in output_of(*command, cwd=tmp_path)
    assert output_of(*command, "advised", cwd=tmp_path) == "[x + 2, x + 3]\n"
