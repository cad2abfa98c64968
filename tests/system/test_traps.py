"""Problems on which front solvers are known to go wrong."""
import re

import numpy as np
import pytest

from reference.meshes import make_mesh, moved
from reference.problems import FRONT, KINKED
from reference.study import order

SCHEMES = pytest.mark.parametrize("scheme", ["roe", "ldg"])
ANGLES = np.linspace(0, 2 * np.pi, 40, endpoint=False)
RING = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


def in_capitals(formula):
    return re.sub(r"\bp?[xy]\b", lambda name: name[0].upper(), formula)


def errors(hjdg, case):
    return hjdg.run(case).summary["error"]


@SCHEMES
def test_zero_gradient(hjdg, square, scheme):
    case = {"mesh": square(), "hamiltonian": FRONT, "scheme": scheme, "end_time": 0.3}
    assert errors(hjdg, {**case, "initial": 1, "exact": 1})["linf"] == 0
    capped = errors(hjdg, {**case, "initial": "min(hypot(x, y) - 0.3, 0.2)",
                           "exact": "min(max(hypot(x, y) - t, 0) - 0.3, 0.2)"})
    assert capped["l1"] < 2.4e-3 and capped["linf"] < 0.04


@pytest.mark.parametrize("more", [{}, {"scheme": "ldg"}, {"narrow_band": True}])
def test_normal_is_defined_where_phi_is_flat(hjdg, square, more):
    case = {"mesh": square(), "initial": "min(hypot(x, y) - 0.3, 0.4)", "end_time": 0.2, **more}
    by_normal = {**case, "hamiltonian": "(1 + 0.5 * px / hypot(px, py)) * hypot(px, py)"}
    assert abs(hjdg.final_phi(by_normal, 0.5 * RING + (0.1, 0))).max() < 2e-3


@SCHEMES
def test_plane_front_stays_straight_up_to_the_walls(hjdg, mesh_folder, scheme):
    case = {"mesh": make_mesh(mesh_folder, "square", (0, 1), "uniform", 24), "scheme": scheme,
            "hamiltonian": FRONT, "initial": "x - 0.2", "end_time": 0.4,
            "exact": "max(x - t, 0) - 0.2"}
    assert errors(hjdg, case)["linf"] < 0.02
    assert abs(hjdg.final_phi(case, [(0.6, y) for y in np.linspace(0, 1, 21)])).max() < 1e-4


@SCHEMES
@pytest.mark.parametrize("name", ["two-circles", "riemann"])
@pytest.mark.parametrize("length, time, height, shift", [
    (1e-6, 1, 1e6, (0, 0)), (1e6, 1e-6, 1, (0, 0)), (1, 1e6, 1e-6, (0, 0)),
    (1, 1e6, 1, (5e5, 4e6))])
def test_units_and_origin_do_not_matter(hjdg, mesh_folder, name, scheme, length, time, height,
                                        shift):
    problem = KINKED[name]
    mesh = make_mesh(mesh_folder, problem.domain, problem.side, "uniform", 10)
    points = np.column_stack(problem.points(300))
    usual = hjdg.final_phi({**problem.case(), "mesh": mesh, "scheme": scheme}, points)

    scaled_mesh = hjdg.folder / "scaled.msh"
    scaled_mesh.write_text(
        moved(mesh.read_text(), lambda x, y: (length * x + shift[0], length * y + shift[1])))
    scaled = hjdg.final_phi({
        "mesh": scaled_mesh, "scheme": scheme, "end_time": time * problem.end_time,
        "define": {"X": f"(x - {shift[0]})/{length}", "Y": f"(y - {shift[1]})/{length}",
                   "PX": f"px*{length / height}", "PY": f"py*{length / height}"},
        "hamiltonian": f"{height / time}*({in_capitals(problem.hamiltonian)})",
        "initial": f"{height}*({in_capitals(problem.initial)})",
    }, length * points + shift)
    round_off = np.finfo(float).eps * max(1, *shift)
    assert abs(scaled / height - usual).max() < 1e5 * round_off


@SCHEMES
def test_flat_start_driven_by_a_source(hjdg, square, scheme):
    case = {"mesh": square(8), "hamiltonian": "(px^2 + py^2)/2 - x^2/2", "initial": 0,
            "exact": "x^2*tanh(t)/2", "scheme": scheme, "end_time": 1}
    assert errors(hjdg, case)["linf"] < 1e-5


