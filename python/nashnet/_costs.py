"""Costs that are Python functions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Array, real_vector

Function = Callable[[int, Array], Any]


def is_domain_error(error: Exception) -> bool:
    """Whether `math` has raised this where NumPy would have given NaN or infinity."""
    texts = (
        "math domain error",
        "math range error",
        "expected a nonnegative",
        "expected a positive",
    )
    return isinstance(error, ValueError | OverflowError) and str(error).startswith(texts)


class FunctionCost:
    """One player's cost, gradient or both. For a payoff, `sign` is -1."""

    def __init__(
        self, name: str, number: int, value: Function | None, gradient: Function | None, sign: int
    ) -> None:
        self._name, self._number, self._sign = name, number, sign
        self._value, self._gradient = value, gradient
        self._has_returned = False
        self.has_value = value is not None
        self.has_gradient = gradient is not None
        self.is_single_precision = False

    def value(self, x: Array) -> float:
        return float(self._call(self._value, x, 1, "cost" if self._sign > 0 else "payoff")[0])

    def gradient(self, x: Array, size: int) -> Array:
        return self._call(self._gradient, x, size, "gradient")

    def _call(self, function: Function | None, x: Array, size: int, what: str) -> Array:
        assert function is not None
        try:
            # Differences and line searches try points outside the domain, and expect NaN there.
            with np.errstate(all="ignore"):
                result = function(self._number, x)
        except Exception as error:
            if self._has_returned and is_domain_error(error):
                return np.full(size, np.nan)
            error.add_note(f"In the {what} of player {self._name} (i = {self._number})")
            raise
        if not self._has_returned:
            self._has_returned = True
            self.is_single_precision = "float32" in str(getattr(result, "dtype", ""))
        return self._sign * real_vector(result, size, f"the {what} of player {self._name}")
