"""Seeded random speed maps on the unit square, with arrival times by fine fast marching."""
from dataclasses import dataclass

import numpy as np
import skfmm
from scipy.ndimage import binary_dilation, gaussian_filter, map_coordinates, minimum_filter

KINDS = ("smooth", "patchy 1:40", "patchy 1:1000", "layered", "roads", "walls")
PIXELS = 48
PATCH = 6  # pixels along the side of a patch
FINE = 16 * PIXELS  # intervals along a side of the reference's grid
RADIUS = 0.08  # of the first front
WALL_WIDTH = 0.04
OVERRUN = 1.25  # the solver runs this much longer than is scored, so that a late front is seen


def smooth_speeds(rng):
    noise = gaussian_filter(rng.normal(size=(PIXELS, PIXELS)), 5, mode="wrap")
    return np.exp(0.5 * noise / noise.std())


def patchy_speeds(rng, contrast):
    """Four classes, from 1 down to 1 / contrast."""
    classes = rng.choice(4, size=(PIXELS // PATCH,) * 2, p=[0.4, 0.25, 0.2, 0.15])
    return np.kron(float(contrast) ** (-classes / 3), np.ones((PATCH, PATCH)))


def layered_speeds(rng):
    x, y = np.meshgrid(*[(np.arange(PIXELS) + 0.5) / PIXELS] * 2, indexing="ij")
    depth = y + rng.uniform(-0.3, 0.3) * (x - 0.5) + 0.03 * np.sin(rng.uniform(3, 9) * x)
    tops = np.array([0.25, 0.5, 0.75]) + rng.uniform(-0.08, 0.08, 3)
    return rng.uniform(1, 5, 4)[np.digitize(depth, tops)]


def random_strips(rng, source):
    """Two straight strips clear of the source: one right across the square, and one that ends.
    Each is its normal, its offset, and where it ends along itself."""
    strips = []
    for end in (9, rng.uniform(0.05, 0.2)):
        angle = rng.uniform(0, 2 * np.pi)
        normal = np.array([np.cos(angle), np.sin(angle)])
        along = -normal[1] * source[0] + normal[0] * source[1]
        strips.append((*normal, normal @ source + rng.uniform(0.17, 0.3), along + end))
    return np.round(strips, 4)


def strip_depth(strips, width, x, y):
    """Positive inside a strip."""
    return np.max([np.minimum(width / 2 - abs(a * x + b * y - offset), end - (a * y - b * x))
                   for a, b, offset, end in strips], axis=0)


@dataclass(frozen=True)
class Landscape:
    kind: str
    speeds: np.ndarray  # [column, row] of pixels, from the lower left
    source: np.ndarray
    walls: np.ndarray  # strips, or none

    def write_raster(self, path):
        np.savetxt(path, self.speeds.T[::-1], fmt="%.9g", comments="", header=(
            f"ncols {PIXELS}\nnrows {PIXELS}\nxllcorner 0\nyllcorner 0\ncellsize {1 / PIXELS!r}"))

    def case(self, raster, cells, end_time):
        case = {"mesh": {"box": [0, 1, 0, 1], "cells": cells}, "fields": {"F": {"raster": raster}},
                "hamiltonian": "F * hypot(px, py)", "end_time": float(end_time),
                "initial": f"hypot(x - {self.source[0]}, y - {self.source[1]}) - {RADIUS}"}
        if len(self.walls):
            case["obstacle"] = "max({}, {})".format(*(
                f"min({WALL_WIDTH / 2} - abs({a}*x + {b}*y - {offset}), {end} - ({a}*y - {b}*x))"
                for a, b, offset, end in self.walls))
        return case

    def speed_at(self, x, y):
        return map_coordinates(self.speeds, [x * PIXELS - 0.5, y * PIXELS - 0.5], order=1,
                               mode="nearest")

    def reference(self):
        x, y = np.meshgrid(*[np.arange(FINE + 1) / FINE] * 2, indexing="ij")
        speed = self.speed_at(x, y)
        barred = speed <= 0
        if len(self.walls):
            barred |= strip_depth(self.walls, WALL_WIDTH, x, y) > 0
        start = np.hypot(x - self.source[0], y - self.source[1]) - RADIUS
        times = skfmm.travel_time(np.ma.masked_array(start, barred), speed, dx=1 / FINE)
        chosen = np.zeros_like(barred)
        chosen[5::17, 7::17] = True
        chosen &= (start > 0) & ~binary_dilation(barred, iterations=FINE // PIXELS)
        return Reference(np.column_stack([x[chosen], y[chosen]]), chosen,
                         np.ma.filled(times, np.inf))


def random_landscape(seed):
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    source = rng.uniform(0.3, 0.7, 2).round(3)
    if kind.startswith("patchy"):
        speeds = patchy_speeds(rng, int(kind.split(":")[1]))
        column, row = (source * PIXELS // PATCH * PATCH).astype(int)
        speeds[column:column + PATCH, row:row + PATCH] = 1  # a fire starts where it can burn
    else:
        speeds = layered_speeds(rng) if kind == "layered" else smooth_speeds(rng)
    strips = random_strips(rng, source)
    if kind == "roads":
        centres = np.meshgrid(*[(np.arange(PIXELS) + 0.5) / PIXELS] * 2, indexing="ij")
        speeds[strip_depth(strips, 3 / PIXELS, *centres) > 0] = 0
    return Landscape(kind, speeds.round(6), source, strips if kind == "walls" else strips[:0])


@dataclass(frozen=True)
class Score:
    leaks: int  # shut-off points that were reached
    early: float  # the share of points that came over a tenth of the run early
    misplaced: float  # the same, against the earliest time within a step of the lattice
    error: float  # the mean error of the times, over the mean time


@dataclass(frozen=True)
class Reference:
    points: np.ndarray  # clear of the barriers and of the first front
    chosen: np.ndarray  # where they lie on the fine grid
    times: np.ndarray  # on that grid; infinite where it is shut off

    @property
    def length(self):
        """Until the front has reached 70 % of the points that it can. The slowest patches take far
        longer than all the rest."""
        times = self.times[self.chosen]
        return np.quantile(times[np.isfinite(times)], 0.7)

    @property
    def end_time(self):
        return OVERRUN * self.length

    def score(self, arrivals, lattice_step):
        """A point that a run to `end_time` has not reached counts as reached then."""
        def early(times):
            return float(np.mean(arrivals < np.minimum(times, self.length) - self.length / 10))

        times, reached = self.times[self.chosen], np.isfinite(arrivals)
        nearby = minimum_filter(self.times, 2 * round(lattice_step * FINE) + 1)[self.chosen]
        due = times <= self.length
        misses = np.where(reached, arrivals, self.end_time)[due] - times[due]
        return Score(int(np.sum(reached & np.isinf(times))), early(times), early(nearby),
                     float(np.mean(abs(misses)) / np.mean(times[due])))
