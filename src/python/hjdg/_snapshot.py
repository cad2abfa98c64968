"""The polynomials that a .vtu file of hjdg holds, evaluated without the library."""
import functools
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import Floats
from .errors import InputError

Indices = NDArray[np.intp]

CORNERS = {68: 2, 69: 3, 70: 4}  # by VTK's type of cell
TYPES = {"Float64": "f8", "Float32": "f4", "Int64": "i8", "Int32": "i4", "UInt8": "u1"}
HEADER_LIMIT = 1 << 13
BATCH = 1 << 16  # points
SLACK = 1e-7  # of a cell


def _map_arrays(path: Path) -> dict[str, NDArray[Any]]:
    data = np.asarray(np.memmap(path, np.uint8, "r"))
    header, mark, _ = data[:HEADER_LIMIT].tobytes().partition(b'<AppendedData encoding="raw">\n_')
    root = ElementTree.fromstring(header + b"</VTKFile>")
    order = "<" if root.get("byte_order") == "LittleEndian" else ">"
    arrays = {}
    for each in root.iterfind(".//Piece//DataArray"):
        start = len(header + mark) + int(each.attrib["offset"]) + 8
        size = int(data[start - 8:start].view(order + "u8")[0])
        if start + size > len(data):
            raise ValueError("it ends early")
        kind = order + TYPES[each.attrib["type"]]
        arrays[each.attrib["Name"]] = data[start:start + size].view(kind)
    return arrays


class _Bins:
    """The cells whose boxes reach into each square of an even grid, by rising id."""

    def __init__(self, corners: Floats, ids: NDArray[Any]) -> None:
        low, high = corners.min(axis=1), corners.max(axis=1)
        margin = SLACK * (high - low).max(axis=1, keepdims=True)
        self.origin, extent = low.min(axis=0), high.max(axis=0) - low.min(axis=0)
        self.side = max(np.sqrt(extent.prod() / len(ids)), extent.max() / len(ids))
        self.counts = (extent / self.side).astype(int) + 1
        first, last = self._squares(low - margin), self._squares(high + margin)
        across, down = (last - first + 1).T
        cells = np.repeat(np.arange(len(ids)), across * down)
        step = np.arange(len(cells)) - (np.cumsum(across * down) - across * down)[cells]
        numbers = self._numbers(first[cells] + np.stack(np.divmod(step, down[cells]), axis=1))
        order = np.lexsort((ids[cells], numbers))
        self.cells = cells[order]
        self.starts = np.searchsorted(numbers[order], np.arange(self.counts.prod() + 1))

    def _squares(self, points: Floats) -> Indices:
        squares = np.clip(np.nan_to_num((points - self.origin) / self.side), 0, self.counts - 1)
        return np.asarray(squares, np.intp)

    def _numbers(self, squares: Indices) -> Indices:
        return np.asarray(squares[:, 0] * self.counts[1] + squares[:, 1], np.intp)

    def candidates(self, points: Floats) -> tuple[Indices, Indices]:
        """From where to where each point's cells stand in `cells`."""
        numbers = self._numbers(self._squares(points))
        return self.starts[numbers], self.starts[numbers + 1]


