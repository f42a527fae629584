"""lacunary.h in ctypes: structs, constants, prototypes, and the loading of the library."""

from __future__ import annotations

import ctypes
import functools
import operator
import os
import sys
from array import array
from ctypes import POINTER, c_char_p, c_double, c_int, c_int32, c_size_t, c_uint64, c_void_p
from typing import Any, ClassVar, cast

from . import _errors, _loading, _symbols

OK, PENDING, NEEDS_VALUES = 0, 1, 2
INVALID = 3
ZERO_DIVISION = 5
NOT_DIVISIBLE = 6
BOUNDS_EXCEEDED = 7
LIMIT_EXCEEDED = 8
BOX_ERROR = 9
PARSE_ERROR = 10
CHECKPOINT_ERROR = 11
FILE_ERROR = 12
CANCELLED = 13
FORKED = 14
THREAD_SAFE = 1
FORM_PLAIN, FORM_MATHEMATICA, FORM_LATEX = range(3)
ITEM_POLY, ITEM_RATIONAL, ITEM_LIST = range(3)
METHODS = {"auto": 0, "paper": 1, "heap": 2, "cyclic": 3}
SHORT_FORMS = {None: 0, True: 1, False: 2}
EXCEPTIONS: dict[int, type[Exception]] = {
    INVALID: ValueError,
    ZERO_DIVISION: ZeroDivisionError,
    NOT_DIVISIBLE: _errors.NotDivisible,
    BOUNDS_EXCEEDED: _errors.BoundsExceeded,
    LIMIT_EXCEEDED: _errors.LimitExceeded,
    BOX_ERROR: _errors.BoxError,
    CHECKPOINT_ERROR: _errors.CheckpointError,
    FILE_ERROR: OSError,
    CANCELLED: _errors.Cancelled,
    FORKED: _errors.ForkError,
}


class Sized(ctypes.Structure):
    """A struct that begins with its size."""

    _fields_: ClassVar[Any] = (("size", c_size_t),)
    symbols = _symbols.NO_SYMBOLS  # of a struct that names variables

    def __init__(self, **fields: Any) -> None:
        super().__init__(ctypes.sizeof(self), **fields)

    def read(self, field: str, size: int) -> bytes:
        """Copies the bytes that a field points to. Unlike string_at, it can take over 2 GB."""
        pointer = POINTER(ctypes.c_char).from_buffer(self, getattr(type(self), field).offset)
        return cast(bytes, pointer[:size])


class Error(Sized):
    _fields_ = (
        ("status", c_int32),
        ("system_error", c_int32),
        ("line", c_uint64),
        ("column", c_uint64),
        ("message", ctypes.c_char * 1024),
    )

    def exception(self) -> Exception:
        message = self.message.decode(errors="replace")
        if self.status == PARSE_ERROR:
            return _errors.ParseError(message, self.line, self.column)
        kind = EXCEPTIONS.get(self.status, _errors.Error)
        if self.line and kind is _errors.NotDivisible:
            return _errors.InexactText(message, self.line, self.column)
        if self.system_error and issubclass(kind, OSError):
            return kind(self.system_error, message)
        return kind(message)


class Integers(Sized):
    _fields_ = (
        ("count", c_size_t),
        ("limbs", c_size_t),
        ("magnitudes", c_char_p),
        ("negative", c_char_p),
        ("owner", c_void_p),
    )


class Text(Sized):
    _fields_ = (("data", c_char_p), ("length", c_size_t), ("owner", c_void_p))

    def take(self) -> str:
        """Returns the text, and frees it."""
        try:
            return self.read("data", self.length).decode()
        finally:
            library().lac_text_free(self)


class Progress(Sized):
    _fields_ = (("stage", c_uint64), ("done", c_uint64), ("total", c_uint64))


class Stats(Sized):
    _fields_ = (
        ("probes", c_uint64),
        ("reused", c_uint64),
        ("modulus_bits", c_uint64),
        ("rounds", c_uint64),
        ("seed", c_uint64),
        ("box_seconds", c_double),
        ("own_seconds", c_double),
    )


