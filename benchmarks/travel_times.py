#!/usr/bin/python3
"""`solve: arrival` beside scikit-fmm, as whole processes on one core, for the manual.

point  orders and the time to a mean error of 1e-5, from a point in a speed with a constant gradient
maps   the time to the accuracy of scikit-fmm's 1,000 x 1,000 grid, on rough maps
size   time and memory up to --cells
ranks  wall time on one rank and on two, which needs an idle machine
"""
import argparse
import hashlib
import math
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import binary_dilation, map_coordinates

import bench
import raster_fronts

sys.path.append(str(bench.ROOT / "tests"))
from reference import landscapes  # noqa: E402

Array = Any
Row = dict[str, object]

REPEATS = 3  # of a timed run; the least counts
PEER = Path(__file__).with_name("fast_marching.py")
PEER_GRID, REFERENCE_GRID = 1000, 4000
SOURCE, POINT_ERROR = (0.313, 0.427), 1e-5


def nodes(intervals: int) -> Any:
    return np.meshgrid(*[np.linspace(0, 1, intervals + 1)] * 2, indexing="ij", sparse=True)


def scored(values: Array) -> Array:
    """Of values on a grid with a multiple of 250 intervals, those at every seventh of 250."""
    step = (len(values) - 1) // 250
    return values[3 * step::7 * step, 2 * step::7 * step].ravel()


POINTS = np.column_stack([scored(axis) for axis in np.broadcast_arrays(*nodes(250))])


def run_peer(start: Array, speed: Array, repeats: int = 1) -> tuple[Array, float]:
    """The times at POINTS, and the processor time."""
    bench.RESULTS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=bench.RESULTS) as scratch:
        given, found = Path(scratch, "in.npz"), Path(scratch, "out.npy")
        np.savez(given, start=start, speed=np.broadcast_to(speed, start.shape),
                 stride=(len(start) - 1) // 250)
        seconds = []
        for _ in range(repeats):
            before = bench.children_seconds()
            bench.execute(sys.executable, PEER, given, found, env={"OPENBLAS_NUM_THREADS": "1"})
            seconds.append(bench.children_seconds() - before)
        return scored(np.load(found)), min(seconds)


def run_ours(case: bench.Case, points: Array, repeats: int = 1) -> tuple[Array, float]:
    runs = [bench.run_probed({**case, "solve": "arrival"}, points) for _ in range(repeats)]
    return runs[0][1], min(summary["seconds"]["processor"] for summary, _ in runs)


def ramp_case(cells: int, degree: int = 2) -> bench.Case:
    return {"mesh": {"box": [0, 1, 0, 1], "cells": cells}, "degree": degree, "solve": "arrival",
            "hamiltonian": "(1 + 2*y) * hypot(px, py)", "sources": [{"at": SOURCE}],
            "output": {"solution": False}}


def ramp_times(x: Array, y: Array) -> Array:
    squares = (x - SOURCE[0])**2 + (y - SOURCE[1])**2
    return np.arccosh(1 + 2 * squares / ((1 + 2 * y) * (1 + 2 * SOURCE[1]))) / 2


def study_point() -> None:
    """scikit-fmm has no point sources. It starts on an exact isochrone, at its best radius of
    three, and that time is added."""
    inside = POINTS[:, 1] < 0.8  # higher up, rays would leave the square
    exact = ramp_times(*POINTS[inside].T)
    orders, race = [], []
    for degree in (1, 2, 3, 4):
        errors, reached = {}, False
        for cells in (4, 8, 16, 32, 64):
            times, _ = run_ours(ramp_case(cells, degree), POINTS[inside])
            errors[cells] = float(np.mean(abs(times - exact)))
            if errors[cells] <= POINT_ERROR and not reached:
                reached = True
                seconds = run_ours(ramp_case(cells, degree), POINTS[inside], REPEATS)[1]
                race.append({"Solver": f"hjdg, degree {degree}", "Intervals": cells,
                             "Mean error": errors[cells], "Seconds": seconds})
        orders.append({"Degree": degree, **{f"{n} x {n}": errors[n] for n in (8, 16, 32, 64)},
                       "Order": math.log2(errors[16] / errors[64]) / 2})
    for intervals in (250, 500, 750, 1000, 1500, 2000, 3000, 4000):
        x, y = nodes(intervals)
        runs = [(float(np.mean(abs(times[inside] + lead - exact)[exact > lead])), seconds)
                for lead in (0.005, 0.01, 0.02)
                for times, seconds in [run_peer(ramp_times(x, y) - lead, 1 + 2 * y)]]
        race.append({"Solver": "scikit-fmm", "Intervals": intervals, "Mean error": min(runs)[0],
                     "Seconds": min(seconds for _, seconds in runs)})
        if min(runs)[0] <= POINT_ERROR:
            break
    bench.report("travel_times_orders", orders, [bench.rounded(row) for row in orders])
    bench.report("travel_times_point", race, [bench.rounded(row) for row in race])


@dataclass(frozen=True)
class Map:
    name: str
    landscape: Any
    sample: str = "bilinear"

    def case(self, cells: int, shape: str) -> bench.Case:
        path = bench.RESULTS / "rasters" / "travel_times.npy"
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path, np.ascontiguousarray(self.landscape.speeds.T[::-1]))
        case: bench.Case = self.landscape.case(path, cells, 0)
        del case["end_time"]
        case["mesh"]["shape"] = shape
        case["fields"]["F"].update(box=[0, 1, 0, 1], sample=self.sample)
        return case

    def on_grid(self, intervals: int) -> tuple[Array, Array]:
        """`start` and `speed`. A node on a jump has the mean slowness of the pixels round it."""
        x, y = np.broadcast_arrays(*nodes(intervals))
        speeds, walls = self.landscape.speeds, self.landscape.walls

        def at(dx: float, dy: float, order: int) -> Array:
            return map_coordinates(speeds, [x * len(speeds) - 0.5 + dx, y * len(speeds) - 0.5 + dy],
                                   order=order, mode="nearest")

        speed = at(0, 0, 1) if self.sample == "bilinear" else 4 / sum(
            1 / at(dx, dy, 0) for dx in (-1e-6, 1e-6) for dy in (-1e-6, 1e-6))
        if len(walls):
            speed[landscapes.strip_depth(walls, landscapes.WALL_WIDTH, x, y) > 0] = 0
        source = self.landscape.source
        return np.hypot(x - source[0], y - source[1]) - landscapes.RADIUS, speed

    def reference(self) -> Array:
        """Kept between runs, under a name that tells the map."""
        key = hashlib.sha1(b"".join(part.tobytes() for part in self.on_grid(250))).hexdigest()
        path = bench.RESULTS / "rasters" / f"reference-{REFERENCE_GRID}-{key[:12]}.npy"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            np.save(path, run_peer(*self.on_grid(REFERENCE_GRID))[0])
        return np.load(path)


