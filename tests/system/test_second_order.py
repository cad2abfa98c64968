"""Equations with second derivatives in 2D."""
import math
import re

import numpy as np
import pytest
import yaml

from program import MESHES, ROOT, WAVE, read_table

HEAT, NONLINEAR, CIRCLE, SURFACE = (
    yaml.safe_load((ROOT / "jobs" / "second-order" / f"{name}.yaml").read_text())
    for name in ("heat", "nonlinear", "circle", "surface"))
WRITTEN_OUT = "-(pxx*py^2 - 2*px*py*pxy + pyy*px^2) / (px^2 + py^2 + 1e-12)"
DEGENERATE = {**HEAT, "hamiltonian": "-(0.36*pxx + 0.96*pxy + 0.64*pyy)",
              "initial": "sin(x - y)", "exact": "exp(-0.04*t)*sin(x - y)"}
INSULATED = {**HEAT, "mesh": {"box": [0, "pi", 0, "pi"], "cells": [3, 3]},
             "initial": "cos(x)*cos(y)", "exact": "exp(-2*t)*cos(x)*cos(y)"}
WITH_DATA = {**HEAT, "mesh": {"box": [1, 4, 1, 3], "cells": [3, 3]},
             "boundary": {"default": {"value": HEAT["exact"]}}}
RECTANGLES = {**HEAT, "mesh": {**HEAT["mesh"], "shape": "rectangle"}}
SPIRAL = yaml.safe_load((ROOT / "tests" / "data" / "cases" / "spiral.yaml").read_text())
QUADRANT = {"box": [0, 0.6, 0, 0.6], "cells": [16, 16]}


@pytest.mark.parametrize("case, degree, order", [
    (HEAT, 1, 1.6), (HEAT, 2, 2.8), (HEAT, 3, 3.8), (NONLINEAR, 2, 1.9), (NONLINEAR, 3, 3.7),
    (DEGENERATE, 2, 2.7), (INSULATED, 2, 2.8), (WITH_DATA, 2, 2.7), (RECTANGLES, 3, 3.7),
    ({**WITH_DATA, "scheme": "roe"}, 1, 1.7)])
def test_order(hjdg, case, degree, order):
    coarse, fine = (hjdg.run({**case, "degree": degree, "refine": refine}).summary["error"]["l2"]
                    for refine in (0, 1))
    assert math.log2(coarse / fine) > order


@pytest.mark.parametrize("changes", [
    {}, {"initial": "x^2 + y^2 - 0.36"}, {"hamiltonian": WRITTEN_OUT}])
def test_a_circle_shrinks_by_its_curvature(hjdg, changes):
    radii, angles = np.linspace(0.1, 0.7, 121), np.arange(7)
    points = [(r * np.cos(angle), r * np.sin(angle)) for angle in angles for r in radii]
    probes = hjdg.run({**CIRCLE, **changes}, probes=points).probes
    rays = probes.reshape(-1, len(radii))
    assert len(rays) == 4 * len(angles)
    for ray in rays:
        radius = np.interp(0, ray["phi"], radii)
        assert radius == pytest.approx(math.sqrt(0.36 - 2 * ray["t"][0]), rel=0.01)


def test_a_spiral_stays_whole_and_loses_area_at_the_exact_rate(hjdg):
    result = hjdg.run({**SPIRAL, "end_time": 0.5}, compiled=True)
    history, fronts = result.history, sorted(result.folder.glob("front_*.csv"))
    assert [len(set(read_table(front)["line"])) for front in fronts] == [1] * 5
    assert history["front_area"] == pytest.approx(0.5922 - 0.15 * math.pi * history["t"], rel=0.05)


@pytest.mark.parametrize("sign, changes", [
    (1, {}), (-1, {"scheme": "roe"}),
    (1, {"mesh": {**QUADRANT, "cells": [12, 12], "shape": "rectangle"}, "degree": 4})])
def test_a_thin_ring_keeps_its_depth_as_a_valley_and_as_a_ridge(hjdg, sign, changes):
    """Each level set is a circle, whose radius squared falls by 0.15 t."""
    case = {"mesh": QUADRANT, "hamiltonian": SPIRAL["hamiltonian"], "end_time": 0.4,
            "initial": f"{sign}*(abs(hypot(x, y) - 0.45)/0.06 - 1)", **changes}
    radii = np.sqrt(np.array([0.39, 0.45, 0.51])**2 - 0.15 * case["end_time"])
    points = [(r * np.cos(a), r * np.sin(a)) for r in radii for a in np.linspace(0.1, 1.5, 15)]
    inner, middle, outer = sign * hjdg.final_phi(case, points, compiled=True).reshape(3, -1)
    assert middle.max() < -0.4
    assert np.abs([inner, outer]).max() < 0.1  # a sixth of a cell


def test_the_surface_tends_to_the_plain_one_with_its_curvature_term(hjdg):
    points = np.random.default_rng(1).random((400, 2))

    def solve(epsilon):
        case = {**SURFACE, "define": {**SURFACE["define"], "epsilon": epsilon}}
        return hjdg.final_phi(case, points)

    plain = solve(0)
    distances = [np.abs(solve(epsilon) - plain).mean() for epsilon in (0.02, 0.005, 0.00125)]
    assert 0 < distances[2] < distances[1] / 3 < distances[0] / 9 < 0.01


def test_bits_depend_on_neither_ranks_nor_restarts(hjdg):
    case = {"mesh": MESHES / "disk-4.msh", "hamiltonian": "(1 - curvature/20)*hypot(px, py)",
            "initial": "hypot(x, 2*y) - 0.3", "end_time": 0.02}
    whole = hjdg.run(case, compiled=True).summary
    half = hjdg.run({**case, "end_time": 0.01}, ranks=3, compiled=True)
    resumed = hjdg.resume(half.folder, "--set", "end_time=0.02", compiled=True).summary
    assert whole["steps"] > 10
    assert resumed["checksum"] == whole["checksum"]


@pytest.mark.parametrize("hamiltonian", ["pxx + pyy", "-pxx - 3*pxy - pyy", "curvature"])
def test_backward_diffusion_is_reported_at_once(hjdg, hamiltonian):
    error = hjdg.run({**HEAT, "hamiltonian": hamiltonian}, expect=3).error
    assert "not elliptic at t = 0 " in error


def test_a_later_loss_of_ellipticity_is_located(hjdg):
    case = {**HEAT, "refine": 1, "hamiltonian": "-pxx - pyy*(hypot(x - 2, y - 4) + 0.2 - t)"}
    error = hjdg.run(case, ranks=2, expect=3).error
    found = re.search(r"not elliptic at t = (\S+) near \(x, y\) = \((\S+), (\S+)\)", error)
    time, x, y = map(float, found.groups())
    assert 0.19 < time < 0.35 and math.hypot(x - 2, y - 4) < 0.5


@pytest.mark.parametrize("case, key, value", [
    (HEAT, "degree", 0), (NONLINEAR, "degree", 1), (HEAT, "stabiliser", "minmod"),
    (HEAT, "scheme", "cheng-shu"), (HEAT, "narrow_band", True), (HEAT, "moment", 2),
    (HEAT, "time_method", "trapezoidal"), (WAVE, "modified_projection", True),
    (WAVE, "steady_solver", "splitting")])
def test_what_cannot_work_is_refused_by_name(hjdg, case, key, value):
    assert f": {key}: " in hjdg.run({**case, key: value}, expect=2).error
