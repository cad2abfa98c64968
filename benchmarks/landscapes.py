#!/usr/bin/python3
"""Fronts over seeded random speed maps at default settings, against fine fast marching.

The maps are smooth, patchy, layered, crossed by roads of zero speed, or walled. The seeds take
turns on and off the pixel grid, and with and without a narrow band. The first of them are also run
on a mesh twice as fine. Exits with 1 if a run or a kind of map misses its mark.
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

ON_GRID, OFF_GRID = 2 * landscapes.PIXELS, 2 * landscapes.PIXELS + 5  # cells along a side
MOST_EARLY, MOST_ERROR, MOST_PATCHY_ERROR_WITHOUT_BAND = 0.01, 0.03, 0.1


def solve(case: bench.Case, points: Any, times: Any) -> Row:
    try:
        summary, arrivals = bench.run_probed(case, points, arrival=True)
    except SystemExit as failure:
        print(failure, file=sys.stderr)
        return {"broke": True, "leaks": 0, "early": np.nan, "error": np.nan, "troubled": np.nan}
    score = landscapes.score(arrivals, times, case["end_time"])
    return {"broke": False, **vars(score), "troubled": summary["troubled_share"]}


def landscape_row(seed: int, cells: int, refined: bool) -> Row:
    landscape = landscapes.random_landscape(seed)
    turn = seed // len(landscapes.KINDS)
    band, cells = turn % 2 == 1, cells + turn // 2 % 2 * (OFF_GRID - ON_GRID)
    raster = bench.RESULTS / "rasters" / f"landscape-{seed}.asc"
    landscape.write_raster(raster)
    points, times = landscape.reference()
    end_time = landscapes.OVERRUN * landscapes.run_length(times)
    case = {**landscape.case(raster, cells, end_time), "narrow_band": band}
    row = {"seed": seed, "kind": landscape.kind, "band": band, "cells": cells,
           **solve(case, points, times)}
    finer = solve({**case, "refine": 1}, points, times) if refined else {"error": np.nan}
    raster.unlink()
    return {**row, "broke": row["broke"] or finer.get("broke", False),
            "leaks": row["leaks"] + finer.get("leaks", 0), "refined error": finer["error"]}


def kind_row(kind: str, band: bool, rows: list[Row]) -> Row:
    def column(name: str) -> Any:
        return np.array([row[name] for row in rows], float)

    errors, refined = column("error"), np.isfinite(column("refined error"))
    fall = errors[refined].sum() / column("refined error")[refined].sum() if any(refined) else np.nan
    bound = MOST_PATCHY_ERROR_WITHOUT_BAND if "patchy" in kind and not band else MOST_ERROR
    breakdowns, leaks = int(column("broke").sum()), int(column("leaks").sum())
    return {"Map": kind, "Band": "yes" if band else "no", "Runs": len(rows),
            "Breakdowns": breakdowns, "Leaks": leaks,
            "Most early, %": 100 * column("early").max(), "Mean error, %": 100 * errors.mean(),
            "Worst, %": 100 * errors.max(), "Fall when refined": fall,
            "Met": bool(breakdowns + leaks == 0 and column("early").max() < MOST_EARLY
                        and errors.max() < bound and not fall <= 1)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=216)
    parser.add_argument("--refined", type=int, default=24, help="how many are also refined")
    parser.add_argument("--cells", type=int, default=ON_GRID, help="along a side, on the grid")
    parser.add_argument("--jobs", type=int, default=bench.available_ranks())
    options = parser.parse_args()
    (bench.RESULTS / "rasters").mkdir(parents=True, exist_ok=True)
    work = [(seed, options.cells, seed < options.refined) for seed in range(options.seeds)]
    with Pool(options.jobs) as pool:
        rows = pool.starmap(landscape_row, work, chunksize=1)
    groups = {key: [row for row in rows if (row["kind"], row["band"]) == key]
              for key in itertools.product(landscapes.KINDS, (False, True))}
    kinds = [kind_row(*key, members) for key, members in groups.items() if members]
    bench.report("landscapes", rows, [bench.rounded(row) for row in kinds])
    return int(not all(row["Met"] for row in kinds))


if __name__ == "__main__":
    sys.exit(main())
