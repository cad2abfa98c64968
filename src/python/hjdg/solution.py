"""What a solver and a result have in common: a function on a mesh."""
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, Literal, Optional, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ._library import Floats
from .arrays import as_floats
from .errors import InputError
from .folder import Front

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Quantity = Literal["phi", "arrival", "px", "py"]
Box = tuple[float, float, float, float]

PICTURE_SIDE = 600  # samples
BATCH = 1 << 20  # points


class Source(Protocol):
    """A solver of the library, or a snapshot."""

    dimension: int
    has_phi: bool
    box: Box

    @property
    def time(self) -> float: ...

    def sample(self, name: str, points: Floats) -> Floats: ...

    def cells(self) -> Floats: ...


def as_points(points: ArrayLike, dimension: int) -> Floats:
    """With x and y along the last axis."""
    given = as_floats(points, "points")
    if dimension == 1:
        x = given[..., 0] if given.ndim > 1 and given.shape[-1] <= 2 else given
        return np.stack([x, np.zeros_like(x)], axis=-1)
    if given.shape[-1:] != (2,):
        raise InputError(f"points: has the shape {given.shape}; give (n, 2), a row x, y for each")
    return given


class Solution(ABC):
    """Under mpirun, all ranks must ask the same of it, in the same order."""

    @property
    @abstractmethod
    def _source(self) -> Source: ...

    @abstractmethod
    def _lines(self) -> tuple[list[Front], list[Floats]]:
        """The fronts and the paths that a picture shows."""

    @property
    def time(self) -> float:
        return self._source.time

    @property
    def box(self) -> Box:
        """x0, x1, y0, y1 around the mesh, as `imshow` takes its `extent`."""
        return self._source.box

    @property
    def mesh(self) -> Floats:
        """The corners of all cells, anticlockwise, as `mesh[cell, corner]` = x, y."""
        return self._source.cells()

    def _sample(self, name: Quantity, points: ArrayLike) -> Floats:
        places = as_points(points, self._source.dimension)
        return self._source.sample(name, places.reshape(-1, 2)).reshape(places.shape[:-1])

    def phi(self, points: ArrayLike) -> Floats:
        """At points of the shape (n, 2), or (n,) on an interval. nan outside the mesh."""
        return self._sample("phi", points)

    def arrival(self, points: ArrayLike) -> Floats:
        """The first time at which phi <= 0. nan also where the front has not come."""
        return self._sample("arrival", points)

    def gradient(self, points: ArrayLike) -> Floats:
        """px, py along a last axis: of phi, or with `solve="arrival"` of the arrival time."""
        names: tuple[Quantity, ...] = ("px", "py")
        return np.stack([self._sample(name, points) for name in names[:self._source.dimension]], -1)

    def _shown(self, quantity: Optional[Quantity]) -> Quantity:
        return quantity or ("phi" if self._source.has_phi else "arrival")

    def grid(self, nx: int, ny: Optional[int] = None,
             quantity: Optional[Quantity] = None) -> Floats:
        """Values at the centres of pixels that span `box`, laid out as in a Raster: (ny, nx), with
        the top row first. On an interval the shape is (nx,). By default phi, if there is one."""
        ny = 1 if self._source.dimension == 1 else nx if ny is None else ny
        if nx < 1 or ny < 1:
            raise InputError(f"a grid of {nx} by {ny} pixels is empty; give at least one each way")
        left, right, bottom, top = self.box
        x = left + (np.arange(nx) + 0.5) * (right - left) / nx
        y = top - (np.arange(ny) + 0.5) * (top - bottom) / ny
        values, rows = np.empty((ny, nx)), max(1, BATCH // nx)
        for row in range(0, ny, rows):
            points = np.stack(np.meshgrid(x, y[row:row + rows]), axis=-1)
            values[row:row + rows] = self._sample(self._shown(quantity), points)
        return values if self._source.dimension == 2 else values.reshape(nx)

    def plot(self, quantity: Optional[Quantity] = None, *, ax: Optional["Axes"] = None,
             y_down: bool = False, **style: Any) -> "Axes":
        """Draws a quantity with the fronts and the paths. `y_down` shows y as a depth. `style` goes
        to Matplotlib's `imshow`, or on an interval to `plot`."""
        if ax is None:
            from matplotlib import pyplot
            ax = pyplot.subplots(layout="constrained")[1]
        name = self._shown(quantity)
        left, right, bottom, top = self.box
        ax.set(xlabel="x", title="Arrival time" if name == "arrival" or not self._source.has_phi
               else f"t = {self.time:g}")
        if self._source.dimension == 1:
            x = np.linspace(left, right, 2 * PICTURE_SIDE)
            ax.plot(x, self._sample(name, x), **style)
            ax.set(ylabel=name)
            return ax
        zoom = PICTURE_SIDE / max(right - left, top - bottom)
        values = self.grid(1 + int(zoom * (right - left)), 1 + int(zoom * (top - bottom)), name)
        image = ax.imshow(values, extent=self.box, origin="upper", **style)
        ax.figure.colorbar(image, ax=ax, label=name)
        fronts, paths = self._lines()
        for line in (line for front in fronts for line in front.lines):
            ax.plot(*line.T, color="white", linewidth=0.7)
        for path in paths:
            ax.plot(path[:, 1], path[:, 2], color="tab:red")
        ax.set(ylabel="y", xlim=(left, right), ylim=(top, bottom) if y_down else (bottom, top))
        return ax
