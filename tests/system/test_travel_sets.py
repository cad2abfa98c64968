"""Thin and tiny obstacles and regions, at seeded random places. Travel times must depend on the
set, and not on the formula that gives it. The speed is 1, so exact times are distances."""
import json
import os

import numpy as np
import pytest

CELLS = 12
CELL = 1 / CELLS
SEEDS = range(int(os.environ.get("HJDG_TEST_SEEDS", 2)))  # more make a longer hunt
CLOSE = 0.02 * CELL  # several times the tolerance of the march, for a chord and for a time


def arrivals(hjdg, random, points, **keys):
    mesh = {"box": [0, 1, 0, 1], "cells": CELLS,
            "shape": ["triangle", "rectangle"][random.integers(2)]}
    result = hjdg.run({"solve": "arrival", "mesh": mesh, "hamiltonian": "hypot(px, py)",
                       "output": {"solution": False}, **keys}, probes=points)
    assert "refine" not in result.stderr.lower()
    return result.probes["arrival"]


class Frame:
    """u runs across a line through the middle of the square, and v along it."""

    def __init__(self, random):
        self.centre, angle = random.uniform(0.45, 0.55, 2), random.uniform(0, 2 * np.pi)
        (x, y), c, s = self.centre, np.cos(angle), np.sin(angle)
        self.axes = np.array([[c, s], [-s, c]])
        self.define = {"u": f"{c}*(x - {x}) + {s}*(y - {y})",
                       "v": f"{c}*(y - {y}) - {s}*(x - {x})", "r": f"hypot(x - {x}, y - {y})"}

    def to_map(self, points):
        return self.centre + np.asarray(points) @ self.axes


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wall", [
    "w - abs(u)", "w^2 - u^2", "1 - hypot(u/w, v/9)", "w^4 - u^4", "exp(-(u/w)^2) - 0.5",
    "w - abs(r - 0.2)", "w^2 - (r - 0.2)^2",
    "max(min(w - abs(u), v + w), 1e-6 * min(w^2 - u^2, w - v))"])
def test_a_thin_wall_is_tight(hjdg, wall, seed):
    random = np.random.default_rng([1, seed])
    frame = Frame(random)
    times = arrivals(hjdg, random, frame.to_map([(-0.1, 0.02), (0.3, 0)]), obstacle=wall,
                     define={**frame.define, "w": CELL * 10**random.uniform(-3, -1)},
                     sources=[{"at": frame.to_map((-0.1, 0)).tolist()}])
    assert times[0] == pytest.approx(0.02, abs=CLOSE) and np.isnan(times[1])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("obstacle", ["u * v", "-2 * u * v < 0", "sin(4*u) * sin(4*v) > 0"])
def test_barriers_that_touch_leave_no_gap(hjdg, obstacle, seed):
    random = np.random.default_rng([5, seed])
    frame = Frame(random)
    times = arrivals(hjdg, random, frame.to_map([(-0.1, 0.1), (0.1, -0.1)]), obstacle=obstacle,
                     define=frame.define, sources=[{"at": frame.to_map((-0.2, 0.1)).tolist()}])
    assert times[0] == pytest.approx(0.1, abs=CLOSE) and np.isnan(times[1])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("bump", [
    "exp(-u^2 / w^2)", "1 / cosh(u / w)", "w^4 / (w^4 + u^4)",
    "(tanh((u + w) * 9/w) - tanh((u - w) * 9/w)) / 2"])
def test_a_thin_smooth_road_carries_a_head_wave(hjdg, bump, seed):
    """From the middle of the road, the way along it is the quickest."""
    random = np.random.default_rng([6, seed])
    frame = Frame(random)
    times = arrivals(hjdg, random, frame.to_map([(0, 0.3)]),
                     hamiltonian=f"(1 + 9 * {bump}) * hypot(px, py)",
                     define={**frame.define, "w": CELL * 10**random.uniform(-2.5, -1)},
                     sources=[{"at": frame.to_map((0, -0.3)).tolist()}])
    assert times == pytest.approx([0.06], rel=0.02)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("keys", [
    {"obstacle": "min(0.02 - abs(u), v^2 - w^2)"},
    {"obstacle": "1e4 * min(1e-8 * (0.02 - abs(u)), abs(v) - w)"},
    {"obstacle": "sign(1 - max(abs(u) / 0.02, 1 + w^2 - v^2))"},
    {"hamiltonian": "if(min(0.02 - abs(u), v^2 - w^2) > 0, 0, 1) * hypot(px, py)"}], ids=str)
def test_a_narrow_door_is_open(hjdg, keys, seed):
    random = np.random.default_rng([2, seed])
    frame = Frame(random)
    times = arrivals(hjdg, random, frame.to_map([(0.3, 0)]), **keys,
                     define={**frame.define, "w": CELL * 10**random.uniform(-2.5, -0.5)},
                     sources=[{"at": frame.to_map((-0.3, 0)).tolist()}])
    assert times == pytest.approx([0.6], abs=CLOSE)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("form", ["cones", "squares", "field"])
