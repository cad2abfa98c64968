"""NumPy arrays as the data of a case."""
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from ._library import Floats
from .errors import InputError


def as_floats(values: ArrayLike, what: str) -> Floats:
    """Doubles in C order, with nan where an array is masked. Copies only if it has to."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        floats = np.asarray(values, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what}: expected an array of real numbers: {error}") from None
    mask = getattr(values, "mask", None)
    return np.where(mask, np.nan, floats) if isinstance(mask, np.ndarray) else floats


@dataclass(frozen=True, eq=False)
class Raster:
    """Values at the centres of pixels, as `values[row, column]` with the top row first.

    `box` is the outer edges `[x0, x1, y0, y1]`; without it the raster spans the mesh. nan and
    masked values are no data. The other members are the keys of a raster in a case file.
    """

    values: ArrayLike
    box: Optional[Sequence[float]] = None
    sample: Optional[Literal["bilinear", "nearest"]] = None
    table: Union[Mapping[Any, float], str, "PathLike[str]", None] = None
    no_data: Optional[float] = None

    @classmethod
    def on_nodes(cls, values: ArrayLike, x: ArrayLike, y: ArrayLike, **keys: Any) -> "Raster":
        """From `values[i, j]` at the points `(x[i], y[j])` of a grid with even, rising steps."""
        given, axes = as_floats(values, "values"), [as_floats(x, "x"), as_floats(y, "y")]
        if given.shape != (*axes[0].shape, *axes[1].shape) or given.ndim != 2:
            raise InputError(f"values: has the shape {given.shape}; give one row for each x, and "
                             "one column for each y")
        box = []
        for name, axis in zip("xy", axes):
            step = (axis[-1] - axis[0]) / max(len(axis) - 1, 1)
            if not step > 0 or not np.allclose(np.diff(axis), step, rtol=1e-3, atol=0):
                raise InputError(f"{name}: give at least two numbers that rise in even steps")
            box += [float(axis[0] - step / 2), float(axis[-1] + step / 2)]
        return cls(given.T[::-1], box, **keys)
