#!/usr/bin/python3
"""The accuracy of sources, targets, reinitialisation and steady solutions."""
import argparse
import itertools
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import bench

sys.path.append(str(bench.ROOT / "tests"))
from reference import landscapes, reachability  # noqa: E402

POINTS = np.random.default_rng(0).uniform(-1, 1, (4000, 2))
SPEED = "hypot(px, py)"
QUIET: bench.Case = {"checkpoint": False, "output": {"solution": False}}


def box(cells: int, height: float = 1) -> bench.Case:
    return {"box": [-1, 1, -height, height], "cells": cells}


def arrival_error(case: bench.Case, exact: Any) -> float:
    """The mean size of the error in arrival times. A point that is not reached counts as reached at
    the end."""
    found = bench.run_probed(case, POINTS, arrival=True)[1]
    return float(abs(np.fmin(found, case["end_time"]) - exact)[exact < case["end_time"]].mean())


def sources() -> Iterator[bench.Row]:
    x, y = (POINTS - [0.013, 0.021]).T
    squared = x**2 + y**2
    media = {"Constant": (SPEED, np.sqrt(squared)),
             "Linear in y": (f"(1 + (y - 0.021)/2) * {SPEED}",
                             2 * np.arccosh(1 + squared / (8 + 4 * y))),
             "8 to 1": ("hypot(px, py/8)", np.hypot(x, 8 * y))}
    for name, (hamiltonian, exact) in media.items():
        case = {"hamiltonian": hamiltonian, "sources": {"at": [0.013, 0.021]}, "end_time": 0.8,
                "narrow_band": True}
        yield {"Speed": name, **{f"{n} cells": arrival_error({**case, "mesh": box(n)}, exact)
                                 for n in (20, 40, 80)}}


def targets() -> Iterator[bench.Row]:
    cart = {"hamiltonian": "abs(py) - y * px", "target": "hypot(x, y) - 0.2", "end_time": 1.1}
    river = {"hamiltonian": f"px + {SPEED} / 2", "target": "hypot(x + 0.6, y + 0.05) - 0.2",
             "obstacle": "min(x, 0.2 - x, -y)", "end_time": 0.9}
    times = reachability.double_integrator_times(POINTS, 0.2, 1.1)
    inside = reachability.swim_times_past_pier(POINTS, 0.5, [-0.6, -0.05], 0.2, 0.2) <= 0.9
    for cells in (20, 40, 80):
        found = bench.run_probed({**river, "mesh": box(cells)}, POINTS)[1] <= 0
        yield {"Cells along a side": cells,
               "Error of the least time": arrival_error({**cart, "mesh": box(cells, 1.5)}, times),
               "Misjudged area, %": float(100 * np.sum(found != inside) / inside.sum())}


def areas() -> Iterator[bench.Row]:
    """Of a circle that stands still, with a reinitialisation at each of a hundred outputs."""
    def area(case: bench.Case, end: float) -> float:
        return float(bench.run_case({**case, "end_time": end})["front"]["area"])

    for degree in (1, 2, 3):
        cases = {f"{n} cells": {"mesh": box(n), "degree": degree, "hamiltonian": 0,
                                "initial": "(x - 0.03)^2 + y^2 - 0.25", "reinitialise": True,
                                "output": {"every": 0.01, "front": True, "solution": False}}
                 for n in (16, 32)}
        yield {"Degree": degree,
               **{name: area(case, 1) / area(case, 0) - 1 for name, case in cases.items()}}


def band() -> Iterator[bench.Row]:
    """The relative error in the area of a growing circle."""
    def error(cells: int, degree: int, keep: bool) -> float:
        case = {"mesh": box(cells), "degree": degree, "hamiltonian": SPEED, "end_time": 0.5,
                "initial": "hypot(x, y) - 0.25", "narrow_band": True, "reinitialise": keep,
                "output": {"front": True, "solution": False}}
        return float(bench.run_case(case)["front"]["area"] / (np.pi * 0.75**2) - 1)

    for degree in (2, 3):
        for keep in (False, True):
            yield {"Degree": degree, "`reinitialise`": str(keep).lower(),
                   **{f"{n} cells": error(n, degree, keep) for n in (32, 64, 128)}}


def patches() -> Iterator[bench.Row]:
    """The error of arrival times on maps whose speeds also vary in time, in per cent of the mean
    time: its mean size, and its mean, which is positive for a late front."""
    raster = bench.RESULTS / "patches.asc"
    rows: dict[tuple[str, int], dict[str, list[Any]]] = {}
    for seed in (1, 2, 7, 8):
        landscape = landscapes.random_landscape(seed)
        landscape.write_raster(raster)
        reference = landscape.reference()
        due = reference.times[reference.chosen] <= reference.length
        exact = reference.times[reference.chosen][due]
        for cells, keep in itertools.product((landscapes.PIXELS // 2, landscapes.PIXELS), (0, 1)):
            case = {**landscape.case(raster, cells, reference.end_time), "reinitialise": bool(keep),
                    "hamiltonian": f"F * (1 + sin(5*t) / 2) * {SPEED}"}
            found = bench.run_probed(case, reference.points[due], arrival=True)[1]
            steady_clock = np.fmin(found + (1 - np.cos(5 * found)) / 10, reference.end_time)
            misses = 100 * (steady_clock - exact) / exact.mean()
            row = rows.setdefault((landscape.kind, cells), {})
            row.setdefault(["Error", "Error, reinitialised"][keep], []).append(abs(misses).mean())
            row.setdefault(["Lateness", "Lateness, reinitialised"][keep], []).append(misses.mean())
    for (kind, cells), row in rows.items():
        means = {key: float(np.mean(row[key])) for key in sorted(row)}
        yield {"Map": kind, "Cells": cells, **means}


def steady() -> Iterator[bench.Row]:
    cone, pyramid = "hypot(x + 2, y + 1.5)", "(1 - max(abs(x), abs(y)))"
    problems = {"Distance from a point outside": (f"{SPEED} - 1", cone),
                "Distance from the walls": (f"{SPEED} - 1", pyramid),
                "The same, discounted": (f"phi + {SPEED} - 1", f"1 - exp(-{pyramid})")}
    for name, (hamiltonian, exact) in problems.items():
        case: bench.Case = {**QUIET, "solve": "steady", "hamiltonian": hamiltonian, "exact": exact,
                            "boundary": {"default": {"value": exact}}}
        runs = {n: bench.run_case({**case, "mesh": box(n)}) for n in (16, 32, 64)}
        yield {"Problem": name, **{f"{n} cells": run["error"]["l1"] for n, run in runs.items()},
               "Steps on 64": runs[64]["steps"], "CPU s": runs[64]["seconds"]["processor"]}


def main() -> None:
    tables: dict[str, Callable[[], Iterator[bench.Row]]] = {
        each.__name__: each for each in (sources, targets, areas, band, patches, steady)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables))
    bench.RESULTS.mkdir(parents=True, exist_ok=True)
    for name in parser.parse_args().only:
        bench.report(f"level-sets-{name}", [bench.rounded(row) for row in tables[name]()])


if __name__ == "__main__":
    main()
