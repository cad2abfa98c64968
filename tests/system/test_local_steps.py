"""Local time steps, against exact solutions and against one step for all cells."""
import re
from dataclasses import replace

import numpy as np
import pytest

from program import WAVE
from reference.random_problems import random_problem
from reference.uneven_meshes import sliver_mesh, spot_mesh

POINTS = np.vstack([np.random.default_rng(1).uniform(0.02, 0.98, (100, 2)),
                    np.random.default_rng(2).uniform(0.44, 0.56, (60, 2))])
X, Y = POINTS.T
DISTANCE = np.maximum(np.hypot(X - 0.3, Y - 0.4) - 0.15, 0)
SPEED = "hypot(px, py)"
PATCH = {"mesh": {"box": [0, 1, 0, 1], "cells": 40}, "initial": "hypot(x - 0.3, y - 0.4) - 0.15",
         "hamiltonian": f"if(max(abs(x - 0.5), abs(y - 0.5)) < 0.025, 50, 1) * {SPEED}",
         "end_time": 0.1, "output": {"solution": False}}


@pytest.fixture(scope="module")
def meshes(tmp_path_factory):
    return tmp_path_factory.mktemp("meshes")


@pytest.fixture(scope="module")
def front(meshes):
    """A circle that grows through cells eight times smaller than the others."""
    return {"mesh": spot_mesh(meshes, "square", 14, 8), "hamiltonian": SPEED,
            "initial": "hypot(x - 0.3, y - 0.4) - 0.15", "end_time": 0.2, "local_steps": True,
            "output": {"solution": False, "arrival": True}}


def arrivals(hjdg, case):
    result = hjdg.run(case, probes=POINTS)
    assert ("local_steps" in result.summary) == (case["local_steps"] is not False)
    return result.last_probes["arrival"], result.summary


@pytest.mark.parametrize("scheme, degree", [("roe", 1), ("ldg", 2), ("roe", 3), ("ldg", 4)])
def test_order_and_errors_across_levels(hjdg, meshes, scheme, degree):
    case = {**WAVE, "mesh": spot_mesh(meshes, "torus", 8, 8), "scheme": scheme, "degree": degree,
            "hamiltonian": "cos(3*t) * (px + py/2)", "local_steps": True,
            "exact": "sin(2*pi*(x - sin(3*t)/3)) * cos(2*pi*(y - sin(3*t)/6))",
            "output": {"solution": False}}
    coarse, fine = (hjdg.run({**case, "refine": refine}).summary for refine in (0, 1))
    common = hjdg.run({**case, "refine": 1, "local_steps": False}).summary
    assert coarse["local_steps"]["levels"] > 2 and fine["steps"] < common["steps"] / 2
    assert np.log2(coarse["error"]["l1"] / fine["error"]["l1"]) > degree + 0.7
    for norm in ("l1", "linf"):
        assert fine["error"][norm] < 1.5 * common["error"][norm]


def test_wall_data_in_time_keep_their_accuracy_at_degree_4(hjdg, meshes):
    wave = "exp(3*(hypot(x + 0.5, y + 0.3) - t))/50"
    case = {"mesh": spot_mesh(meshes, "square", 16, 4), "hamiltonian": SPEED, "degree": 4,
            "initial": wave.replace(" - t", ""), "exact": wave, "end_time": 0.1,
            "boundary": {"wall": {"value": wave}}, "output": {"solution": False}}
    local, common = (hjdg.run({**case, "local_steps": on}).summary for on in (True, False))
    assert local["steps"] < common["steps"]
    assert local["error"]["linf"] < 1.5 * common["error"]["linf"]


