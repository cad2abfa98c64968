"""Orders of accuracy in space and time, and errors against the answers in tests/reference.

An order is asked to come within a few tenths of the theoretical one.
"""
import numpy as np
import pytest

from program import MESHES, WAVE
from reference import published_schemes
from reference.meshes import make_mesh
from reference.problems import KINKED, SMOOTH
from reference.study import answer, order

SCHEMES = pytest.mark.parametrize("scheme", ["roe", "ldg"])


@SCHEMES
@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("name", ["surface", "burgers", "cosine"])
def test_order_on_unstructured_meshes(study, name, degree, scheme):
    levels = (16, 32) if degree < 4 else (20, 48)
    study.points = 16384 if degree == 4 else 2048  # the error then sits in a few cells
    mean, _ = study.errors(SMOOTH[name], levels, degree=degree, scheme=scheme)
    assert order(mean, levels) > degree + 0.7


@SCHEMES
@pytest.mark.parametrize("degree", [5, 6])
def test_order_at_the_highest_degrees(study, degree, scheme):
    levels = (8, 16)
    mean, _ = study.errors(SMOOTH["early burgers"], levels, degree=degree, scheme=scheme)
    assert order(mean, levels) > degree + 0.6


@pytest.mark.parametrize("degree", [5, 6])
def test_error_in_time_does_not_lower_the_order(hjdg, degree):
    case = {**WAVE, "degree": degree, "end_time": 0.3}
    errors = [hjdg.run({**case, "refine": level}).summary["error"]["l1"] for level in (0, 1)]
    assert order(errors, (1, 2)) > degree + 0.8


@SCHEMES
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_published_schemes_agree_with_an_independent_code(hjdg, mesh_folder, degree, scheme):
    """Quadrature and steps make them differ by 3 to 5 % of the error; the other scheme, by 17 %
    or more."""
    problem = SMOOTH["surface"]
    mesh = make_mesh(mesh_folder, problem.domain, problem.side, "uniform", 16)
    points, theirs = (each[::7] for each in published_schemes.solve(
        scheme, mesh, degree, lambda x, y: problem.solution(x, y, 0), problem.end_time))
    ours = hjdg.final_phi({**problem.case(), "mesh": mesh, "scheme": scheme, "degree": degree,
                           "stabiliser": "none"}, points)
    error = np.mean(abs(theirs - problem.solution(*points.T, problem.end_time)))
    assert np.mean(abs(ours - theirs)) < 0.1 * error


@pytest.mark.parametrize("stabiliser", ["auto", "none"])
def test_surface_long_after_its_kinks(study, stabiliser):
    """Against the Hopf-Lax formula. The bound is our own: `none` has 2.1e-5."""
    mean, _ = study.errors(KINKED["surface"], [32], stabiliser=stabiliser)
    assert mean[0] <= 3e-5


def test_disk_on_the_shipped_mesh(hjdg):
    """Against the Hopf-Lax formula. The bound is our own, and several times the error."""
    points, exact = answer(KINKED["disk"], 1024)
    result = hjdg.run({**KINKED["disk"].case(), "mesh": MESHES / "disk.geo"}, probes=points)
    assert np.mean(abs(result.last_probes["phi"] - exact)) < 1e-4


@pytest.mark.parametrize("settings", [{"degree": 0}, {"degree": 0, "flux": "global-lf"},
                                      {"degree": 2, "flux": "global-lf"}])
def test_order_of_the_other_ldg_variants(study, settings):
    levels = (24, 48)
    mean, _ = study.errors(SMOOTH["burgers"], levels, scheme="ldg", **settings)
    assert order(mean, levels) > settings["degree"] + 0.7


@SCHEMES
def test_order_with_data_on_the_boundary(hjdg, scheme):
    exact = "(x^2 + y^2)/(2*(t + 1))"
    case = {"mesh": {"box": [0.5, 1.5, -0.5, 1], "cells": [6, 6]}, "scheme": scheme, "degree": 1,
            "hamiltonian": "(px^2 + py^2)/2", "initial": exact, "exact": exact, "end_time": 0.5,
            "boundary": {"default": {"value": exact}, "right": "outflow"}}
    errors = [hjdg.run({**case, "refine": level}).summary["error"]["l1"] for level in (1, 2)]
    assert order(errors, (1, 2)) > 1.8


@pytest.mark.parametrize("method, expected", [
    ("ssp22", 2), ("ssp32", 2), ("ssp33", 3), ("ssp43", 3), ("ssp93", 3), ("ssp104", 4),
    ("rk4", 4)])
def test_order_in_time(hjdg, method, expected):
    case = {"mesh": {"box": [0, 1, 0, 1], "cells": [1, 1]}, "hamiltonian": "-phi*cos(t)",
            "initial": 1, "exact": "exp(sin(t))", "end_time": 2, "time_method": method}
    counts = (32, 64)
    errors = [hjdg.run({**case, "time_step": 2 / n}).summary["error"]["linf"] for n in counts]
    assert order(errors, counts) == pytest.approx(expected, abs=0.2)