def test_every_tiny_disc_starts_a_front(hjdg, form, seed):
    random = np.random.default_rng([3, seed])
    centres, points = random.random((24, 2)), random.random((300, 2))
    radius = CELL * 10**random.uniform(-4, -1) * (seed % 4 != 1)
    (hjdg.folder / "centres.geojson").write_text(json.dumps(
        {"type": "MultiPoint", "coordinates": centres.tolist()}))
    squares = ", ".join(f"(x - {x})^2 + (y - {y})^2" for x, y in centres)
    cones = ", ".join(f"hypot(x - {x}, y - {y})" for x, y in centres)
    keys = {"cones": {"initial": f"min({cones}) - {radius}"},
            "squares": {"initial": f"min({squares}) - {radius}^2"},
            "field": {"crs": "none", "fields": {"d": {"distance": "centres.geojson"}},
                      "sources": [{"inside": f"d - {radius}"}]}}[form]
    exact = np.linalg.norm(points[:, None] - centres, axis=2).min(1) - radius
    assert arrivals(hjdg, random, points, **keys) == pytest.approx(np.maximum(exact, 0), abs=CLOSE)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("curve", ["u", "(r - 0.3)"])
@pytest.mark.parametrize("level", ["abs({})", "abs({}) - 1e-9", "{}^2"])
def test_a_front_starts_from_all_of_a_curve(hjdg, curve, level, seed):
    """Beside a disc, so that a curve that is lost is no error."""
    random = np.random.default_rng([4, seed])
    frame, offsets = Frame(random), random.uniform(-0.31, 0.31, (2000, 2))
    distance = abs(offsets[:, 0]) if curve == "u" else abs(np.hypot(*offsets.T) - 0.3)
    points = frame.to_map(offsets)
    times = arrivals(hjdg, random, points, define=frame.define,
                     initial=f"min({level.format(curve)}, hypot(x, y) - 0.01)")
    assert times == pytest.approx(np.minimum(distance, np.hypot(*points.T) - 0.01), abs=CLOSE)


def test_a_spiral_wall_is_tight_at_the_cut_of_atan2(hjdg):
    """Whether or not the cut runs along the faces, the way out goes round the wall, whose
    radius grows from 0.2 to 0.4 in half a turn."""
    times = [hjdg.run({"solve": "arrival", "mesh": {"box": [-1, 1, -1, 1], "cells": cells},
                       "obstacle": "0.004 - abs(mod(hypot(x, y) - 0.2*atan2(y, x)/pi, 0.4) - 0.2)",
                       "hamiltonian": "hypot(px, py)", "sources": [{"at": [0.04, 0]}],
                       "output": {"solution": False}}, probes=[(-0.6, -0.1)]).probes["arrival"]
             for cells in (10, 11)]
    assert times[0] > 0.3 * np.pi and times[0] == pytest.approx(times[1], rel=0.005)


def test_a_thin_wall_and_a_tiny_start_on_an_interval(hjdg):
    result = hjdg.run({"solve": "arrival", "mesh": {"box": [0, 1], "cells": 7},
                       "hamiltonian": "abs(px)", "obstacle": "1e-8 - (x - 0.613)^2",
                       "initial": "min((x - 0.11)^2, (x - 0.47)^2 - 1e-10)"},
                      probes=[(0.2, 0), (0.6, 0), (0.62, 0)])
    assert result.probes["arrival"] == pytest.approx([0.09, 0.13, np.nan], abs=2e-5, nan_ok=True)


def test_thin_sets_in_map_coordinates_on_any_ranks(hjdg):
    """A ring wall of 2 cm round one start, and a start of 1 mm outside it, on cells of 100 m."""
    case = {"solve": "arrival", "mesh": {"box": [5e5, 501_000, 4e6, 4_001_000], "cells": 10},
            "define": {"X": "x - 5e5", "Y": "y - 4e6"}, "hamiltonian": "2 * hypot(px, py)",
            "obstacle": "1e-4 - (hypot(X - 513, Y - 477) - 300)^2",
            "sources": [{"at": [500_513, 4_000_477]},
                        {"inside": "hypot(X - 37.3, Y - 61.9) - 1e-3", "time": 1000}]}
    points = [(500_713, 4_000_477), (500_037.3, 4_000_861.9)]
    one, three = (hjdg.run(case, ranks=ranks, probes=points) for ranks in (1, 3))
    assert one.probes["arrival"] == pytest.approx([100, 1400], abs=0.02 * 100 / 2)
    assert one.summary["checksum"] == three.summary["checksum"]
