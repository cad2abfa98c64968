"""The narrow band keeps the front where the exact solution has it, and stays narrow."""
import numpy as np
import pytest

from program import MESHES

SPEED = "sqrt(px^2 + py^2)"
TURN = "2*pi * (x*py - y*px)"
CELLS = 48
CELL = 2 / CELLS
BOX = {"box": [-1, 1, -1, 1], "cells": [CELLS, CELLS]}
TORUS = {**BOX, "periodic": ["x", "y"]}
CIRCLE = {"mesh": BOX, "hamiltonian": SPEED, "initial": "hypot(x, y) - 0.25", "end_time": 0.5,
          "narrow_band": True, "output": {"solution": False}}


def disc(radius, centre_x=0, centre_y=0):
    return lambda x, y: np.hypot(x - centre_x, y - centre_y) - radius


def wrapped(x):
    return (x + 1) % 2 - 1


def around_obstacle(x, y):
    """The way from (-0.7, 0) around a disc of radius 0.3 at the origin, less 1.5."""
    radius = np.maximum(np.hypot(x, y), 0.3)
    arc = np.arctan2(abs(y), -x) - np.arccos(0.3 / 0.7) - np.arccos(0.3 / radius)
    way = np.where(arc > 0, np.sqrt(0.4) + 0.3 * arc + np.sqrt(radius**2 - 0.09),
                   np.hypot(x + 0.7, y))
    return np.maximum(way - 1.5, 0.3 - np.hypot(x, y))


# Changes to CIRCLE, about the signed distance to the last front, and the error allowed in cells.
SCENES = {
    "squared": ({"initial": "1e6 * (x^2 + y^2 - 0.0625)"}, disc(0.75), 0.02),
    "tiny": ({"initial": "1e-9 * tanh(8 * (hypot(x, y) - 0.25))"}, disc(0.75), 0.05),
    "rectangles": ({"mesh": {**BOX, "shape": "rectangle"}}, disc(0.75), 0.02),
    "tensor": ({"mesh": {**BOX, "shape": "rectangle"}, "basis": "Q", "degree": 3},
               disc(0.75), 0.02),
    "linear": ({"degree": 1}, disc(0.75), 0.1),
    "quartic": ({"degree": 4, "end_time": 0.2}, disc(0.45), 0.02),
    "published": ({"stabiliser": "none", "initial": "x^2 + y^2 - 0.25", "end_time": 0.2},
                  disc(0.7), 0.02),
    "reversing": ({"hamiltonian": f"cos(2*t) * {SPEED}", "end_time": "pi/2"}, disc(0.25), 0.1),
    "speeding up": ({"hamiltonian": f"hypot(x, y) * {SPEED}", "end_time": "log(3)"},
                    disc(0.75), 0.05),
    "speed drops": ({"hamiltonian": f"if(x < 0, 1, 0.05) * {SPEED}", "initial": "x + 0.4",
                     "end_time": 2.4}, lambda x, y: x - 0.1, 0.2),
    "speed jumps": ({"hamiltonian": f"if(x < 0, 0.1, 1) * {SPEED}", "initial": "x + 0.1",
                     "end_time": 1.6}, lambda x, y: x - 0.6, 0.2),
    "stalled": ({"hamiltonian": f"max(0.5 - hypot(x, y), 0) * 4 * {SPEED}", "end_time": 1.5},
                disc(0.5), 1),
    "merging": ({"initial": "hypot(abs(x) - 0.4, y) - 0.2", "end_time": 0.35},
                lambda x, y: disc(0.55, 0.4)(abs(x), y), 0.3),
    "walls": ({"initial": "hypot(x - 0.6, y - 0.5) - 0.25", "end_time": 0.8},
              disc(1.05, 0.6, 0.5), 0.3),
    "seams": ({"mesh": TORUS, "initial": "hypot(x - 0.5, y - 0.5) - 0.2", "end_time": 0.55},
              lambda x, y: disc(0.75)(wrapped(x - 0.5), wrapped(y - 0.5)), 0.1),
    "turning": ({"hamiltonian": TURN, "initial": "hypot(x - 0.5, y) - 0.25", "end_time": 1.5,
                 "narrow_band": 3}, disc(0.25, -0.5), 0.1),
    "spinning": ({"hamiltonian": TURN, "initial": "hypot(x, y) - 0.6", "end_time": 0.5},
                 disc(0.6), 0.1),
    "travelling": ({"mesh": TORUS, "hamiltonian": "px + py/2", "end_time": 4}, disc(0.25), 0.1),
    "obstacle": ({"initial": "hypot(x + 0.7, y) - 0.25", "obstacle": "0.3 - hypot(x, y)",
                  "end_time": 1.25}, around_obstacle, 1),
    "moving obstacle": ({"initial": "x + 0.5", "obstacle": "x + 0.3 - t/2", "end_time": 1},
                        lambda x, y: x - 0.2, 0.1),
    "rising obstacle": ({"initial": "x - 0.8", "hamiltonian": "0.1 * px", "end_time": 1,
                         "obstacle": "t - 0.7 - hypot(x + 0.3, y)"},
                        lambda x, y: np.maximum(x - 0.9, -disc(0.3, -0.3)(x, y)), 0.3),
    "inlet": ({"initial": "x + 1.2", "boundary": {"left": {"value": "0.2 - t"}}, "end_time": 1},
              lambda x, y: x + 0.2, 2),
}