@SCHEMES
def test_hamiltonian_of_phi(hjdg, mesh_folder, scheme):
    case = {"hamiltonian": "px + phi", "initial": "sin(2*pi*x)*cos(2*pi*y)", "scheme": scheme,
            "exact": "exp(-t)*sin(2*pi*(x - t))*cos(2*pi*y)", "end_time": 0.5}
    levels = (10, 20)
    meshes = [make_mesh(mesh_folder, "torus", (0, 1), "uniform", n) for n in levels]
    means = [errors(hjdg, {**case, "mesh": mesh})["l1"] for mesh in meshes]
    assert order(means, levels) > 2.6


@SCHEMES
@pytest.mark.parametrize("band, allowed", [(False, 0.6), (True, 0.25)])
def test_speed_that_jumps_between_regions(hjdg, scheme, band, allowed):
    """The slow side squeezes all of phi into one cell, unless a band keeps it near a distance."""
    case = {"mesh": {"box": [0, 1, 0, 0.2], "cells": [40, 4]}, "scheme": scheme, "end_time": 2.4,
            "hamiltonian": f"if(x < 0.5, 1, 0.05)*{FRONT}", "initial": "x - 0.1",
            "narrow_band": band}
    behind, ahead = hjdg.final_phi(case, [(0.6 + side * allowed / 40, 0.13) for side in (-1, 1)])
    assert behind < 0 < ahead


@SCHEMES
@pytest.mark.parametrize("degree", [1, 3, 6])
def test_fan_opens_where_a_jump_parts_the_characteristics(hjdg, scheme, degree):
    case = {"mesh": {"box": [0, "2*pi", 0, 0.4], "cells": [32, 2], "periodic": ["x", "y"]},
            "hamiltonian": "sign(cos(x))*px", "initial": "sin(x)", "end_time": 1, "scheme": scheme,
            "degree": degree, "exact": "-cos(max(abs(mod(x - pi/2, 2*pi) - pi) - t, 0))"}
    assert errors(hjdg, case)["linf"] < 0.01


@SCHEMES
def test_front_crosses_the_periodic_corner(hjdg, mesh_folder, scheme):
    case = {"mesh": make_mesh(mesh_folder, "torus", (0, 1), "uniform", 32), "scheme": scheme,
            "hamiltonian": FRONT, "end_time": 0.182843,
            "initial": "hypot(mod(x + 0.45, 1) - 0.5, mod(y + 0.45, 1) - 0.5) - 0.1"}
    assert abs(hjdg.final_phi(case, [(0.85, 0.85)])[0]) < 5e-4


@SCHEMES
def test_boundary_data_start_a_front_in_flat_phi(hjdg, scheme):
    case = {"mesh": {"box": [0, 1, 0, 0.2], "cells": [30, 3]}, "scheme": scheme, "end_time": 0.5,
            "hamiltonian": FRONT, "initial": 0, "boundary": {"left": {"value": "-t"}},
            "exact": "min(x - t, 0)"}
    assert errors(hjdg, case)["linf"] < 0.02


@pytest.mark.parametrize("hamiltonian, symptom", [
    ("-phi^2", "broke down at t = 0.9"), ("log(px - 5)", "not a finite number")])
def test_equation_without_a_solution_is_reported(hjdg, hamiltonian, symptom):
    case = {"mesh": {"box": [0, 1, 0, 1], "cells": [2, 2]}, "hamiltonian": hamiltonian,
            "initial": 1.001, "end_time": 2}
    assert symptom in hjdg.run(case, expect=3).error


@SCHEMES
@pytest.mark.parametrize("degree", [2, 3])
def test_region_of_zero_speed_that_the_mesh_ignores(hjdg, square, scheme, degree):
    start = "hypot(x + 0.6, y + 0.5) - 0.2"
    case = {"mesh": square(), "hamiltonian": f"(hypot(x, y) > 0.3)*{FRONT}",
            "initial": start, "scheme": scheme, "degree": degree, "end_time": 2.5,
            "exact": f"if(hypot(x, y) < 0.3, {start}, -0.2)",
            "error_region": "abs(hypot(x, y) - 0.3) > 0.12"}
    assert errors(hjdg, case)["linf"] < 1 / 24  # half a cell


@SCHEMES
@pytest.mark.parametrize("degree", [2, 3, 5])
def test_initial_data_that_jump_do_not_overshoot(hjdg, square, scheme, degree):
    case = {"mesh": square(), "hamiltonian": FRONT, "initial": "sign(hypot(x, y) - 0.3)",
            "scheme": scheme, "end_time": 0.4, "exact": -1, "error_region": "hypot(x, y) < 0.3",
            "degree": degree}
    assert errors(hjdg, case)["linf"] < 0.03


