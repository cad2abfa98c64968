"""H = 0, found by stepping until phi has come to rest."""
import numpy as np
import pytest

from circles import SCHEMES, box

PYRAMID = "(1 - max(abs(x), abs(y)))"
EIKONAL = {"mesh": box(12), "solve": "steady", "hamiltonian": "hypot(px, py) - 1",
           "boundary": {"default": {"value": 0}}, "exact": PYRAMID, "output": {"solution": False}}


def mean_error(hjdg, **changes):
    return hjdg.run({**EIKONAL, **changes}).summary["error"]["l1"]


def with_walls(exact):
    return {"exact": exact, "boundary": {"default": {"value": exact}}}


@pytest.mark.parametrize("scheme, degree", [("roe", 1), ("ldg", 2), ("roe", 3)])
def test_a_smooth_solution_has_the_full_order(hjdg, scheme, degree):
    case = {**with_walls("hypot(x + 2, y + 1.5)"), "scheme": scheme, "degree": degree}
    coarse, fine = (mean_error(hjdg, mesh=box(n), **case) for n in (6, 12))
    assert np.log2(coarse / fine) > degree + 0.7


@pytest.mark.parametrize("changes", [
    {"scheme": "ldg"}, {"hamiltonian": "px^2 + py^2 - 1"},
    {"hamiltonian": "phi + hypot(px, py) - 1", "exact": f"1 - exp(-{PYRAMID})"},
    {"boundary": {"default": {"value": 300}}, "exact": f"300 + {PYRAMID}"},
    {"target": "0.5", "exact": f"min(0.5, {PYRAMID})"}])
def test_a_solution_with_kinks_converges(hjdg, changes):
    coarse, fine = (mean_error(hjdg, mesh=box(n), **changes) for n in (6, 12))
    assert fine < 2e-3 and np.log2(coarse / fine) > 1.5


def test_the_distance_from_the_wall_of_an_unstructured_mesh(hjdg, square):
    assert mean_error(hjdg, mesh=square(8)) < 4e-3


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_value_of_a_linear_quadratic_regulator(hjdg, scheme):
    """x' = u, with the cost x^2 + u^2 / 2 and a discount of 1."""
    assert mean_error(hjdg, hamiltonian="phi + (px^2 + py^2)/2 - x^2 - y^2", boundary=None,
                      exact="(x^2 + y^2) / 2", scheme=scheme, mesh=box(6)) < 1e-11


def test_a_weak_discount_takes_no_longer_than_a_strong_one(hjdg):
    """Left to itself, phi would need a time of 28,000 to settle."""
    def solve(rate):
        gain = (np.sqrt(rate**2 + 8) - rate) / 4
        case = {**EIKONAL, "mesh": box(6), "boundary": None,
                "hamiltonian": f"{rate} * phi + (px^2 + py^2)/2 - x^2 - y^2 - 1",
                "exact": f"1 / {rate} + {gain} * (x^2 + y^2)"}
        summary = hjdg.run(case).summary
        assert summary["error"]["linf"] < 1e-7 / rate
        return summary["steps"]

    assert solve(0.001) < 3 * solve(1)


def test_minima_stay_put_where_the_cost_vanishes(hjdg):
    """Shape from shading. There are many solutions, but none is negative or above 2."""
    shade = "pi * hypot(cos(pi*x) * sin(pi*y), sin(pi*x) * cos(pi*y))"
    history = hjdg.run({**EIKONAL, "hamiltonian": f"hypot(px, py) - {shade}"}).history
    assert history["min"][-1] > -0.01 and 0.9 < history["max"][-1] < 2.1


def test_second_derivatives_and_an_obstacle(hjdg):
    assert mean_error(hjdg, mesh=box(4), hamiltonian="4 - pxx - pyy",
                      **with_walls("x^2 + y^2")) < 1e-9
    assert mean_error(hjdg, hamiltonian="phi + hypot(px, py) / 100", obstacle="x", boundary=None,
                      exact="max(x, 0)") < 1e-3


def test_a_first_order_equation_on_an_interval(hjdg):
    assert mean_error(hjdg, mesh={"box": [-1, 1], "cells": 20}, hamiltonian="abs(px) - 1",
                      exact="1 - abs(x)") < 1e-3


def test_same_bits_on_any_ranks(hjdg):
    case = {**EIKONAL, "hamiltonian": "phi / 2 + hypot(px, py) - 1 - x^2", "boundary": None,
            "mesh": box(9, "rectangle")}
    alone, shared = (hjdg.run(case, ranks=ranks).summary for ranks in (1, 3))
    assert alone["checksum"] == shared["checksum"] and alone["time"] == 0


@pytest.mark.parametrize("changes", [
    {"boundary": None}, {"hamiltonian": "(hypot(x, y) > 0.5) * hypot(px, py) - 1"},
    {"hamiltonian": "x*py - y*px", "initial": "exp(-9 * ((x - 0.3)^2 + y^2))", "boundary": None}],
    ids=["no data", "out of reach", "turning"])
def test_a_case_that_never_rests_ends_with_exit_code_3(hjdg, changes):
    result = hjdg.run({**EIKONAL, "mesh": box(8), **changes}, expect=3)
    assert "did not converge" in result.error and not (result.folder / "summary.json").exists()


@pytest.mark.parametrize("key, value", [
    ("hamiltonian", "hypot(px, py) - t"), ("boundary", {"left": {"value": "t"}}),
    ("obstacle", "x - t"), ("reinitialise", "start"), ("narrow_band", True),
    ("steady_solver", "splitting")])
def test_what_a_steady_case_cannot_use_is_refused(hjdg, key, value):
    assert key in hjdg.run({**EIKONAL, key: value}, expect=2).error
