"""Seconds of stepping to reach a given mean error: by degree beside WENO5, and with the band."""
import math
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.ndimage import map_coordinates

import bench

sys.path.append(str(bench.ROOT / "tests"))
from reference.problems import KINKED, SMOOTH  # noqa: E402
from reference.random_problems import function_of  # noqa: E402
from reference.study import scattered_answer  # noqa: E402

POINTS = 8192
GRID_SIDES = [2 * round(3 * 1.5**level) for level in range(13)]  # 6 to 778
MESH_SIDES = GRID_SIDES[:10]  # to 230
LONGEST_SECONDS = 1.5  # no finer mesh is tried after a run as long as this

PHASES = ("setup", "stepping", "output")

Trial = Callable[[int], tuple[float, float]]  # from cells along a side to seconds and error


def seconds_to_reach(errors: Sequence[float], trial: Trial, sides: Sequence[int],
                     repeats: int, longest: float = LONGEST_SECONDS) -> list[float]:
    """Refines the mesh, and interpolates by a power law between the two runs around each error.

    Gives NaN for an error that no two runs enclose.
    """
    runs: list[tuple[float, float]] = []
    for side in sides:
        runs.append(trial(side))
        if runs[-1][1] <= min(errors) or runs[-1][0] > longest:
            break

    @cache
    def best_seconds(level: int) -> float:
        return min([runs[level][0], *(trial(sides[level])[0] for _ in range(repeats - 1))])

    def seconds(error: float) -> float:
        fine = next((level for level, run in enumerate(runs) if run[1] <= error), 0)
        if fine == 0:
            return math.nan
        part = math.log(runs[fine - 1][1] / error) / math.log(runs[fine - 1][1] / runs[fine][1])
        return float(best_seconds(fine - 1)**(1 - part) * best_seconds(fine)**part)

    return [seconds(error) for error in errors]


def hjdg_on_surface(problem: Any, degree: int, side: int) -> tuple[float, float]:
    points, exact = scattered_answer(problem)
    case = {**problem.case(), "mesh": bench.make_mesh("square", side), "degree": degree}
    summary, values = bench.run_probed(case, points)
    seconds = summary["seconds"]
    running = min(1, seconds["processor"] / sum(seconds[key] for key in PHASES))  # if shared
    return running * seconds["stepping"], abs(values - exact).mean()


def run_weno(problem: Any, side: int, points: Any, exact: Any) -> tuple[float, float]:
    """Quintic splines carry the result to the points, and keep its order."""
    line = np.arange(side) / side
    with tempfile.NamedTemporaryFile() as file:
        function_of(problem.initial, "x", "y")(*np.meshgrid(line, line)).tofile(file.name)
        program = bench.build_tool("weno5")
        before = bench.children_seconds()
        stepping = float(bench.execute(program, side, problem.end_time, file.name))
        seconds = min(stepping, bench.children_seconds() - before)  # less if the core is shared
        grid = np.fromfile(file.name).reshape(side, side)
    values = map_coordinates(grid, side * points.T[::-1], order=5, mode="grid-wrap")
    return seconds, abs(values - exact).mean()


def surface_rows(repeats: int) -> list[bench.Row]:
    rows: list[bench.Row] = []
    for problem, errors in ((SMOOTH["surface"], (1e-7, 1e-9)),
                            (replace(KINKED["surface"], end_time=0.3), (1e-5, 1e-6))):
        points, exact = scattered_answer(problem)
        weno = seconds_to_reach(errors, partial(run_weno, problem, points=points, exact=exact),
                                GRID_SIDES, repeats)
        ours = [seconds_to_reach(errors, partial(hjdg_on_surface, problem, degree), MESH_SIDES,
                                 repeats) for degree in range(1, 7)]
        for error, theirs, own in zip(errors, weno, zip(*ours)):
            rows.append({"t": problem.end_time, "Mean error": error, "WENO5": theirs,
                         **{f"Degree {k}": each for k, each in enumerate(own, 1)},
                         "Degree 2 over WENO5": own[1] / theirs,
                         "Best over WENO5": np.fmin.reduce(own) / theirs})
    return rows


RADIUS, TRAVEL = 0.2, 0.5
# The start as a formula, the distance from it, and the errors to reach.
FRONTS: dict[str, tuple[str, Callable[[Any, Any], Any], tuple[float, float]]] = {
    "Circle": (f"hypot(x, y) - {RADIUS}", lambda x, y: np.hypot(x, y) - RADIUS, (1e-5, 2e-7)),
    "Square": (f"max(abs(x), abs(y)) - {RADIUS}",
               lambda x, y: np.hypot((abs(x) - RADIUS).clip(0), (abs(y) - RADIUS).clip(0)),
               (3e-3, 1e-3))}


def front(name: str, band: bool, side: int) -> tuple[float, float]:
    """The error is that of the arrival times; a point that is not reached counts as at the end."""
    initial, distance, _ = FRONTS[name]
    points = np.random.RandomState(1).uniform(-1, 1, (POINTS // 4, 2))
    exact = distance(*points.T)
    swept = (exact > 0) & (exact < 0.9 * TRAVEL)
    case = {"mesh": {"box": [-1, 1, -1, 1], "cells": side}, "hamiltonian": "hypot(px, py)",
            "initial": initial, "end_time": TRAVEL, "narrow_band": band}
    summary, arrival = bench.run_probed(case, points[swept], arrival=True)
    misses = np.nan_to_num(arrival, nan=TRAVEL) - exact[swept]
    return summary["seconds"]["stepping"], abs(misses).mean()


def band_rows(repeats: int) -> list[bench.Row]:
    rows: list[bench.Row] = []
    for name, (_, _, errors) in FRONTS.items():
        times = (seconds_to_reach(errors, partial(front, name, band), MESH_SIDES, repeats)
                 for band in (False, True))
        rows += [{"Start": name, "Mean error in arrival": error, "Whole mesh, s": whole,
                  "Band, s": band, "Speed-up": whole / band}
                 for error, whole, band in zip(errors, *times)]
    return rows
