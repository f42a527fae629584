"""Sparse integer polynomials: recovered from black boxes, multiplied and divided.

>>> import lacunary as lc
>>> def box(point, m):
...     x, y = point
...     return 3 * pow(x, 10**30, m) * y - 7
>>> f = lc.interpolate(box, ["x", "y"])
>>> f.to_dict() == {(10**30, 1): 3, (0, 0): -7}
True
>>> lc.divide(f * f, f) == f
True

Every function that computes takes the keywords of `Options`.
"""

from ._arithmetic import cofactors, divide, gcd, lcm, multiply, verify_product
from ._errors import (
    BadPoint,
    BoundsExceeded,
    BoxError,
    Cancelled,
    CheckpointError,
    Error,
    ForkError,
    LimitExceeded,
    NotDivisible,
    ParseError,
)
from ._formula import cancel, determinant, discriminant, expand, read, resultant
from ._interpolate import interpolate, reconstruct
from ._options import Options, Stats
from ._poly import Poly, gens
from ._progress import Progress
from ._rational import RationalFunction
from ._statements import parse_all, read_all

__version__ = "1.1.0"

__all__ = [
    "BadPoint",
    "BoundsExceeded",
    "BoxError",
    "Cancelled",
    "CheckpointError",
    "Error",
    "ForkError",
    "LimitExceeded",
    "NotDivisible",
    "Options",
    "ParseError",
    "Poly",
    "Progress",
    "RationalFunction",
    "Stats",
    "cancel",
    "cofactors",
    "determinant",
    "discriminant",
    "divide",
    "expand",
    "gcd",
    "gens",
    "interpolate",
    "lcm",
    "multiply",
    "parse_all",
    "read",
    "read_all",
    "reconstruct",
    "resultant",
    "verify_product",
]