@pytest.mark.parametrize("settings, exact", [
    ({}, DISTANCE),
    ({"scheme": "ldg", "narrow_band": True}, DISTANCE),
    ({"hamiltonian": f"if(t < 0.1, 0.5, 2) * {SPEED}"},
     np.where(DISTANCE < 0.05, 2 * DISTANCE, 0.075 + DISTANCE / 2)),
    ({"initial": "2", "sources": [{"at": [0.4, 0.45]}, {"at": [0.7, 0.3], "time": 0.05}]},
     np.minimum(np.hypot(X - 0.4, Y - 0.45), 0.05 + np.hypot(X - 0.7, Y - 0.3)))],
    ids=["plain", "band", "switch", "sources"])
def test_arrival_times_are_as_accurate_as_with_one_step(hjdg, front, settings, exact):
    local, common = (arrivals(hjdg, {**front, **settings, "local_steps": on})[0]
                     for on in (True, False))
    due = exact < 0.18
    assert np.mean(abs(local - exact)[due]) < 1.5 * np.mean(abs(common - exact)[due]) < 0.01


@pytest.mark.parametrize("settings", [
    {"obstacle": "0.03 - hypot(x - 0.58 + t/2, y - 0.5)"},
    {"target": "hypot(x - 0.3 - 2*t, y - 0.4) - 0.15", "end_time": 0.12}], ids=lambda s: [*s][0])
def test_moving_constraints_act_in_every_substep(hjdg, front, settings):
    local, common = (arrivals(hjdg, {**front, **settings, "local_steps": on})[0]
                     for on in (True, False))
    assert np.array_equal(np.isfinite(local), np.isfinite(common))
    assert np.nanmax(abs(local - common)) < 1e-3  # a third of a substep of level 1


@pytest.mark.parametrize("mesh", [
    {"box": [0, 1, 0, 1], "cells": 40, "shape": "rectangle"}, {"box": [0, 1], "cells": [100]}],
    ids=["rectangles", "interval"])
def test_a_front_crosses_a_fast_patch_on_other_shapes(hjdg, mesh):
    case = {"mesh": mesh, "initial": "hypot(x - 0.35, y) - 0.1", "end_time": 0.15,
            "hamiltonian": "(1 + 10*exp(-(12*hypot(x - 0.5, y))^2)) * hypot(px, py)",
            "output": {"solution": False, "arrival": True}}
    if len(mesh["box"]) == 2:
        case.update(initial="abs(x - 0.35) - 0.1",
                    hamiltonian="(1 + 10*exp(-(12*(x - 0.5))^2)) * abs(px)")
    points = [(0.6, 0), (0.65, 0)]
    line = [np.linspace(0.45, x, 10001) for x, _ in points]
    exact = [np.mean(1 / (1 + 10 * np.exp(-(12 * (x - 0.5))**2))) * (x[-1] - x[0]) for x in line]
    result = hjdg.run({**case, "local_steps": True}, probes=points)
    assert result.summary["local_steps"]["levels"] > 2
    assert result.last_probes["arrival"] == pytest.approx(exact, rel=0.02)


def test_rejected_steps_leave_no_trace_in_the_arrival_times(hjdg, front):
    """The speed grows with the slope of phi, which the wall's data raise without warning."""
    case = {**front, "hamiltonian": "(px^2 + py^2)/2", "initial": "(x - 0.1)/4", "end_time": 0.3,
            "boundary": {"wall": {"value": "min((x - 0.1)/4 - t/32, 2*x - 2*t)"}}}
    (local, summary), (common, _) = (arrivals(hjdg, {**case, "local_steps": on})
                                     for on in (True, False))
    assert summary["rejected_steps"] > 0
    assert np.array_equal(np.isfinite(local), np.isfinite(common))
    assert np.nanmean(abs(local - common)) < 1e-3


@pytest.mark.parametrize("settings", [
    {"obstacle": "0.03 - hypot(x - 0.5, y - 0.53)", "narrow_band": True},
    {"scheme": "ldg", "hamiltonian": "(1 + 8*t) * (px^2 + py^2)/2",
     "boundary": {"wall": {"value": "hypot(x - 0.3, y - 0.4) - 0.15 - t"}}},
    {"adapt": {"tolerance": 3e-4}, "end_time": 0.1}], ids=["band", "kinks", "adapt"])
