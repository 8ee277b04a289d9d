"""Turns what users pass as arrays into those that the library takes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Doubles = NDArray[np.float64]


def _numbers(name: str, given: ArrayLike) -> NDArray[Any]:
    if np.ma.is_masked(given):  # type: ignore[no-untyped-call]
        raise InputError(f"{name} has masked values; fill them or leave them out")
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"the rows of {name} differ in length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    return array


def _require(name: str, array: NDArray[Any], sound: NDArray[np.bool_], wanted: str) -> None:
    if not sound.all():
        at = np.unravel_index(np.argmin(sound), sound.shape)
        index = f"[{', '.join(map(str, at))}]" if at else ""
        raise InputError(f"{name}{index} is {array[at]}; it must be {wanted}")


def _require_rows(name: str, array: NDArray[Any], columns: int) -> None:
    if array.ndim != 2 or array.shape[1] != columns or len(array) == 0:
        raise InputError(f"{name} has the shape {array.shape}; it must be (N, {columns}), N > 0")


def finite(name: str, given: ArrayLike) -> Doubles:
    array = _numbers(name, given).astype(np.float64, copy=False)
    _require(name, array, np.isfinite(array), "finite")
    return array


def points(name: str, given: ArrayLike) -> Doubles:
    array = finite(name, given)
    _require_rows(name, array, 3)
    return array


def scan(given: ArrayLike) -> Doubles:
    """N x 3 points, or a grid of them."""
    array = finite("points", given)
    return points("points", array.reshape(-1, 3) if array.shape[2:] == (3,) else array)


def pairs(names: str, first: ArrayLike, second: ArrayLike) -> Doubles:
    """Both broadcast to one shape, and side by side along a new last axis."""
    a, b = finite(names[0], first), finite(names[1], second)
    try:
        return np.stack(np.broadcast_arrays(a, b), axis=-1)
    except ValueError:
        raise InputError(f"{names[0]} has the shape {a.shape} and {names[1]} {b.shape}; "
                         "they must broadcast to one") from None


def triangles(given: ArrayLike, vertices: int) -> NDArray[np.uint32]:
    array = _numbers("triangles", given)
    _require_rows("triangles", array, 3)
    sound = (array >= 0) & (array < vertices)
    if array.dtype.kind == "f":
        sound &= array == np.floor(array)
    _require("triangles", array, sound, f"the index of a vertex, from 0 to {vertices - 1}")
    return array.astype(np.uint32, copy=False)


def heights(given: ArrayLike) -> NDArray[np.float32]:
    """As in an image file, 8 and 16 bits span their range. Anything else runs from 0 to 1."""
    array = _numbers("texture", given)
    if array.ndim != 2 or array.size == 0:
        raise InputError(f"texture has the shape {array.shape}; it must be (rows, columns)")
    if array.dtype.kind == "u" and array.itemsize <= 2:
        return array.astype(np.float32) / np.float32(np.iinfo(array.dtype).max)
    _require("texture", array, (array >= 0) & (array <= 1),
             "from 0 to 1, unless the array is of uint8 or uint16")
    return array.astype(np.float32, copy=False)