def check_front(hjdg, case, distance, allowed, points):
    result = hjdg.run(case, probes=points)
    phi, exact = result.probes["phi"][-len(points):], distance(*points.T)
    wrong = (phi > 0) != (exact > 0)
    assert np.max(abs(exact[wrong]), initial=0) <= allowed
    return result


def points_for(distance, low=-1, high=1):
    """Some everywhere, and many near the front."""
    points = np.random.default_rng(1).uniform(low, high, (200000, 2))
    nearest = np.argsort(abs(distance(*points.T)))[:1500]
    return np.vstack([points[:3000], points[nearest]])


@pytest.mark.parametrize("scene, scheme", [
    *((scene, "roe") for scene in SCENES),
    *((scene, "ldg") for scene in ("squared", "rectangles", "merging", "seams", "obstacle"))])
def test_the_front_is_right_and_the_band_narrow(hjdg, scene, scheme):
    changes, distance, allowed = SCENES[scene]
    result = check_front(hjdg, {**CIRCLE, **changes, "scheme": scheme}, distance, allowed * CELL,
                         points_for(distance))
    assert result.summary["narrow_band"]["share"] < (0.2 if scene == "turning" else 0.55)
    assert ("brought in a front" in result.stderr) == (scene == "inlet")


def test_a_graded_mesh(hjdg):
    case = {**CIRCLE, "mesh": MESHES / "square-graded.geo", "end_time": 0.35,
            "initial": "hypot(x - 0.5, y - 0.5) - 0.08"}
    distance = disc(0.43, 0.5, 0.5)
    check_front(hjdg, case, distance, 1e-3, points_for(distance, low=0))


@pytest.mark.parametrize("scheme", ["roe", "ldg"])
def test_an_interval(hjdg, scheme):
    case = {**CIRCLE, "mesh": {"box": [-1, 1], "cells": [200], "perturb": 0.3}, "scheme": scheme,
            "hamiltonian": "abs(px)", "initial": "x^2 - 0.0625", "exact": "(abs(x) - t)^2 - 0.0625"}
    summary = hjdg.run(case).summary
    assert summary["error"]["linf"] < 7e-4 and summary["narrow_band"]["share"] < 0.12


