#!/usr/bin/python3
"""A fire over a large GeoTIFF of fuel: the memory that `check` states, and that a run takes.

The arrival times are written on all the pixels, which takes 8 bytes of disk for each.
"""
import argparse
import json
import re
import tempfile
from pathlib import Path

import numpy as np
from osgeo import gdal

import bench

PIXEL, WEST, SOUTH = 10, 450_000, 4_200_000
STRIP = 256


def write_fuel(path: Path, side: int) -> None:
    file = gdal.GetDriverByName("GTiff").Create(str(path), side, side, 1, gdal.GDT_Int16,
                                                ["TILED=YES", "COMPRESS=DEFLATE"])
    file.SetGeoTransform((WEST, PIXEL, 0, SOUTH + side * PIXEL, 0, -PIXEL))
    file.SetProjection("EPSG:32610")
    x = np.arange(side) / side
    for top in range(0, side, STRIP):
        hills = np.outer(np.cos(23 * x[top:top + STRIP]), np.sin(17 * x))
        file.GetRasterBand(1).WriteArray(np.digitize(hills, [-0.3, 0.4]), 0, top)


def measure(fuel: Path, side: int, cells: int, ranks: int) -> bench.Row:
    case = {"mesh": {"raster": fuel, "cells": cells},
            "fields": {"F": {"raster": fuel, "table": {0: 12, 1: 5, 2: 2}}},
            "hamiltonian": "F * hypot(px, py)", "solve": "arrival",
            "sources": [{"at": [WEST + 0.31 * side * PIXEL, SOUTH + 0.43 * side * PIXEL]}],
            "output": {"solution": False, "grid": {"like": fuel}}}
    path = fuel.with_name("case.yaml")
    path.write_text(json.dumps(case, default=str))
    report = bench.execute(bench.PROGRAM, "check", path, "--ranks", ranks)
    stated = float(re.findall(r"about (\d+) MB", report)[0])
    summary = bench.run_case(case, ranks=ranks)
    return {"pixels": side**2, "cells": summary["cells"], "ranks": ranks, "stated_mb": stated,
            "peak_mb": summary["peak_memory_mb"], "ratio": stated / summary["peak_memory_mb"],
            "processor_s": summary["seconds"]["processor"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=10_000, help="of the raster, in pixels")
    parser.add_argument("--cells", type=int, nargs="+", default=[250], help="along a side")
    parser.add_argument("--ranks", type=int, default=2)
    arguments = parser.parse_args()
    bench.RESULTS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=bench.RESULTS) as scratch:
        fuel = Path(scratch, "fuel.tif")
        write_fuel(fuel, arguments.side)
        rows = [measure(fuel, arguments.side, cells, arguments.ranks) for cells in arguments.cells]
    bench.report("large_raster", rows)


if __name__ == "__main__":
    main()
