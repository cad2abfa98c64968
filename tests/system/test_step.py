"""The automatic step."""
import numpy as np
import pytest

from program import WAVE
from reference.meshes import make_mesh
from reference.problems import FRONT, KINKED

SCHEMES = pytest.mark.parametrize("scheme", ["roe", "ldg"])
ANGLES = np.linspace(0, 2 * np.pi, 40, endpoint=False)
RING = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


@SCHEMES
@pytest.mark.parametrize("speed, end_time, travel", [
    ("sin(t)", 1, 1 - np.cos(1)),
    ("sin(t)^2/8", 2 * np.pi, np.pi / 8),
    ("1e-6*exp(16*t)", 1, 1e-6 * np.expm1(16) / 16),
    ("if(t < 0.5, 0.1, 1)", 0.9, 0.45)])
def test_step_follows_a_changing_speed(hjdg, square, scheme, speed, end_time, travel):
    case = {"mesh": square(), "hamiltonian": f"{speed}*{FRONT}", "initial": "hypot(x, y) - 0.2",
            "scheme": scheme, "end_time": end_time}
    assert abs(hjdg.final_phi(case, (0.2 + travel) * RING)).max() < 3e-3


def test_step_that_proves_too_long_is_taken_again(hjdg, square):
    """phi is a clock here, so no look at the formula foresees the change of speed."""
    case = {"mesh": square(), "hamiltonian": "if(phi < 0.5, 0.2, 20)*px - 1", "end_time": 0.51,
            "initial": "1e-6*exp(-20*(x^2 + y^2))",
            "exact": "t + 1e-6*exp(-20*((x - 0.3)^2 + y^2))"}
    summary = hjdg.run(case).summary
    assert summary["rejected_steps"] > 0 and summary["error"]["linf"] < 6e-8


@SCHEMES
@pytest.mark.parametrize("degree", [1, 2, 4])
def test_automatic_step_is_near_the_longest_stable_one(hjdg, mesh_folder, scheme, degree):
    case = {**KINKED["surface"].case(), "scheme": scheme, "degree": degree,
            "mesh": make_mesh(mesh_folder, "torus", (0, 1), "uniform", 24)}
    hjdg.run(case)
    too_long = 2.3 if (scheme, degree) == ("ldg", 1) else 2  # as docs/time-stepping.md says
    assert "set cfl to 1" in hjdg.run({**case, "cfl": too_long}, expect=3).error


@pytest.mark.parametrize("hamiltonian, exact, end_time", [
    ("-cos(2*pi*t)", "sin(2*pi*t)/(2*pi)", 20.25),
    ("-100*cos(2*pi*(100*t + y))", "(sin(2*pi*(100*t + y)) - sin(2*pi*y))/(2*pi)", 1),
    ("-100*cos(px + 200*pi*t)", "sin(200*pi*t)/(2*pi)", 1.0025),
    ("-1000*exp(-(1000*(t - 0.513))^2)", "sqrt(pi)", 1),
    ("if(abs(t - 0.513) < 0.001, -500, 0)", 1, 1)])
def test_source_that_is_faster_than_the_stable_step(hjdg, hamiltonian, exact, end_time):
    case = {**WAVE, "hamiltonian": hamiltonian, "initial": 0, "exact": exact, "end_time": end_time}
    assert hjdg.run(case).summary["error"]["linf"] < 1e-4


@pytest.mark.parametrize("speed", ["if(t < 0.25, 1, -1)", "sign(sin(12*pi*t))", "cos(80*pi*t)"])
def test_flow_that_turns_back_keeps_its_accuracy(hjdg, speed):
    """Each turn adds an error in space. A step across one would add a hundred times as much."""
    case = {**WAVE, "degree": 4, "end_time": 0.5}
    steady = hjdg.run(case).summary["error"]["l1"]
    turning = {**case, "hamiltonian": f"{speed}*(px + py/2)", "exact": WAVE["initial"]}
    assert hjdg.run(turning).summary["error"]["l1"] < 3 * steady


@pytest.mark.parametrize("source", ["sin(t)", "(x < t)", "exp(-((t - 0.6)/0.2)^2)"])
def test_slow_data_cost_few_steps(hjdg, source):
    case = {**WAVE, "mesh": {**WAVE["mesh"], "cells": [16, 16]}, "end_time": 1}
    usual = hjdg.run(case).summary["steps"]
    assert hjdg.run({**case, "hamiltonian": f"px + py/2 + {source}"}).summary["steps"] < 1.1 * usual


def test_short_pulse_in_an_obstacle_or_at_a_wall(hjdg):
    case = {"mesh": {"box": [0, 1], "cells": [20]}, "initial": 0, "end_time": 0.6}
    pulse = "(abs(t - 0.513) < 0.002)"
    lifted = hjdg.run({**case, "hamiltonian": "px", "obstacle": pulse, "exact": 1})
    assert lifted.summary["error"]["linf"] < 1e-12
    fed = hjdg.run({**case, "hamiltonian": "px", "boundary": {"left": {"value": pulse}}},
                   probes=[(x, 0) for x in np.arange(0.0005, 1, 0.001)])
    assert fed.last_probes["phi"].mean() == pytest.approx(0.004, rel=0.01)


def test_steps_that_follow_the_data_do_not_depend_on_ranks_or_restarts(hjdg):
    case = {**WAVE, "mesh": {**WAVE["mesh"], "cells": [14, 14]}, "end_time": 0.2,
            "hamiltonian": "sign(cos(70*t))*px + cos(200*t + 2*pi*y)"}
    whole = hjdg.run(case).summary
    hjdg.run({**case, "end_time": 0.11}, ranks=3, out="half")
    resumed = hjdg.resume("half", "--set", "end_time=0.2", ranks=2).summary
    assert resumed["checksum"] == whole["checksum"]


ONE_STEP = {**WAVE, "hamiltonian": FRONT, "end_time": 0.1, "time_step": 0.1}


def test_step_beyond_the_stable_one_gets_a_notice(hjdg):
    assert "shorten or remove time_step" in hjdg.run(ONE_STEP).stderr
    assert "stable" not in hjdg.run({**ONE_STEP, "time_step": 0.01}).stderr


def test_breakdown_in_the_last_step_is_no_result(hjdg):
    case = {**WAVE, "time_method": "ssp22", "end_time": 1.5, "time_step": 1.5}
    result = hjdg.run(case, expect=3)
    assert "broke down at t = 1.5" in result.error and len(result.snapshots) == 1


def test_short_run_is_extended_to_the_same_bits(hjdg):
    case = {**WAVE, "hamiltonian": f"(2 + sin(2*pi*x))*{FRONT}"}
    resumed = hjdg.resume(hjdg.run({**case, "end_time": 0.01}).folder, "--set", "end_time=0.1")
    assert resumed.summary["checksum"] == hjdg.run(case).summary["checksum"]
