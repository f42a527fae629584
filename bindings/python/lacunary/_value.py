"""What polynomials and rational functions have in common: they are immutable, and print alike."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _abi
from ._call import compute
from ._errors import ForkError

if TYPE_CHECKING:
    from typing_extensions import Self

SHOWN_TERMS = 20


class Value:
    """An immutable value that the library holds."""

    __slots__ = ("__weakref__",)

    def _printer(self) -> tuple[str, _abi.Handle]:
        """Returns the library's function that prints the value, and the handle that it takes."""
        raise NotImplementedError

    def _format(self, form: int, shorten: int = 0) -> str:
        function, handle = self._printer()
        text = _abi.Text()
        compute(function, text, handle, form, shorten)
        return text.take()

    def to_latex(self) -> str:
        r"""Returns the value in LaTeX's form, which parses back.

        >>> print(lc.Poly.parse("3 x^10 y - 1").to_latex())
        3 x^{10} y - 1
        >>> print(lc.RationalFunction("x + 1", "2 y^2").to_latex())
        \frac{x + 1}{2 y^{2}}
        """
        return self._format(_abi.FORM_LATEX)

    def to_mathematica(self) -> str:
        """Returns the value in Mathematica's form, which parses back.

        >>> lc.Poly.parse("3 x^10 y - 1").to_mathematica()
        '3*x^10*y - 1'
        >>> lc.RationalFunction("x + 1", "2 y^2").to_mathematica()
        '(x + 1)/(2*y^2)'
        """
        return self._format(_abi.FORM_MATHEMATICA)

    def __str__(self) -> str:
        """The whole value, as text that parses back."""
        return self._format(_abi.FORM_PLAIN)

    def __repr__(self) -> str:
        """The same, but shortened if it is long."""
        try:
            return self._format(_abi.FORM_PLAIN, SHOWN_TERMS)
        except ForkError:
            # A pool's worker quotes a result that it cannot pickle. If that fails too, the worker
            # dies, and the pool waits for ever.
            return f"<{type(self).__name__} in a forked process>"

    def _repr_latex_(self) -> str:
        return f"${self._format(_abi.FORM_LATEX, SHOWN_TERMS)}$"

    def __pos__(self) -> Self:
        return self

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self