class Options(Sized):
    _fields_ = (
        ("method", c_int32),
        ("error_bits", c_int32),
        ("certify", c_int32),
        ("threads", c_int32),
        ("short_form", c_int32),
        ("has_seed", c_int32),
        ("seed", c_uint64),
        ("max_terms", c_uint64),
        ("max_memory", c_uint64),
        ("progress", c_void_p),
        ("progress_data", c_void_p),
        ("stats", POINTER(Stats)),
        ("job", c_void_p),
        ("warn", c_void_p),
        ("warn_data", c_void_p),
    )


class PolyInfo(Sized):
    _fields_ = (
        ("variables", c_size_t),
        ("terms", c_size_t),
        ("exponent_bits", c_size_t),
        ("coefficient_bits", c_size_t),
    )


class Program(Sized):
    _fields_ = (
        ("names", POINTER(c_char_p)),
        ("variables", c_size_t),
        ("integers", POINTER(Integers)),
        ("polys", POINTER(c_void_p)),
        ("poly_count", c_size_t),
        ("instructions", c_void_p),
        ("instruction_count", c_size_t),
    )


class Problem(Sized):
    _fields_ = (
        ("names", POINTER(c_char_p)),
        ("variables", c_size_t),
        ("degrees", POINTER(Integers)),
        ("height", POINTER(Integers)),
        ("terms", c_uint64),
        ("has_terms", c_int32),
        ("prime_bits", c_int32),
        ("checkpoint", c_char_p),
        ("flags", c_uint64),
        ("outputs", c_size_t),
        ("factors", POINTER(c_void_p)),
        ("factor_count", c_size_t),
    )


class Batch(Sized):
    _fields_ = (
        ("first", c_uint64),
        ("count", c_size_t),
        ("variables", c_size_t),
        ("limbs", c_size_t),
        ("modulus", c_char_p),
        ("points", c_char_p),
        ("values", c_void_p),
        ("negative", c_void_p),
        ("declined", c_void_p),
    )


_HANDLE, _RESULT = c_void_p, POINTER(c_void_p)
_INTEGERS, _TEXT, _FLAG = POINTER(Integers), POINTER(Text), POINTER(c_int)
_NAMES = (POINTER(c_char_p), c_size_t)
_QUERY = (POINTER(Error),)
_COMPUTE = (POINTER(Options), *_QUERY)
_BINARY = (_RESULT, _HANDLE, _HANDLE, *_COMPUTE)
_SUBSTITUTE = (_RESULT, _HANDLE, POINTER(c_char_p), POINTER(_HANDLE), c_size_t, *_COMPUTE)
_CALLBACK = (_RESULT, c_void_p, c_void_p, POINTER(Problem), *_COMPUTE)
_NO_CALLBACK = (_RESULT, POINTER(Problem), *_COMPUTE)

PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "lac_integers_free": (_INTEGERS,),
    "lac_text_free": (_TEXT,),
    "lac_job_wait": (_HANDLE, c_double, POINTER(Progress), *_QUERY),
    "lac_job_warning": (_TEXT, _HANDLE, *_QUERY),
    "lac_job_cancel": (_HANDLE, *_QUERY),
    "lac_job_free": (_HANDLE,),
    "lac_job_ask": (_HANDLE, c_size_t, POINTER(Batch), *_QUERY),
    "lac_job_tell": (_HANDLE, c_uint64, _INTEGERS, c_char_p, *_QUERY),
    "lac_job_tell_all": (_HANDLE, c_uint64, c_size_t, _INTEGERS, c_char_p, *_QUERY),
    "lac_job_claim": (_HANDLE, c_size_t, c_double, c_int, POINTER(Batch), *_QUERY),
    "lac_job_release": (_HANDLE, c_uint64, c_size_t, c_double, *_QUERY),
    "lac_poly_new": (_RESULT, *_NAMES, _INTEGERS, _INTEGERS, *_COMPUTE),
    "lac_poly_int": (_RESULT, ctypes.c_int64, *_QUERY),
    "lac_poly_free": (_HANDLE,),
    "lac_poly_embed": (_RESULT, _HANDLE, *_NAMES, *_COMPUTE),
    "lac_poly_describe": (POINTER(PolyInfo), _HANDLE, *_QUERY),
    "lac_poly_names": (_TEXT, _HANDLE, *_QUERY),
    "lac_poly_terms": (_INTEGERS, _INTEGERS, _HANDLE, c_size_t, c_size_t, *_COMPUTE),
    "lac_poly_coefficient": (_INTEGERS, _HANDLE, _INTEGERS, *_QUERY),
    "lac_poly_degrees": (_INTEGERS, _HANDLE, *_QUERY),
    "lac_poly_total_degree": (_INTEGERS, _HANDLE, *_COMPUTE),
    "lac_equal": (_FLAG, _HANDLE, _HANDLE, *_COMPUTE),
    "lac_hash": (POINTER(c_uint64), _HANDLE, *_COMPUTE),
    "lac_evaluate": (_INTEGERS, _HANDLE, _INTEGERS, _INTEGERS, *_COMPUTE),
    "lac_negate": (_RESULT, _HANDLE, *_COMPUTE),
    "lac_add": _BINARY,
    "lac_subtract": _BINARY,
    "lac_multiply": _BINARY,
    "lac_divide": _BINARY,
    "lac_power": (_RESULT, _HANDLE, _INTEGERS, *_COMPUTE),
    "lac_verify_product": (_FLAG, _HANDLE, _HANDLE, _HANDLE, _INTEGERS, *_COMPUTE),
    "lac_parse": (_RESULT, c_char_p, c_size_t, *_NAMES, *_COMPUTE),
    "lac_read": (_RESULT, c_char_p, *_NAMES, *_COMPUTE),
    "lac_format": (_TEXT, _HANDLE, c_int, c_size_t, *_COMPUTE),
    "lac_expand": (_RESULT, POINTER(Program), *_COMPUTE),
    "lac_determinant": (_RESULT, POINTER(_HANDLE), c_size_t, *_NAMES, *_COMPUTE),
    "lac_resultant": (_RESULT, _HANDLE, _HANDLE, c_char_p, *_COMPUTE),
    "lac_discriminant": (_RESULT, _HANDLE, c_char_p, *_COMPUTE),
    "lac_gcd": _BINARY,
    "lac_lcm": _BINARY,
    "lac_cofactors": (_RESULT, _RESULT, *_BINARY),
    "lac_content": (_INTEGERS, _HANDLE, *_COMPUTE),
    "lac_derivative": (_RESULT, _HANDLE, c_char_p, *_COMPUTE),
    "lac_collect": (_INTEGERS, _RESULT, _HANDLE, c_char_p, *_COMPUTE),
    "lac_substitute": _SUBSTITUTE,
    "lac_list_length": (POINTER(c_size_t), _HANDLE, *_QUERY),
    "lac_list_poly": (_RESULT, _HANDLE, c_size_t, *_QUERY),
    "lac_list_rational": (_RESULT, _HANDLE, c_size_t, *_QUERY),
    "lac_list_list": (_RESULT, _HANDLE, c_size_t, *_QUERY),
    "lac_list_kind": (_FLAG, _HANDLE, c_size_t, *_QUERY),
    "lac_list_free": (_HANDLE,),
    "lac_rational_new": _BINARY,
    "lac_rational_free": (_HANDLE,),
    "lac_rational_parts": (_RESULT, _RESULT, _HANDLE, *_QUERY),
    "lac_rational_equal": (_FLAG, _HANDLE, _HANDLE, *_COMPUTE),
    "lac_rational_hash": (POINTER(c_uint64), _HANDLE, *_COMPUTE),
    "lac_rational_negate": (_RESULT, _HANDLE, *_COMPUTE),
    "lac_rational_add": _BINARY,
    "lac_rational_subtract": _BINARY,
    "lac_rational_multiply": _BINARY,
    "lac_rational_divide": _BINARY,
    "lac_rational_power": (_RESULT, _HANDLE, _INTEGERS, *_COMPUTE),
    "lac_rational_derivative": (_RESULT, _HANDLE, c_char_p, *_COMPUTE),
    "lac_rational_substitute": _SUBSTITUTE,
    "lac_rational_format": (_TEXT, _HANDLE, c_int, c_size_t, *_COMPUTE),
    "lac_rational_parse": (_RESULT, c_char_p, c_size_t, *_NAMES, *_COMPUTE),
    "lac_cancel": (_RESULT, POINTER(Program), *_COMPUTE),
    "lac_parse_all": (_TEXT, _RESULT, c_char_p, c_size_t, *_NAMES, *_COMPUTE),
    "lac_read_all": (_TEXT, _RESULT, c_char_p, *_NAMES, *_COMPUTE),
    "lac_parse_matrix": (_RESULT, c_char_p, c_size_t, *_NAMES, *_COMPUTE),
    "lac_rational_determinant": (_RESULT, POINTER(_HANDLE), c_size_t, *_NAMES, *_COMPUTE),
    "lac_rational_resultant": (_RESULT, _HANDLE, _HANDLE, c_char_p, *_COMPUTE),
    "lac_rational_discriminant": (_RESULT, _HANDLE, c_char_p, *_COMPUTE),
    "lac_interpolate": _CALLBACK,
    "lac_interpolate_word": _CALLBACK,
    "lac_interpolate_batch": _CALLBACK,
    "lac_interpolate_job": _NO_CALLBACK,
    "lac_interpolate_all": _CALLBACK,
    "lac_interpolate_all_word": _CALLBACK,
    "lac_interpolate_all_batch": _CALLBACK,
    "lac_interpolate_all_job": _NO_CALLBACK,
    "lac_reconstruct": _CALLBACK,
    "lac_reconstruct_batch": _CALLBACK,
    "lac_reconstruct_job": _NO_CALLBACK,
}


