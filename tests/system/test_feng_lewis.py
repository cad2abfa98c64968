"""Equations with pxx on an interval. test_published.py compares them with the paper's tables."""
import math
import re

import pytest

from program import published_case


def published(number, cells, **changes):
    case = published_case(f"feng-lewis-{number}")
    case["mesh"]["cells"] = [cells]
    return {**case, **changes}


def heat(**mesh):
    return {"mesh": {"box": [0, "2*pi"], "cells": [8], **mesh}, "hamiltonian": "-pxx",
            "initial": "cos(x)", "exact": "exp(-t)*cos(x)", "end_time": 0.2}


def error_of(result):
    return result.summary["error"]["l2"]


@pytest.mark.parametrize("case, order", [
    ({**heat(), "degree": 0}, 0.9), ({**heat(periodic=["x"]), "degree": 4}, 4.8),
    (heat(perturb=0.3), 2.7), ({**heat(), "time_method": "ssp33"}, 2.8),
    ({**heat(), "time_method": "trapezoidal", "end_time": 2, "degree": 1}, 1.8),
    (published(3, 8, moment="auto"), 2.7), (published(7, 8, moment="auto", degree=1), 1.7)])
def test_order_with_the_automatic_moment_and_step(hjdg, case, order):
    coarse, fine = (error_of(hjdg.run({**case, "refine": refine})) for refine in (0, 1))
    assert math.log2(coarse / fine) > order


def selection(degree, cells, moment, **changes):
    """Test 1, from a start that is convex on the left and concave on the right."""
    start = "0.75*if(x < 0.5, x^2/2 + x/4, -x^2/2 + 5*x/4 - 1/4) + x/8"
    return published(1, cells, degree=degree, moment=moment, initial=start,
                     steady_solver="splitting", **changes)


@pytest.mark.parametrize("degree, cells, tolerance", [(0, 40, 1e-2), (2, 20, 1e-12)])
def test_the_sign_of_the_moment_selects_the_root(hjdg, degree, cells, tolerance):
    assert error_of(hjdg.run(selection(degree, cells, cells))) < tolerance
    for moment, concave_share in ((-cells, 1), (0, 0.5)):
        error = hjdg.run(selection(degree, cells, moment), expect=3).error
        found = re.search(r"not the viscosity solution.* in (\d+) of .* pxx = (\S+) ", error)
        assert int(found[1]) == pytest.approx(concave_share * cells, rel=0.11)
        assert float(found[2]) == pytest.approx(-1, abs=0.05)
    # Negating H and the moment leaves the discrete equations of the negative moment, but now
    # their root is the viscosity solution.
    negated = selection(degree, cells, cells, hamiltonian="pxx^2 - 1", exact="x - x^2/2")
    assert error_of(hjdg.run(negated)) < tolerance


@pytest.mark.parametrize("initial, rescue", [
    ("x/2", "splitting"), ("1.1*x - 0.6*x^2", "pseudo-time")])
def test_a_bad_first_guess_is_rescued(hjdg, initial, rescue):
    result = hjdg.run(published(1, 8, initial=initial))
    assert result.stderr.strip().endswith(rescue)
    assert error_of(result) < 1e-12


def test_little_diffusion_does_not_defeat_the_steady_solver(hjdg):
    case = published(3, 64, hamiltonian="abs(px) - 1 - pxx/100", moment="auto",
                     define={"u": "1 - abs(x) - exp(-100*abs(x))/100"})
    assert error_of(hjdg.run(case)) < 1e-3


def test_the_start_is_concave_if_h_needs_that(hjdg):
    case = published(1, 8, hamiltonian="log(-pxx)", exact="x - x^2/2", moment="auto")
    assert error_of(hjdg.run(case)) < 1e-12


def test_the_jacobian_is_exact(hjdg):
    output = hjdg.run(published(4, 4), "-snes_test_jacobian").stdout
    misfits = [float(each) for each in re.findall(r"\|\|J\|\|_F = (\S+),", output)]
    assert misfits and max(misfits) < 1e-6


@pytest.mark.parametrize("case, words", [
    (published(1, 8, hamiltonian="1 + pxx^2"), "did not converge"),
    (published(1, 8, hamiltonian="1 - pxx", boundary={"default": "outflow"}), "did not converge"),
    (published(1, 8, hamiltonian="pxx - 1"), "not the viscosity solution"),
    ({**heat(), "hamiltonian": "pxx*(t - 0.1)"}, "not elliptic at t = 0.0"),
    ({**heat(), "hamiltonian": "sqrt(0.1 - t) - pxx", "time_method": "trapezoidal"},
     "did not converge in the step from t = 0.1")])
def test_a_failure_is_explained(hjdg, case, words):
    assert words in hjdg.run(case, ranks=2 if "not converge" in words else 1, expect=3).error


@pytest.mark.parametrize("case", [
    published(2, 8, moment="auto"), published(6, 4, moment="auto", degree=1),
    published(6, 4, moment="auto", time_method="trapezoidal")])
def test_bits_depend_on_neither_ranks_nor_restarts(hjdg, case):
    whole = hjdg.run(case)
    if case.get("steady"):
        other = hjdg.run(case, ranks=3)
    else:
        half = hjdg.run({**case, "end_time": 0.25}, ranks=3)
        other = hjdg.resume(half.folder, "--set", "end_time=0.5")
    assert other.summary["checksum"] == whole.summary["checksum"]


@pytest.mark.parametrize("case, key, value", [
    (heat(), "degree", 5), (heat(perturb=0.1), "degree", 0), (heat(), "scheme", "roe"),
    (heat(), "moment", -1), (published(1, 4), "modified_projection", True),
    (published(1, 4), "obstacle", "0"),
    (published(1, 4, boundary={"default": "outflow"}), "steady_solver", "splitting")])
def test_what_cannot_work_is_refused_by_name(hjdg, case, key, value):
    assert f": {key}: " in hjdg.run({**case, key: value}, expect=2).error


def test_steady_solution_that_is_far_from_any_parabola(hjdg):
    case = {"mesh": {"box": [-1, 1], "cells": [200]}, "hamiltonian": "px^2 - 1 - 0.05*pxx",
            "exact": "0.05*log(cosh(20)/cosh(20*x))", "boundary": {"default": {"value": 0}},
            "steady": True}
    assert hjdg.run(case).summary["error"]["l1"] < 1e-6


@pytest.mark.parametrize("more", [{"steady": True}, {"initial": 0, "end_time": 0.01}])
def test_boundary_layer_that_the_cells_cannot_hold_gets_a_notice(hjdg, more):
    case = {"mesh": {"box": [0, 1], "cells": [20]}, "boundary": {"default": {"value": 0}}, **more}
    assert "right end" in hjdg.run({**case, "hamiltonian": "px - 0.001*pxx - 1"}).stderr
    assert "layer" not in hjdg.run({**case, "hamiltonian": "px - 0.05*pxx - 1"}).stderr
