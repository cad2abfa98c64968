#!/usr/bin/python3
"""Fronts over seeded random speed maps at default settings, against fine fast marching.

The maps are smooth, patchy, layered, crossed by roads of zero speed, or walled. The seeds take
turns on and off the pixel grid, and with and without a narrow band. The first of them are also run
on a mesh twice as fine. Exits with 1 if a kind of map is not sound; docs/safeguard.md explains
the columns.
"""
import argparse
import itertools
import sys
from multiprocessing.pool import Pool
from typing import Any

import numpy as np

import bench

sys.path.append(str(bench.ROOT / "tests"))
from reference import landscapes  # noqa: E402

Row = dict[str, Any]

OFF_GRID = 5  # more cells along a side than there are pixels
MOST_EARLY, MOST_ERROR, MOST_PATCHY_ERROR_WITHOUT_BAND = 0.01, 0.03, 0.1


def solve(case: bench.Case, reference: Any) -> Row:
    try:
        summary, arrivals = bench.run_probed(case, reference.points, arrival=True)
    except SystemExit as failure:
        print(failure, file=sys.stderr)
        return {"broke": True, **vars(landscapes.Score(0, np.nan, np.nan, np.nan))}
    lattice_step = np.sqrt(2 / summary["cells"]) / summary["degree"]
    return {"broke": False, **vars(reference.score(arrivals, lattice_step))}


def landscape_row(seed: int, refined: bool) -> Row:
    landscape = landscapes.random_landscape(seed)
    turn = seed // len(landscapes.KINDS)
    band, cells = turn % 2 == 1, landscapes.PIXELS + turn // 2 % 2 * OFF_GRID
    raster = bench.RESULTS / "rasters" / f"landscape-{seed}.asc"
    landscape.write_raster(raster)
    reference = landscape.reference()
    case = {**landscape.case(raster, cells, reference.end_time), "narrow_band": band}
    row = solve(case, reference)
    finer = solve({**case, "refine": 1}, reference) if refined else {}
    raster.unlink()
    return {"seed": seed, "kind": landscape.kind, "band": band, "cells": cells, **row,
            "broke": row["broke"] or finer.get("broke", False),
            "leaks": row["leaks"] + finer.get("leaks", 0),
            **{f"refined {name}": finer.get(name, np.nan) for name in ("early", "error")}}


def kind_row(kind: str, band: bool, rows: list[Row]) -> Row:
    def column(name: str) -> Any:
        return np.array([row[name] for row in rows], float)

    def fall(name: str) -> float:
        coarse, fine = column(name), column(f"refined {name}")
        total = float(np.nansum(fine))
        return float(coarse[np.isfinite(fine)].sum()) / total if total else np.nan

    errors = column("error")
    bound = MOST_PATCHY_ERROR_WITHOUT_BAND if "patchy" in kind and not band else MOST_ERROR
    breakdowns, leaks = int(column("broke").sum()), int(column("leaks").sum())
    return {"Map": kind, "Band": "yes" if band else "no", "Breakdowns": breakdowns, "Leaks": leaks,
            "Early, %": 100 * column("early").mean(), "Most early": 100 * column("early").max(),
            "Fall of early": fall("early"), "Most misplaced": 100 * column("misplaced").max(),
            "Error, %": 100 * errors.mean(), "Worst error": 100 * errors.max(),
            "Fall of error": fall("error"),
            "Sound": bool(breakdowns + leaks == 0 and column("misplaced").max() < MOST_EARLY
                          and errors.mean() < bound and not fall("error") <= 1)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=216)
    parser.add_argument("--refined", type=int, default=12, help="how many are also refined")
    parser.add_argument("--jobs", type=int, default=bench.available_ranks())
    options = parser.parse_args()
    (bench.RESULTS / "rasters").mkdir(parents=True, exist_ok=True)
    work = [(seed, seed < options.refined) for seed in range(options.seeds)]
    with Pool(options.jobs) as pool:
        rows = pool.starmap(landscape_row, work, chunksize=1)
    groups = {key: [row for row in rows if (row["kind"], row["band"]) == key]
              for key in itertools.product(landscapes.KINDS, (False, True))}
    kinds = [kind_row(kind, band, runs) for (kind, band), runs in groups.items() if runs]
    bench.report("landscapes", rows, [bench.rounded(row) for row in kinds])
    return int(not all(row["Sound"] for row in kinds))


if __name__ == "__main__":
    sys.exit(main())