def test_no_front_enters_at_a_wall_where_the_wind_blows_in(hjdg):
    case = {"mesh": {"box": [-1, 1, -1, 1], "cells": [30, 30]}, "end_time": 1,
            "hamiltonian": f"sin(3*x + 1)*{FRONT} + 1.5*py",
            "initial": "min(hypot(x - 0.3, y - 0.2), hypot(x + 0.3, y + 0.3)) - 0.2"}
    on_wall = hjdg.final_phi(case, [(x, -1) for x in np.linspace(-0.2, 0.65, 30)])
    assert on_wall.min() == pytest.approx(0.5, abs=0.03)  # the least that it held at the start


@SCHEMES
@pytest.mark.parametrize("sign", [1, -1])
def test_wall_value_that_differs_from_the_initial_one(hjdg, square, scheme, sign):
    case = {"mesh": square(), "hamiltonian": f"{sign} * {FRONT}", "scheme": scheme, "initial": sign,
            "boundary": {"default": {"value": 0}}, "end_time": 0.6}
    assert abs(hjdg.final_phi(case, 0.9 * RING)).max() < 0.03


@SCHEMES
def test_distance_from_a_large_first_guess(hjdg, square, scheme):
    case = {"mesh": square(), "hamiltonian": f"{FRONT} - 1", "scheme": scheme, "initial": 10,
            "boundary": {"default": {"value": 0}}, "end_time": 3,
            "exact": "1 - max(abs(x), abs(y))"}
    assert errors(hjdg, case)["l1"] < 5e-3


def test_end_time_may_be_out_of_reach_with_a_stop(hjdg, square):
    case = {"mesh": square(), "hamiltonian": FRONT, "initial": "hypot(x, y) - 0.3",
            "end_time": 1e30, "stop": {"at": [0.8, 0]}}
    assert hjdg.run(case).summary["stop"]["time"] == pytest.approx(0.5, abs=1e-3)


@SCHEMES
@pytest.mark.parametrize("hamiltonian, speed", [
    (f"{FRONT} + 0.7*py", np.sqrt(1 - 0.7**2)), (f"-{FRONT} - 0.7*py", -np.sqrt(1 - 0.7**2)),
    ("sqrt(px^2 + py^2 + 1.6*px*py)", 0.6)])
def test_front_runs_along_a_wall_no_faster_than_a_path_can(hjdg, scheme, hamiltonian, speed):
    """A zero normal derivative would give it the speed 1."""
    case = {"hamiltonian": hamiltonian, "initial": "x - 0.5", "scheme": scheme, "end_time": 0.4}
    levels = (16, 32)
    wall = 0.5 if "0.7" in hamiltonian and speed < 0 else 0
    errors = [abs(hjdg.final_phi({**case, "mesh": {"box": [0, 1, 0, 0.5], "cells": [n, n // 2]}},
                                 [(0.5 + 0.4 * speed, wall)])[0]) for n in levels]
    assert errors[1] < 0.01 and order(errors, levels) > 0.7


@SCHEMES
@pytest.mark.parametrize("degree", [2, 3])
def test_distance_given_on_every_wall(hjdg, scheme, degree):
    """Where the characteristics leave, the data lie far above phi until the very end."""
    distance = "hypot(x + 0.2, y + 0.3)"
    case = {"hamiltonian": f"{FRONT} - 1", "initial": 0, "exact": distance, "end_time": 3,
            "boundary": {"default": {"value": distance}}, "scheme": scheme, "degree": degree}
    levels = (8, 16)
    means = [errors(hjdg, {**case, "mesh": {"box": [0, 1, 0, 1], "cells": [n, n]}})["l1"]
             for n in levels]
    assert order(means, levels) > degree + 0.5


@SCHEMES
@pytest.mark.parametrize("hamiltonian, datum, exact", [
    ("abs(px) - 1", 5, "x"), ("1 - px^2", -5, "-x"), ("px^8 - 1", 2, "x"),
    ("abs(px) + 1", 0, "-t")])
def test_wall_value_that_no_path_would_use_is_ignored(hjdg, scheme, hamiltonian, datum, exact):
    case = {"mesh": {"box": [0, 1], "cells": [160]}, "hamiltonian": hamiltonian, "initial": 0,
            "boundary": {"left": {"value": 0}, "right": {"value": datum}}, "exact": exact,
            "end_time": 2, "scheme": scheme, "degree": 3}
    assert errors(hjdg, case)["linf"] < 1e-10