class Snapshot:
    def __init__(self, path: Path, time: float) -> None:
        try:
            self._arrays = _map_arrays(path)
            self._ids = self._arrays["cell"]
            nodes = self._arrays["points"].reshape(len(self._ids), -1, 3)[..., :2]
            self._corners = nodes[:, :CORNERS[self._arrays["types"][0]]]
        except (OSError, ValueError, KeyError, IndexError, ElementTree.ParseError) as error:
            raise InputError(f"{path}: cannot be read ({error}); copy it again") from None
        self.time, self.has_phi = time, "phi" in self._arrays
        self.dimension = 1 if self._corners.shape[1] == 2 else 2
        low, high = self._corners.min(axis=(0, 1)), self._corners.max(axis=(0, 1))
        self.box = (float(low[0]), float(high[0]), float(low[1]), float(high[1]))
        reference = self._reference(np.zeros(nodes.shape[1], np.intp), nodes[0])
        self._order = round(1 / reference[reference > 0.01].min())
        self._powers = np.rint(reference * self._order)  # also each node's place, in steps
        self._to_weights = np.linalg.inv(self._monomials(self._powers / self._order))

    def _reference(self, cells: Indices, points: Floats) -> Floats:
        corners = self._corners[cells]
        offset, first = (points - corners[:, 0]).T, (corners[:, 1] - corners[:, 0]).T
        last = (corners[:, -1] - corners[:, 0]).T if self.dimension == 2 else np.array([0.0, 1])
        area = first[0] * last[1] - first[1] * last[0]
        return np.stack([(offset[0] * last[1] - offset[1] * last[0]) / area,
                         (first[0] * offset[1] - first[1] * offset[0]) / area], axis=1)

    def _monomials(self, reference: Floats) -> Floats:
        return np.asarray(np.prod((2 * reference[:, None] - 1) ** self._powers, axis=2))

    @functools.cached_property
    def _bins(self) -> _Bins:
        return _Bins(self._corners, self._ids)

    def _locate(self, points: Floats) -> Indices:
        """The cell of each point, or -1."""
        found = np.full(len(points), -1)
        tried, end = self._bins.candidates(points)
        while len(waiting := np.flatnonzero((found < 0) & (tried < end))):
            cells = self._bins.cells[tried[waiting]]
            at = self._reference(cells, points[waiting])
            reach = at.sum(axis=1) if self._corners.shape[1] == 3 else at.max(axis=1)
            found[waiting] = np.where((at.min(axis=1) >= -SLACK) & (reach <= 1 + SLACK), cells, -1)
            tried[waiting] += 1
        return found

    def _at_nodes(self, name: str, cells: Indices) -> Floats:
        return np.asarray(self._arrays[name].reshape(len(self._ids), -1)[cells])

    def _interpolate(self, name: str, cells: Indices, reference: Floats) -> Floats:
        nodal = self._at_nodes(name, cells)
        smooth: Floats = np.sum(self._monomials(reference) @ self._to_weights * nodal, axis=1)
        if name != "arrival":
            return smooth
        # Times have kinks and gaps, so the corners of the small triangle around a point bound them.
        steps = reference[:, None] * self._order - self._powers
        weights = 1 - np.maximum(abs(steps).max(axis=2), abs(steps.sum(axis=2)))
        near = weights > SLACK
        known = near & ~np.isnan(nodal)
        least = nodal.min(axis=1, where=known, initial=np.inf)
        greatest = nodal.max(axis=1, where=known, initial=-np.inf)

        def mean_of(values: Floats) -> Floats:
            total = np.sum(weights * values, axis=1, where=known)
            return np.asarray(total / weights.sum(axis=1, where=known))

        with np.errstate(invalid="ignore", divide="ignore"):
            mean = mean_of(nodal)
            late = np.full(len(cells), np.nan)
            if self.has_phi:  # between the last nodes that were reached and the front
                phi = self._interpolate("phi", cells, reference)
                behind = mean_of(self._at_nodes("phi", cells))
                part = np.where(behind < 0, phi / behind, 1)
                times = np.maximum(self.time + part * (mean - self.time), least)
                late = np.where(phi > 0, np.nan, np.where(np.isnan(mean), self.time, times))
        within = np.where(np.isnan(smooth), mean, np.clip(smooth, least, greatest))
        return np.where((known == near).all(axis=1), within, late)

    def sample(self, name: str, points: Floats) -> Floats:
        if name not in self._arrays:
            key = "arrival" if name == "arrival" else "gradient"
            remedy = "they are arrival times" if name == "phi" else f"run with `output.{key}`"
            raise InputError(f"these results hold no {name}; {remedy}")
        values = np.full(len(points), np.nan)
        for start in range(0, len(points), BATCH):
            batch = points[start:start + BATCH]
            cells = self._locate(batch)
            inside = np.flatnonzero(cells >= 0)
            values[start + inside] = self._interpolate(
                name, cells[inside], self._reference(cells[inside], batch[inside]))
        return values

    def cells(self) -> Floats:
        return np.asarray(self._corners[np.argsort(self._ids)])
