#!/usr/bin/python3
"""Local time steps against one step for all cells.

gain       The time per unit of t, beside what counting cell updates predicts.
ranks      The efficiency of two ranks on the pinhole. It needs two idle cores.
stability  Random problems with kinks on meshes graded 1,000:1 and with slivers, against the same
           problem on the even mesh. Exits with 1 if a run breaks down.
"""
import argparse
import sys
from dataclasses import replace
from typing import Any

import numpy as np

import bench

sys.path.append(str(bench.ROOT / "tests"))
from reference import uneven_meshes  # noqa: E402
from reference.random_problems import random_problem  # noqa: E402

Row = dict[str, Any]

CIRCLE: bench.Case = {"hamiltonian": "hypot(px, py)", "initial": "hypot(x - 0.38, y - 0.45) - 0.1",
                      "end_time": 0.06, "output": {"solution": False}, "checkpoint": False}
BOX = {"box": [0, 1, 0, 1], "cells": 100}
PATCH = "if(hypot(x - 0.5, y - 0.5) < 0.03, 50, 1) * hypot(px, py)"
COARSE_CELLS = 10  # along a side, for the random problems


def stepping_seconds(case: bench.Case) -> tuple[bench.Summary, float]:
    """In processor time, less that of a run without steps."""
    idle = min(bench.run_case({**case, "end_time": 0})["seconds"]["processor"] for _ in range(2))
    summary = bench.run_case(case)
    return summary, summary["seconds"]["processor"] - idle


def gain_row(name: str, case: bench.Case) -> Row:
    local, seconds = stepping_seconds(case)
    common, common_seconds = stepping_seconds({**case, "local_steps": False})
    forecast = local.get("local_steps", {"levels": 1, "ideal_gain": 1.0, "predicted_gain": 1.0})
    return {"Case": name, "Cells": local["cells"], "Levels": forecast["levels"],
            "Ideal gain": forecast["ideal_gain"], "With margins": forecast["predicted_gain"],
            "One step, s": common_seconds, "Local, s": seconds,
            "Measured gain": common_seconds / seconds}


def gain() -> int:
    pinhole: bench.Case = {**CIRCLE, "mesh": bench.make_mesh("pinhole", 100)}
    patch = {**CIRCLE, "mesh": BOX, "hamiltonian": PATCH}
    wave = {**pinhole, "hamiltonian": "px + py/2", "initial": "sin(6*x) * cos(6*y)"}
    rows = [gain_row("Pinhole, a front", pinhole), gain_row("Pinhole, a smooth wave", wave),
            gain_row("Fast patch", patch),
            gain_row("Fast patch, band", {**patch, "narrow_band": True}),
            gain_row("Uniform", {**CIRCLE, "mesh": BOX, "end_time": 0.6})]
    bench.report("local-steps", rows, [bench.rounded(row) for row in rows])
    return 0


def ranks() -> int:
    rows = []
    for refine in (0, 1):
        case = {**CIRCLE, "mesh": bench.make_mesh("pinhole", 100), "refine": refine}
        one, two = (min((bench.run_case(case, ranks=count) for _ in range(3)),
                        key=lambda summary: float(summary["seconds"]["stepping"]))
                    for count in (1, 2))
        seconds = one["seconds"]["stepping"], two["seconds"]["stepping"]
        rows.append({"Cells": one["cells"], "One rank, s": seconds[0], "Two ranks, s": seconds[1],
                     "Waiting, s": two["time_split"]["halo_wait"]["mean"],
                     "Efficiency": seconds[0] / seconds[1] / 2})
    bench.report("local-steps-ranks", rows, [bench.rounded(row) for row in rows])
    return 0


def stability_row(seed: int) -> Row:
    """Even seeds take the graded mesh. A nonconvex H has no exact solution to be compared with."""
    problem, settings = random_problem(seed)
    problem = replace(problem, end_time=0.3 * problem.end_time)
    folder = bench.RESULTS / "meshes"
    mesh = (uneven_meshes.sliver_mesh(folder, "torus", COARSE_CELLS, 100, seed) if seed % 2 else
            uneven_meshes.spot_mesh(folder, "torus", COARSE_CELLS, 1000, settings["centre"]))
    degree = 1 + (settings["degree"] - 1) % 4
    case = {**problem.case(), "scheme": settings["scheme"], "degree": degree}
    points = np.column_stack(problem.points(1024))
    summary, local = bench.run_probed({**case, "mesh": mesh, "local_steps": True}, points)
    even = bench.run_probed(
        {**case, "mesh": uneven_meshes.spot_mesh(folder, "torus", COARSE_CELLS, 1)}, points)[1]
    exact = problem.solution(*points.T, problem.end_time) if problem.solution else np.nan
    return {"Seed": seed, "Mesh": "slivers" if seed % 2 else "graded", "Scheme": case["scheme"],
            "Degree": degree, "Steps": summary["steps"], "Rejected": summary["rejected_steps"],
            "Mean error": float(np.mean(abs(local - exact))),
            "On the even mesh": float(np.mean(abs(even - exact))),
            "Largest difference": float(np.max(abs(local - even)))}


def stability(seeds: int) -> int:
    (bench.RESULTS / "meshes").mkdir(parents=True, exist_ok=True)
    rows = [stability_row(seed) for seed in range(seeds)]
    bench.report("local-steps-stability", rows, [bench.rounded(row) for row in rows])
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=["gain", "ranks", "stability"])
    parser.add_argument("--seeds", type=int, default=10, help="for stability")
    options = parser.parse_args()
    if options.part == "stability":
        return stability(options.seeds)
    return gain() if options.part == "gain" else ranks()


if __name__ == "__main__":
    sys.exit(main())
