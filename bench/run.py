"""Prints the tables of docs/performance.md.

    LACUNARY_FLINT=/path/to/libflint.so python bench/run.py [options] [table[:row,row…] …]

`make bench TABLES="…"` passes its words on. Without LACUNARY_FLINT the peer is the FLINT in
python-flint's wheel, which lacks the vector FFT. A row may be a pattern, with * and ?:

    run.py headline:fateman20,pearce12 --threads 1
    run.py 'random:30000-*' --multiply-only

table          rows
headline       fateman10, fateman20, fateman30, lacunary20, pearce12
kernels        the same, on each set of kernels
random, sweep  terms-variables-bound-bits, such as 1000-1-2^250-20 or 300-2-20-10000
methods        those of the sweep, with each of our methods beside the default
growth         dense, sparse, exponents
memory         pearce12, fateman30
small          10-10, 100000-2, 2-100000
decoding       2^10, 2^14, 2^17
determinants   charpoly, integer, substitution, identity, tridiagonal, blocks
formulas       discriminant8 to discriminant11, toeplitz
sums           letters, written-out, poles, quadratics, orderings, orderings7
fractions      pencil60, forms12, functions8
gcd            small, balanced, lopsided, crowded, dense7, fateman, powers, each of these after
               "coprime-", univariate, five-terms, long-coefficients
probes, interpolation, sympy, workers and butterflies are printed whole.

A time is the median of at least three runs, or one run if that takes over a second.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable

import arithmetic
import cancel
import formulas
import gcd
import interpolation
import kernels
import peer
import probes
import sweep
import workers
from common import Choice

TABLES: dict[str, Callable[[Choice], None]] = {
    "headline": arithmetic.headline,
    "kernels": kernels.headline,
    "random": arithmetic.random_operands,
    "growth": arithmetic.growth,
    "memory": arithmetic.memory,
    "small": arithmetic.small,
    "sweep": sweep.shapes,
    "methods": lambda choice: sweep.shapes(choice, every_method=True),
    "decoding": interpolation.decoding,
    "determinants": formulas.determinants,
    "formulas": formulas.expansions,
    "sums": cancel.sums,
    "fractions": cancel.determinants,
    "sympy": cancel.to_sympy,
    "gcd": gcd.cofactors,
    "probes": lambda _: probes.counts(),
    "interpolation": lambda _: interpolation.times(),
    "workers": lambda _: workers.scaling(),
    "butterflies": lambda _: kernels.butterflies(),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="*", metavar="table[:rows]", help="by default, all")
    parser.add_argument(
        "--threads", type=int, action="append", help="may be repeated; by default 1 and 2"
    )
    parser.add_argument("--multiply-only", action="store_true", help="leaves out the divisions")
    parser.add_argument(
        "--patience",
        type=float,
        metavar="seconds",
        help="stops FLINT's divisions (headline, kernels, random), and prints a lower bound",
    )
    arguments = parser.parse_intermixed_args()
    requests = [request.partition(":") for request in arguments.tables or TABLES]
    for name, _, _ in requests:
        if name not in TABLES:
            parser.error(f"no table is called {name}")
    threads = tuple(arguments.threads or (1, 2))
    operations = ("multiply",) if arguments.multiply_only else ("multiply", "divide")
    print(peer.describe())
    for name, _, rows in requests:
        start = time.perf_counter()
        TABLES[name](
            Choice(tuple(rows.split(",")) if rows else (), threads, operations, arguments.patience)
        )
        print(f"({name} took {time.perf_counter() - start:.0f} s)", file=sys.stderr)


if __name__ == "__main__":
    main()
