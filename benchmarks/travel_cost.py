#!/usr/bin/python3
"""What a cell of `solve: arrival` costs in each kind of medium; docs/travel-time-evidence.md.

Each map of speeds is solved as it is, and with the same speeds in a wind and in a fire's ellipse.
A cost is that of the setup and the solve, in microseconds per triangle at degree 2.
"""
import argparse
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import bench
import raster_fronts

REPEATS = 3  # the least counts


def fire(ratio: float, degrees: float = 25) -> str:
    eccentricity = math.sqrt(1 - ratio**-2)
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    along, across = f"({c}*px + {s}*py)", f"({c}*py - {s}*px)"
    return f"hypot({along}, {across} / {ratio}) + {eccentricity} * {along}"


NORMS = {"Isotropic": "hypot(px, py)",
         "Wind of 0.9": "hypot(px, py) + 0.72*px + 0.54*py",
         "Turning wind of 0.9": "hypot(px, py) + 0.9*(cos(3*y)*px + sin(3*y)*py)",
         "Fire of 4:1": fire(4), "Fire of 8:1": fire(8)}


def patches(sample: str) -> bench.Case:
    centres = (np.arange(raster_fronts.PIXELS) + 0.5) / raster_fronts.PIXELS
    path = bench.RESULTS / "rasters" / "travel_cost.npy"
    path.parent.mkdir(parents=True, exist_ok=True)
    np.save(path, raster_fronts.patchy_map(*np.meshgrid(centres, centres[::-1])))
    return {"F": {"raster": path, "box": [0, 1, 0, 1], "sample": sample}}


def maps() -> Iterator[tuple[str, str, bench.Case]]:
    yield "Uniform", "1", {}
    yield "1 + 2 y", "(1 + 2*y)", {}
    yield "Patches, `nearest`", "F", {"fields": patches("nearest")}
    yield "Patches, blended", "F", {"fields": patches("bilinear")}


def cost(case: bench.Case, program: Path) -> tuple[float, float]:
    """Also the check's share of that."""
    def measure() -> tuple[float, float]:
        summary = bench.run_case(case, program=program)
        seconds = summary["seconds"]
        whole = seconds["setup"] + seconds["stepping"]
        return 1e6 * whole / summary["cells"], seconds.get("checking", 0) / whole

    return min(measure() for _ in range(REPEATS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cells", type=int, default=300, help="along a side")
    parser.add_argument("--beside", type=Path, metavar="PROGRAM",
                        help="another build of hjdg, to be timed on the isotropic maps")
    options = parser.parse_args()
    rows = []
    for name, speed, keys in maps():
        cases = {label: {"mesh": {"box": [0, 1, 0, 1], "cells": options.cells}, "solve": "arrival",
                         "hamiltonian": f"{speed} * ({norm})", "sources": [{"at": [0.51, 0.503]}],
                         "output": {"solution": False}, **keys} for label, norm in NORMS.items()}
        costs = {label: cost(case, bench.PROGRAM) for label, case in cases.items()}
        isotropic = costs["Isotropic"][0]
        row = {"Speed": name, "Isotropic, µs": isotropic,
               **{label: own / isotropic for label, (own, _) in list(costs.items())[1:]},
               "Check, %": 100 * max(share for _, share in costs.values())}
        if options.beside:
            row["Other build, µs"] = cost(cases["Isotropic"], options.beside)[0]
        rows.append(row)
    bench.report("travel_cost", rows, [bench.rounded(row) for row in rows])


if __name__ == "__main__":
    main()