def maps() -> Iterator[Map]:
    centres = (np.arange(raster_fronts.PIXELS) + 0.5) / raster_fronts.PIXELS
    speeds = raster_fronts.patchy_map(*np.meshgrid(centres, centres, indexing="ij"))
    patches = landscapes.Landscape("patchy", speeds, (0.5, 0.5), [])
    yield Map("Polygon patches, `nearest`", patches, "nearest")
    yield Map("Polygon patches, blended", patches)
    for name, seed in (("Square patches", 1), ("Layers", 3), ("Roads of zero speed", 4),
                       ("Walls, as `obstacle`", 5)):
        yield Map(name, landscapes.random_landscape(seed))


def race_on_map(chart: Map) -> Row:
    """Against scikit-fmm on a finer grid, which shares a part of its error and so flatters it."""
    start, speed = chart.on_grid(PEER_GRID)
    reference = chart.reference()
    near_barrier = binary_dilation(speed <= 0, iterations=20)
    clear = np.isfinite(reference) & scored((start > 0) & ~near_barrier)
    times, peer_seconds = run_peer(start, speed, REPEATS)
    goal = float(np.mean(abs(times[clear] - reference[clear])))
    row: Row = {"Map": chart.name, "Mean error": goal, "scikit-fmm, s": peer_seconds}
    for shape in ("triangle", "rectangle"):
        for cells_per_pixel in (0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16):
            cells = round(cells_per_pixel * len(chart.landscape.speeds))
            times, _ = run_ours(chart.case(cells, shape), POINTS[clear])
            error = float(np.mean(abs(times - reference[clear])))
            if error <= goal:
                break
        seconds = run_ours(chart.case(cells, shape), POINTS[clear], REPEATS)[1]
        row |= {f"{shape}s a side": cells, f"{shape} error": error, f"{shape} s": seconds,
                f"{shape} gain": peer_seconds / seconds if error <= goal else math.nan}
    return row


def study_maps() -> None:
    rows = [race_on_map(chart) for chart in maps()]
    bench.report("travel_times_maps", rows, [bench.rounded(row) for row in rows])


def large_case(cells: float) -> bench.Case:
    """The blended patches on about so many triangles. Refinement spares rank 0 the whole mesh."""
    refine = max(0, math.ceil(math.log(cells / 50_000, 4)))
    case = list(maps())[1].case(round(math.sqrt(cells / 2 / 4**refine)), "triangle")
    return {**case, "solve": "arrival", "refine": refine, "output": {"solution": False}}


def study_size(most: float) -> None:
    rows = []
    for cells in (most / 64, most / 16, most / 4, most):
        summary = bench.run_case(large_case(cells))
        seconds, megabytes = summary["seconds"]["processor"], summary["peak_memory_mb"]
        rows.append({"Cells": summary["cells"], "Seconds": seconds,
                     "Microseconds per cell": 1e6 * seconds / summary["cells"], "MB": megabytes,
                     "Bytes per cell": 1e6 * megabytes / summary["cells"]})
    bench.report("travel_times_size", rows, [bench.rounded(row) for row in rows])


def study_ranks() -> None:
    def measure(ranks: int) -> tuple[float, float, str]:
        began = time.perf_counter()
        summary = bench.run_case(large_case(1e6), ranks=ranks)
        return time.perf_counter() - began, summary["seconds"]["stepping"], summary["checksum"]

    one, two = (min(measure(ranks) for _ in range(REPEATS)) for ranks in (1, 2))
    bench.report("travel_times_ranks", [bench.rounded({
        "One rank, s": one[0], "Two ranks, s": two[0], "Gain": one[0] / two[0],
        "Gain of the solve alone": one[1] / two[1], "Same bits": one[2] == two[2]})])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("studies", nargs="+", choices=["point", "maps", "size", "ranks"])
    parser.add_argument("--cells", type=float, default=1e7, help="the largest mesh of `size`")
    options = parser.parse_args()
    studies: dict[str, Callable[[], None]] = {
        "point": study_point, "maps": study_maps, "ranks": study_ranks,
        "size": lambda: study_size(options.cells)}
    for name in options.studies:
        studies[name]()


if __name__ == "__main__":
    main()
