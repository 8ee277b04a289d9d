"""What the keywords take."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

Numbers = Sequence[float] | NDArray[Any]
Vector = str | Numbers  # "+z" or (0, 0, 1).
Ids = str | int | Sequence[int | str] | NDArray[Any]  # "3,7-12", "visible" or [3, 7].
Stock = float | str | Sequence[Numbers] | NDArray[Any]  # A margin, or two corners.
Planes = str | tuple[str, float] | tuple[str, float, float]  # An axis, a spacing and a position.
Settings = Mapping[str, object]