@pytest.mark.parametrize("scheme", ["roe", "ldg"])
def test_accuracy_is_kept_while_the_share_halves(hjdg, scheme):
    case = {**CIRCLE, "scheme": scheme, "exact": "hypot(x, y) - 0.25 - t", "end_time": 0.3,
            "error_region": "abs(hypot(x, y) - 0.25 - t) < 0.02"}
    coarse, fine = (hjdg.run({**case, "refine": refine}).summary for refine in (0, 1))
    whole = hjdg.run({**case, "narrow_band": False}).summary
    assert coarse["error"]["l1"] < 1.2 * whole["error"]["l1"]
    assert fine["error"]["l1"] < coarse["error"]["l1"] / 4
    assert fine["narrow_band"]["share"] < 0.56 * coarse["narrow_band"]["share"]


def test_length_area_and_arrival_time(hjdg):
    """By the end the frozen values ahead of the front are far above those in the band."""
    case = {**CIRCLE, "mesh": {"box": [0, 1, 0, 1], "cells": [80, 80]}, "end_time": 0.65,
            "output": {"solution": False, "front": True, "arrival": True}}
    result = hjdg.run(case, probes=[(0.3, 0.4), (0.8, 0.1), (0.9, 0.9)])
    assert result.summary["front"]["length"] == pytest.approx(np.pi / 2 * 0.9, rel=1e-4)
    assert result.summary["front"]["area"] == pytest.approx(np.pi / 4 * 0.81, rel=1e-4)
    assert result.probes["arrival"][-3:] == pytest.approx(
        [0.25, np.hypot(0.8, 0.1) - 0.25, np.nan], rel=1e-4, nan_ok=True)


@pytest.mark.parametrize("changes", [
    {"initial": "hypot(x, y) + 0.1"}, {"initial": 1}, {"initial": 0},
    {"hamiltonian": f"-{SPEED}", "end_time": 5}])
def test_without_a_front_the_band_is_empty(hjdg, changes):
    result = hjdg.run({**CIRCLE, **changes}, probes=points_for(disc(0.25)))
    assert np.all(result.probes["phi"][result.probes["t"] > 0] >= 0)
    assert result.summary["narrow_band"]["share"] < 0.1 and result.summary["steps"] < 150


@pytest.mark.parametrize("changes, words", [
    ({}, []),
    ({"scheme": "ldg", "obstacle": "0.1 - hypot(x - 0.4, y - t)"}, []),
    ({"mesh": {**TORUS, "shape": "rectangle"}, "initial": "hypot(x - 0.6, y) - 0.25"}, []),
    ({}, ["-ts_type", "ssp", "-ts_ssp_type", "rk104"])])
def test_same_bits_on_any_ranks_and_across_resume(hjdg, changes, words):
    case = {**CIRCLE, "mesh": {**BOX, "cells": [30, 30]}, **changes, "end_time": 0.3}
    first = hjdg.run({**case, "end_time": 0.16}, *words, ranks=2)
    resumed = hjdg.resume(first.folder, "--set", "end_time=0.3", ranks=3)
    assert resumed.summary["checksum"] == hjdg.run(case, *words).summary["checksum"]


def test_ranks_share_a_band_in_one_corner(hjdg):
    case = {**CIRCLE, "refine": 1, "initial": "hypot(x - 0.6, y - 0.6) - 0.25", "end_time": 0.03}
    assert 1 < hjdg.run(case, ranks=3).summary["narrow_band"]["imbalance"] < 1.6


@pytest.mark.parametrize("changes, word", [
    ({"hamiltonian": "(px^2 + py^2)/2"}, "doubles"), ({"hamiltonian": f"{SPEED} - 1"}, "doubles"),
    ({"hamiltonian": "px + (x > 0.9) * t"}, "doubles"), ({"hamiltonian": "px + phi"}, "phi"),
    ({"stabiliser": "minmod"}, "minmod"), ({"scheme": "ldg", "degree": 0}, "degree 0")])
def test_a_band_that_cannot_be_right_is_refused(hjdg, changes, word):
    error = hjdg.run({**CIRCLE, **changes}, expect=2).error
    assert "narrow_band" in error and word in error