def test_same_bits_on_any_ranks_and_across_resume(hjdg, front, settings):
    case = {**front, **settings}
    whole = hjdg.run(case, probes=POINTS)
    assert whole.summary["local_steps"]["levels"] > 1
    if "adapt" in settings:  # its meshes depend on the end time
        other = hjdg.run(case, probes=POINTS, ranks=3)
    else:
        part = hjdg.run({**case, "end_time": 0.11}, probes=POINTS, ranks=3)
        other = hjdg.resume(part.folder, "--set", "end_time=0.2")
    assert other.summary["checksum"] == whole.summary["checksum"]
    assert np.array_equal(other.last_probes["arrival"], whole.last_probes["arrival"],
                          equal_nan=True)


def test_a_resumed_run_may_return_to_one_step(hjdg, front):
    part = hjdg.run({**front, "end_time": 0.1}, probes=POINTS)
    rest = hjdg.resume(part.folder, "--set", "end_time=0.2", "--set", "local_steps=false")
    assert "local_steps" not in rest.summary and rest.summary["rejected_steps"] == 0
    assert np.mean(abs(rest.last_probes["arrival"] - DISTANCE)[DISTANCE < 0.18]) < 1e-3


@pytest.mark.parametrize("seed, make, ratio", [(0, spot_mesh, 200), (1, sliver_mesh, 30)])
def test_kinks_cross_steep_grading_and_slivers(hjdg, meshes, seed, make, ratio):
    problem, settings = random_problem(seed)
    problem = replace(problem, end_time=0.3 * problem.end_time)
    exact = problem.solution(X, Y, problem.end_time)
    case = {**problem.case(), "scheme": settings["scheme"], "degree": settings["degree"]}
    local = hjdg.final_phi({**case, "mesh": make(meshes, "torus", 8, ratio), "local_steps": True},
                           POINTS)
    even = hjdg.final_phi({**case, "mesh": spot_mesh(meshes, "torus", 8, 1)}, POINTS)
    assert np.mean(abs(local - exact)) < 1.5 * np.mean(abs(even - exact))


def test_auto_takes_them_for_a_fast_patch_and_check_says_so(hjdg):
    summary = hjdg.run(PATCH).summary
    report = hjdg.command("check", hjdg.write_case(PATCH)).stdout
    levels, gain = re.search(r"(\d+) levels, with about ([\d.]+) times", report).groups()
    assert int(levels) == summary["local_steps"]["levels"] and float(gain) > 5
    assert float(gain) == pytest.approx(summary["local_steps"]["predicted_gain"], abs=0.06)
    place = re.search(r"smallest step +near \((.*), (.*)\)", report).groups()
    assert np.allclose(np.array(place, float), 0.5, atol=0.025)
    steps = int(re.search(r"steps +about (\d+)", report).group(1))
    assert steps == pytest.approx(summary["steps"], rel=0.3)


def test_a_uniform_mesh_keeps_its_bits(hjdg):
    sums = {hjdg.run({**WAVE, "local_steps": mode}).summary["checksum"] for mode in (True, False)}
    assert len(sums) == 1


@pytest.mark.parametrize("settings, words, name", [
    ({"time_step": 1e-4}, [], "time_step"), ({}, ["-ts_type", "rk"], "-ts_type"),
    ({"scheme": "hu-shu", "hamiltonian": "if(x < 0.02, 50, 1) * (px + py)"}, [], "scheme")])
def test_one_step_for_all_is_kept_or_the_case_refused(hjdg, settings, words, name):
    case = {**PATCH, "end_time": 2e-4, **settings}
    assert "local_steps" not in hjdg.run(case, *words).summary
    error = hjdg.run({**case, "local_steps": True}, *words, expect=2).error
    assert "local_steps" in error and name in error
