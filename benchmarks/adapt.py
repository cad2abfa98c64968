#!/usr/bin/python3
"""Adaptive refinement: every table of docs/adaptivity.md.

  speed       the time to a mean error of 3e-7 on kinked surfaces, beside WENO5
  tolerance   the true error over the tolerance, on the kinked problems
  memory      a front at the resolution of a grid of 16,384 a side
  balance     the load of the ranks while a front crosses the domain
  efficiency  of two ranks; this part needs a quiet machine

Times are those of the processor, except in the last part.
"""
import argparse
import math
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import bench
from time_to_error import run_weno, seconds_to_reach

sys.path.append(str(bench.ROOT / "tests"))
from reference.meshes import make_mesh  # noqa: E402
from reference.problems import KINKED  # noqa: E402
from reference.random_problems import random_surface  # noqa: E402
from reference.study import scattered_answer  # noqa: E402

Rows = list[bench.Row]

SURFACE = replace(KINKED["surface"], end_time=0.3)
GRID_SIDES = (152, 228, 342, 512, 768, 1152, 1728)
TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7)

# The least and greatest tolerance. These answers come from a first-order scheme, and are no better.
RANGES = {"cosine": (1e-5, 1e-3), "riemann": (1e-3, 1e-2), "product": (1e-4, 1e-3),
          "control": (1e-4, 1e-3)}

FRONT = {"mesh": {"box": [0, 1, 0, 1], "cells": 16}, "hamiltonian": "hypot(px, py)",
         "narrow_band": True, "output": {"solution": False}, "checkpoint": False}


def adapted(problem: Any, tolerance: float) -> bench.Case:
    """On a Gmsh mesh of about 160 cells."""
    folder = bench.RESULTS / "meshes"
    folder.mkdir(parents=True, exist_ok=True)
    return {**problem.case(), "adapt": {"tolerance": tolerance},
            "mesh": make_mesh(folder, problem.domain, problem.side, "uniform", 8)}


@cache
def solve(problem: Any, tolerance: float, on_box: bool = False) -> tuple[bench.Summary, float]:
    """Also gives the mean error. seconds["solving"] leaves out starting and reading the probes."""
    points, exact = scattered_answer(problem)
    mesh = {"mesh": {"box": [0, 1, 0, 1], "cells": 8, "periodic": ["x", "y"]}} if on_box else {}
    idle: bench.Case = {**adapted(problem, 1), **mesh, "end_time": 0}
    bench.run_case(idle)  # compiles the kernel
    summary, values = bench.run_probed({**adapted(problem, tolerance), **mesh}, points)
    overhead = bench.run_probed(idle, points)[0]["seconds"]["processor"]
    summary["seconds"]["solving"] = summary["seconds"]["processor"] - overhead
    return summary, abs(values - exact).mean()


def speed(options: argparse.Namespace) -> Rows:
    error, tolerances = 3e-7, (3.2e-6, 1.6e-6, 8e-7, 4e-7, 2e-7, 1e-7, 5e-8)

    def ours(problem: Any, on_box: bool, level: int) -> tuple[float, float]:
        summary, reached = solve(problem, tolerances[level], on_box)
        return summary["seconds"]["solving"], reached

    def theirs(problem: Any, side: int) -> tuple[float, float]:
        return run_weno(problem, side, *scattered_answer(problem))

    problems = dict((f"Random {seed}", random_surface(seed)) if seed else ("Surface", SURFACE)
                    for seed in options.seeds)
    rows: Rows = []
    for name, problem in problems.items():
        weno, = seconds_to_reach([error], partial(theirs, problem), GRID_SIDES, 1, math.inf)
        for on_box in False, True:
            own, = seconds_to_reach([error], partial(ours, problem, on_box), range(7), 1, math.inf)
            run = solve(problem, 4e-7, on_box)[0]
            rows.append(bench.rounded({
                "Data": name, "Given mesh": "Box" if on_box else "Gmsh", "WENO5, s": weno,
                "hjdg, s": own, "Times sooner": weno / own,
                "Share of adapting": run["adapt"]["seconds"] / run["seconds"]["stepping"]}))
            print(rows[-1], file=sys.stderr)
    return rows


def tolerance(options: argparse.Namespace) -> Rows:
    rows: Rows = []
    for name in options.problems:
        row = {"Problem": name, **{bench.format_value(each): "" for each in TOLERANCES}}
        least, greatest = RANGES.get(name, (0, 1e-3))
        for each in (each for each in TOLERANCES if least <= each <= greatest):
            summary, error = solve(KINKED[name], each)
            seconds = summary["seconds"]["processor"]
            row[bench.format_value(each)] = (
                f"{error / each:.2g} ({summary['estimated_error'] / each:.2g}), {seconds:.1f} s")
            if seconds > options.longest:
                break
        rows.append(row)
        print(row, file=sys.stderr)
    return rows


def memory(options: argparse.Namespace) -> Rows:
    """No mesh meets this tolerance, so the whole front lies in cells of the last level."""
    case = {**FRONT, "initial": "hypot(x - 0.5, y - 0.5) - 0.25", "end_time": 3 / 16384,
            "adapt": {"tolerance": 1e-30, "max_levels": 10}}
    runs = [bench.run_case({**case, "degree": degree}) for degree in (2, 3)]
    return [{"Degree": run["degree"], "Most cells": run["most_cells"],
             "Peak memory, MB": round(run["peak_memory_mb"])} for run in runs]


def balance(options: argparse.Namespace) -> Rows:
    case = {**FRONT, "initial": "hypot(x, y) - 0.2", "end_time": 1, "degree": 2,
            "adapt": {"tolerance": 3e-7}}
    runs = [bench.run_case(case, ranks=ranks) for ranks in (4, 16)]
    return [{"Ranks": run["ranks"], "Most cells": run["most_cells"],
             "Meshes": run["adapt"]["meshes"], "Imbalance": run["narrow_band"]["imbalance"],
             "Checksum": run["checksum"]} for run in runs]


def efficiency(options: argparse.Namespace) -> Rows:
    case = {**adapted(SURFACE, 1e-7), "output": {"solution": False}, "checkpoint": False}
    one, two = (min(bench.run_case(case, ranks=ranks)["seconds"]["stepping"] for _ in range(2))
                for ranks in (1, 2))
    return [bench.rounded({"One rank, s": one, "Two ranks, s": two, "Efficiency": one / two / 2})]


PARTS: dict[str, Callable[[argparse.Namespace], Rows]] = {
    part.__name__: part for part in (speed, tolerance, memory, balance, efficiency)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2],
                        help="of random surfaces; 0 is the usual one")
    parser.add_argument("--problems", nargs="+", choices=list(KINKED), default=list(KINKED))
    parser.add_argument("--longest", type=float, default=3,
                        help="no lower tolerance is tried after a run of so many seconds")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part {unknown.pop()}; choose among {', '.join(PARTS)}")
    for part in options.parts:
        bench.report(f"adapt-{part}", PARTS[part](options))


if __name__ == "__main__":
    main()