def locate() -> str:
    """Returns the path of the shared library."""
    if path := os.environ.get("LACUNARY_LIBRARY"):
        return path
    for directory in sys.modules["lacunary"].__path__:  # an editable install has two
        if os.path.exists(path := os.path.join(directory, _loading.FILE_NAME)):
            return path
    raise ImportError(
        f"this copy of lacunary has no {_loading.FILE_NAME}; run `pip install .` in the project's "
        "root, or set LACUNARY_LIBRARY to the library's path"
    )


@functools.cache
def library() -> ctypes.CDLL:
    """Loads the library. That waits for the first use, since it does not survive a later fork."""
    loaded = _loading.load(locate())
    for name, arguments in PROTOTYPES.items():
        getattr(loaded, name).argtypes = arguments
    return loaded


class Handle:
    """The owner of a handle, which the library writes to `cell`. `free` tells its kind."""

    __slots__ = ("_as_parameter_", "cell", "free", "symbols")

    def __init__(self, free: str = "lac_poly_free") -> None:
        self.cell = self._as_parameter_ = c_void_p()
        self.symbols = _symbols.NO_SYMBOLS
        self.free = functools.partial(getattr(library(), free), self.cell)

    # A finalizer written in Python would swallow any KeyboardInterrupt that came while it ran.
    __del__ = property(operator.attrgetter("free"))


class Handles:
    """An array of handles, which keeps their owners alive."""

    def __init__(
        self, handles: list[Handle], places: dict[int, int] | None = None, length: int = 0
    ) -> None:
        """With `places`, entry k of `length` is handles[places[k]], or else the last handle."""
        self.handles = handles
        addresses = [handle.cell.value or 0 for handle in handles]
        words = array("Q", addresses) if places is None else array("Q", addresses[-1:]) * length
        for place, index in (places or {}).items():
            words[place] = addresses[index]
        pointers = (c_void_p * len(words)).from_buffer(words)
        self.pointer = self._as_parameter_ = ctypes.cast(pointers, POINTER(_HANDLE))

    @property
    def symbols(self) -> _symbols.Symbols:
        return _symbols.of_arguments(self.handles)
