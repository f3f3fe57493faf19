"""Conversion of what users' code gives to the arrays that C++ takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def real_array(value: Any, what: str) -> Array:
    """`value` in doubles. NumPy alone would take None for NaN, and drop an imaginary part."""
    if hasattr(value, "detach"):  # A PyTorch tensor.
        value = value.detach().cpu()
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{what} has parts of different shapes; concatenate them") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{what} must be real numbers, not {value!r:.80}")
    return np.asarray(array, dtype=np.float64, order="C")


def real_vector(value: Any, size: int, what: str) -> Array:
    """The same, of this size. A number, a row and a column all count as vectors."""
    array = real_array(value, what)
    if array.size != size or max(array.shape, default=1) != size:
        raise ValueError(f"{what} has shape {array.shape}, but must have shape ({size},)")
    return array.reshape(size)
