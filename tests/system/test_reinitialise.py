"""phi becomes a signed distance, and stays one, while its front does not move."""
import numpy as np
import pytest

from agreement import assert_same_bits
from circles import box
from reference.landscapes import random_landscape

START = {"mesh": box(16), "hamiltonian": "hypot(px, py)", "reinitialise": "start", "end_time": 0,
         "exact": "hypot(x - 0.03, y) - 0.5", "error_region": "hypot(x, y) > 0.3",
         "output": {"solution": False}}
SQUARED = "(x - 0.03)^2 + y^2 - 0.25"
POINTS = np.random.default_rng(2).uniform(-1, 1, (1000, 2))


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("initial", [f"exp(3*x) * ({SQUARED})", f"{SQUARED} > 0"],
                         ids=["distorted", "mask"])
def test_the_distance_has_the_full_order(hjdg, initial, degree):
    coarse, fine = (
        hjdg.run({**START, "initial": initial, "degree": degree, "mesh": box(n)}).summary["error"]
        for n in (12, 24))
    assert np.log2(coarse["l1"] / fine["l1"]) > degree + 0.7


@pytest.mark.parametrize("changes, exact", [
    ({"initial": "max(abs(x), abs(y)) > 0.5"},  # jumps on faces
     "hypot(max(abs(x) - 0.5, 0), max(abs(y) - 0.5, 0)) + min(max(abs(x), abs(y)) - 0.5, 0)"),
    ({"initial": "hypot(x - 0.7, y) > 0.25", "mesh": {**box(16, "rectangle"), "periodic": ["x"]}},
     "min(hypot(x - 0.7, y), hypot(x + 1.3, y)) - 0.25"),
    ({"initial": "x^3 - 0.001", "mesh": {"box": [-1, 1], "cells": 7}, "hamiltonian": "px"},
     "x - 0.1")])
def test_other_shapes(hjdg, changes, exact):
    case = {**START, **changes, "exact": exact, "error_region": None}
    assert hjdg.run(case).summary["error"]["l1"] < 5e-4


def test_a_raster_mask_gives_the_distance_from_its_pixels(hjdg):
    x, y = np.meshgrid(*[(np.arange(100) + 0.5) / 50 - 1] * 2)
    np.savetxt(hjdg.folder / "burnt.asc", np.hypot(x - 0.03, y) < 0.5, fmt="%d", comments="",
               header="ncols 100\nnrows 100\nxllcorner -1\nyllcorner -1\ncellsize 0.02")
    case = {**START, "fields": {"burnt": {"raster": "burnt.asc"}}, "initial": "0.5 - burnt"}
    assert hjdg.run(case).summary["error"]["linf"] < 0.02  # a pixel


def test_a_hundred_reinitialisations_keep_the_area_of_a_circle(hjdg):
    """There is one at each output."""
    case = {**START, "initial": SQUARED, "hamiltonian": 0, "reinitialise": True, "end_time": 1,
            "output": {"every": 0.01, "front": True, "solution": False}}
    areas = hjdg.run(case).history["front_area"]
    assert len(set(areas)) > 50, "each must have rewritten phi"
    assert areas == pytest.approx(np.pi / 4, rel=1e-4)


@pytest.mark.parametrize("changes", [{}, {"scheme": "ldg", "narrow_band": True}])
def test_phi_stays_a_distance_in_a_flow_that_stretches_it(hjdg, changes):
    """Alone, the flow would flatten phi to 0.45 of its slope."""
    case = {**START, "mesh": box(32), "hamiltonian": "x*px + y*py", "reinitialise": True,
            "initial": "hypot(x, y) - 0.3", "exact": "hypot(x, y) - 0.3 * exp(t)",
            "end_time": 0.8, **changes}
    assert hjdg.run(case).summary["error"]["linf"] < 2e-4


def test_curvature_flow_keeps_its_rate(hjdg):
    case = {**START, "hamiltonian": "-curvature * hypot(px, py)", "reinitialise": True,
            "initial": "x^2 + y^2 > 0.49", "exact": "hypot(x, y) - sqrt(0.49 - 2*t)",
            "end_time": 0.1}
    assert hjdg.run(case).summary["error"]["l1"] < 1e-3


def test_a_front_does_not_creep_over_ground_of_zero_speed(hjdg):
    case = {**START, "hamiltonian": "(abs(x - 0.3 + y/5) > 0.13) * hypot(px, py)", "end_time": 6,
            "initial": "hypot(x + 0.4, y) - 0.3", "reinitialise": True}
    beyond = POINTS[POINTS[:, 0] - 0.3 + POINTS[:, 1] / 5 > 0]
    assert hjdg.final_phi(case, beyond).min() > 0


def test_a_front_on_a_patchy_map_is_less_late(hjdg):
    """Slow patches squeeze phi, unless it is kept a distance. The speed varies in time."""
    landscape = random_landscape(8)
    landscape.write_raster(hjdg.folder / "map.asc")
    reference = landscape.reference()
    exact = reference.times[reference.chosen]
    due = exact <= reference.length
    case = {**landscape.case("map.asc", 24, reference.end_time),
            "hamiltonian": "F * (1 + sin(5*t) / 2) * hypot(px, py)",
            "output": {"arrival": True, "solution": False}}

    def lateness(keep):
        rows = hjdg.run({**case, "reinitialise": keep}, probes=reference.points[due]).last_probes
        steady_clock = rows["arrival"] + (1 - np.cos(5 * rows["arrival"])) / 10
        return np.fmin(steady_clock, reference.end_time) - exact[due]

    plain, kept = lateness(False), lateness(True)
    assert abs(kept.mean()) < plain.mean() / 2 and abs(kept).mean() < abs(plain).mean()


@pytest.mark.parametrize("changes", [
    {"scheme": "ldg", "obstacle": "0.2 - hypot(x - 0.7, y - t)"},
    {"narrow_band": 2, "mesh": {**box(20, "rectangle"), "periodic": ["x", "y"]}}])
def test_same_bits_on_any_ranks_and_across_resume(hjdg, changes):
    case = {**START, "hamiltonian": "(1.5 + sin(pi*x)) * hypot(px, py)", "reinitialise": True,
            "initial": f"{SQUARED} > 0", "end_time": 0.3, **changes}
    assert_same_bits(hjdg, case, 0.17)


def test_data_without_a_front_stay_as_they_are(hjdg):
    result = hjdg.run({**START, "initial": "2 + x", "exact": "2 + x"})
    assert "no front" in result.stderr and result.summary["error"]["linf"] < 1e-13


@pytest.mark.parametrize("hamiltonian", ["px^2 + py^2", "hypot(px, py) + phi"])
def test_an_equation_that_it_would_change_is_refused(hjdg, hamiltonian):
    case = {**START, "initial": SQUARED, "hamiltonian": hamiltonian}
    assert "choose start" in hjdg.run({**case, "reinitialise": True}, expect=2).error
    hjdg.run(case)
