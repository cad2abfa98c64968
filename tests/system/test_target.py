"""Reachable tubes and reach-avoid sets."""
import numpy as np
import pytest

from agreement import assert_same_bits
from circles import box
from reference.reachability import double_integrator_times, swim_times_past_pier

POINTS = np.random.default_rng(1).uniform(-1, 1, (3000, 2))
RIVER = {"mesh": box(30), "hamiltonian": "px + hypot(px, py) / 2", "end_time": 0.9,
         "target": "hypot(x + 0.6, y + 0.05) - 0.2", "obstacle": "min(x, 0.2 - x, -y)",
         "output": {"solution": False}}


def test_a_tube_keeps_its_order_where_it_is_smooth(hjdg):
    """phi is the least of the target along the way that the drift has come."""
    case = {"hamiltonian": "px", "target": "(x + 0.4)^2 + sin(y)^2 - 0.1", "end_time": 0.6,
            "error_region": "x > -0.7",  # clear of the wall through which the drift enters
            "exact": "(x + 0.4 - min(max(x + 0.4, 0), t))^2 + sin(y)^2 - 0.1"}
    coarse, fine = (hjdg.run({**case, "mesh": box(n)}).summary["error"]["l1"] for n in (20, 40))
    assert fine < 3e-5 and np.log2(coarse / fine) > 1.8


@pytest.mark.parametrize("changes", [{}, {"scheme": "ldg", "narrow_band": True}])
def test_the_least_time_of_the_double_integrator(hjdg, changes):
    case = {"hamiltonian": "abs(py) - y * px", "target": "hypot(x, y) - 0.2", "end_time": 1.1,
            "output": {"arrival": True, "solution": False}, **changes}
    points = POINTS[:500] * [0.9, 1]
    exact = double_integrator_times(points, 0.2, 1.1)
    errors = []
    for cells in (12, 24):
        mesh = box(cells, extent=(-1, 1, -1.5, 1.5))
        found = hjdg.run({**case, "mesh": mesh}, probes=points).last_probes["arrival"]
        errors.append(abs(np.fmin(found, 1.1) - np.minimum(exact, 1.1))[np.isfinite(exact)].mean())
    assert errors[1] < 0.01 and np.log2(errors[0] / errors[1]) > 1


@pytest.mark.parametrize("changes", [
    {}, {"scheme": "ldg", "narrow_band": True},
    {"reinitialise": True, "mesh": box(30, "rectangle")}])
def test_a_reach_avoid_set_is_the_exact_one(hjdg, changes):
    exact = swim_times_past_pier(POINTS, 0.5, [-0.6, -0.05], 0.2, 0.2) <= RIVER["end_time"]
    found = hjdg.final_phi({**RIVER, **changes}, POINTS) <= 0
    assert np.sum(found != exact) < 0.02 * exact.sum()


def test_the_obstacle_wins_where_it_crosses_the_target(hjdg):
    case = {**RIVER, "mesh": box(16), "target": "hypot(x, y) - 0.5", "obstacle": "x",
            "hamiltonian": "-hypot(px, py)", "end_time": 0.3}
    x, y = POINTS.T
    assert hjdg.final_phi(case, POINTS) == pytest.approx(np.maximum(np.hypot(x, y) - 0.5, x),
                                                         abs=0.03)


@pytest.mark.parametrize("band", [False, 2])
def test_a_moving_target_leaves_a_trail_and_a_sudden_one_is_seen(hjdg, band):
    case = {"mesh": box(32), "hamiltonian": "hypot(px, py) / 1000", "end_time": 1,
            "narrow_band": band, "output": {"arrival": True},
            "target": "min(hypot(x + 0.5 - t, y - 0.6) - 0.2, "
                      "if(t > 0.5, hypot(x, y + 0.5) - 0.4, 1))"}
    found = hjdg.run(case, probes=[(0.1, 0.6), (0.6, 0.6), (0, -0.5), (0, 0.1)]).last_probes
    assert found["arrival"] == pytest.approx([0.4, 0.9, 0.5, np.nan], abs=0.005, nan_ok=True)


def test_same_bits_on_any_ranks_and_across_resume(hjdg):
    case = {**RIVER, "mesh": box(20, "rectangle"), "scheme": "ldg", "narrow_band": 2,
            "target": "hypot(x + 0.6, y - t) - 0.2", "end_time": 0.5}
    assert_same_bits(hjdg, case, 0.3)


@pytest.mark.parametrize("changes, words", [
    ({"target": "sqrt(x)"}, "nan"), ({"target": "x + log(0.05 - t)"}, "finite"),
    ({"degree": 0, "scheme": "ldg"}, "degree 0"),
    ({"mesh": {"box": [0, 1], "cells": 8}, "scheme": "central", "obstacle": None,
      "hamiltonian": "px", "target": "x"}, "central")])
def test_a_target_that_cannot_be_kept_is_refused(hjdg, changes, words):
    error = hjdg.run({**RIVER, "mesh": box(8), **changes}, expect=2).error
    assert "target" in error and words in error
