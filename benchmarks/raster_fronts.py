"""Fronts over a raster of speeds, with arrival times: a smooth map and a patchy one."""
from typing import Any

import numpy as np

import bench

PIXELS, PATCHES, SLOWEST = 100, 60, 1 / 40


def smooth_map(x: Any, y: Any) -> Any:
    return 0.65 + 0.35 * np.sin(7 * x + 1) * np.cos(5 * y + 2 * x)


def patchy_map(x: Any, y: Any) -> Any:
    """Voronoi patches, with speeds from 1/40 to 1. The front starts in a fast one."""
    random = np.random.RandomState(1)  # whose stream is the same in every version of NumPy
    centres, speeds = random.rand(PATCHES, 2), random.choice([SLOWEST, 0.2, 0.5, 1, 1], PATCHES)
    centres[0], speeds[0] = (0.5, 0.5), 1
    return speeds[np.hypot(x[..., None] - centres[:, 0], y[..., None] - centres[:, 1]).argmin(-1)]


MAPS = {"smooth": smooth_map, "patchy": patchy_map}


def raster_front(name: str, side: int) -> bench.Case:
    """On 2 side^2 triangles in the unit square."""
    centres = (np.arange(PIXELS) + 0.5) / PIXELS
    path = bench.RESULTS / "rasters" / f"{name}.asc"
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, MAPS[name](*np.meshgrid(centres, centres[::-1])), fmt="%.6g", comments="",
               header=f"ncols {PIXELS}\nnrows {PIXELS}\nxllcorner 0\nyllcorner 0\n"
               f"cellsize {1 / PIXELS}")
    return {"mesh": {"box": [0, 1, 0, 1], "cells": [side, side]}, "fields": {"F": {"raster": path}},
            "hamiltonian": "F * hypot(px, py)", "initial": "hypot(x - 0.5, y - 0.5) - 0.05",
            "end_time": 0.4, "output": {"solution": False, "arrival": True}, "checkpoint": False}
