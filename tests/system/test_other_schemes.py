"""The schemes beyond roe and ldg, the fluxes on an interval, and the moment limiter."""
import re

import numpy as np
import pytest
import yaml

from program import published_case

BURGERS = "yan-osher-4.3"
BURGERS_2D = "yan-osher-4.6"
RIEMANN = "cheng-wang-3.7"
RAREFACTION = "cheng-wang-3.4"
FURTHER_SCHEMES = ["cheng-shu", "hu-shu", "central", "quadratic-fem"]


def example(name, cells, mesh=None, **changes):
    case = published_case(name)
    case["mesh"].update(cells=cells, **(mesh or {}))
    return {**case, "output": {"solution": False}, **changes}


def error(hjdg, case, norm="l1"):
    return hjdg.run(case).summary["error"][norm]


def observed_order(hjdg, name, cells, **changes):
    coarse, fine = (error(hjdg, example(name, count, **changes)) for count in (cells, 2 * cells))
    return np.log2(coarse / fine)


@pytest.mark.parametrize("changes, order", [
    *(({"scheme": scheme, "degree": k}, k + 1) for scheme in ("cheng-shu", "central")
      for k in (1, 2, 3)),
    *(({"scheme": "hu-shu", "degree": k}, order) for k, order in ((1, 1), (2, 2), (3, 4))),
    ({"scheme": "quadratic-fem"}, 2),
    ({"scheme": "quadratic-fem", "stabiliser": "minmod"}, 2),
    ({"flux": "godunov"}, 3),
    ({"flux": "engquist-osher"}, 3),
    ({"stabiliser": "moment"}, 3),
], ids=str)
def test_order_on_an_interval(hjdg, changes, order):
    assert observed_order(hjdg, BURGERS, 40, **changes) == pytest.approx(order, abs=0.3)


@pytest.mark.parametrize("shape, basis",
                         [("triangle", "P"), ("rectangle", "P"), ("rectangle", "Q")])
@pytest.mark.parametrize("scheme, order", [("cheng-shu", 2.5), ("hu-shu", 1.7)])
def test_order_in_the_plane(hjdg, scheme, order, shape, basis):
    """The entropy correction of cheng-shu is an order lower in the cells that it takes over."""
    changes = {"scheme": scheme, "degree": 2, "basis": basis, "mesh": {"shape": shape}}
    assert observed_order(hjdg, BURGERS_2D, 12, **changes) > order


@pytest.mark.parametrize("scheme, order", zip(FURTHER_SCHEMES, (3, 2, 3, 2)))
def test_data_enter_through_a_wall_of_an_uneven_mesh(hjdg, scheme, order):
    wave = "sin(x - t^2/2)"
    assert observed_order(
        hjdg, "cheng-wang-3.1", 30, mesh={"periodic": [], "perturb": 0.3}, scheme=scheme,
        hamiltonian=f"t*px + (1 + x)*(phi - {wave})", exact=wave, end_time=3,
        boundary={"left": {"value": wave}}) > order - 0.4


@pytest.mark.parametrize("scheme", FURTHER_SCHEMES)
def test_nothing_enters_through_a_wall_without_data(hjdg, scheme):
    case = example("cheng-wang-3.1", 80, {"periodic": []}, scheme=scheme, stabiliser="auto",
                   hamiltonian="abs(px)", initial="x", exact="max(x - t, 0)", end_time=3)
    assert error(hjdg, case, "linf") < 2 * (2 * np.pi / 80)


def allowed_errors(degree):
    """On 60 cells, for the Riemann problem and the rarefaction."""
    return {0: (0.07, 0.06), 1: (0.05, 0.02)}.get(degree, (0.03, 0.015))


@pytest.mark.parametrize("scheme, degree", [
    *(("roe", k) for k in range(1, 7)), *(("ldg", k) for k in range(7)),
    *((scheme, 2) for scheme in FURTHER_SCHEMES), ("hu-shu", 1), ("cheng-shu", 4), ("central", 4)])
def test_auto_finds_the_viscosity_solution_on_odd_and_even_meshes(hjdg, scheme, degree):
    for name, allowed in zip((RIEMANN, RAREFACTION), allowed_errors(degree)):
        for cells in (60, 61):
            case = example(name, cells, scheme=scheme, degree=degree, stabiliser="auto")
            assert error(hjdg, case) < allowed, (name, cells)


def test_those_problems_need_a_stabiliser(hjdg):
    cases = example(RIEMANN, 60, stabiliser="none"), example(RAREFACTION, 60, penalty=0)
    for case, allowed in zip(cases, allowed_errors(1)):
        assert error(hjdg, case) > allowed


def test_the_correction_of_cheng_shu_opens_the_rarefaction(hjdg):
    assert observed_order(hjdg, RAREFACTION, 40, scheme="cheng-shu") > 0.9


def test_the_moment_limiter_finds_the_viscosity_solution(hjdg):
    assert observed_order(hjdg, RIEMANN, 40, stabiliser="moment") > 0.9


@pytest.mark.parametrize("basis", "PQ")
def test_the_moment_limiter_treats_each_axis_as_an_interval(hjdg, basis):
    changes = {"stabiliser": "moment", "time_step": 0.01, "error_points": 6}
    line = example(RAREFACTION, 21, **changes)
    expected = error(hjdg, line)
    for axis, cells in (("x", [21, 2]), ("y", [2, 21])):
        case = yaml.safe_load(re.sub(r"\b(p?)x\b", rf"\1{axis}", yaml.safe_dump(line)))
        mesh = {"box": [0, "2*pi"] * 2, "cells": cells, "shape": "rectangle",
                "periodic": ["x", "y"]}
        assert error(hjdg, {**case, "mesh": mesh, "basis": basis}) == pytest.approx(expected)


def wavy(p):
    return np.cos(4 * p) + abs(p - 0.3)


def monotone_by_search(flux, left, right):
    values = wavy(np.linspace(left, right, 40001))
    if flux == "godunov":
        return np.where(left < right, values.min(axis=0), values.max(axis=0))
    variation = abs(np.diff(values, axis=0)).sum(axis=0)
    return (values[0] + values[-1] - np.sign(right - left) * variation) / 2


def one_short_step(hjdg, places, **changes):
    """phi at the start, and its rate, from rough data whose slopes span several extrema of H."""
    step = 1e-8
    case = {"mesh": {"box": [0, 20], "cells": 20, "periodic": ["x"]}, "initial": "2*sin(x^2)",
            "hamiltonian": "cos(4*px) + abs(px - 0.3)", "end_time": step, "time_step": step}
    result = hjdg.run({**case, **changes}, probes=np.column_stack([places, 0 * places]))
    start, end = result.probes["phi"].reshape(2, -1)
    return start, (end - start) / step


@pytest.mark.parametrize("flux", ["godunov", "engquist-osher"])
def test_ldg_of_degree_0_is_the_monotone_scheme(hjdg, flux):
    phi, rate = one_short_step(hjdg, np.arange(20) + 0.5, scheme="ldg", degree=0, flux=flux)
    expected = monotone_by_search(flux, phi - np.roll(phi, 1), np.roll(phi, -1) - phi)
    assert rate == pytest.approx(-expected, abs=1e-3)


@pytest.mark.parametrize("flux, stabiliser", [("godunov", "none"), ("engquist-osher", "minmod")])
def test_quadratic_elements_follow_their_formulas(hjdg, flux, stabiliser):
    places = np.arange(40) / 2
    phi, rate = one_short_step(hjdg, places, scheme="quadratic-fem", flux=flux,
                               stabiliser=stabiliser)
    nodes, middles = 2 * np.sin(places.reshape(-1, 2).T ** 2)
    slope = np.roll(nodes, -1) - nodes
    second = 4 * (nodes - 2 * middles + np.roll(nodes, -1))
    if stabiliser == "minmod":
        three = np.array([second, slope - np.roll(slope, 1), np.roll(slope, -1) - slope])
        second = np.maximum(three.min(axis=0), 0) + np.minimum(three.max(axis=0), 0)
    else:
        assert rate[1::2] == pytest.approx(-wavy(slope), abs=1e-3)
    assert phi[::2] == pytest.approx(nodes)
    assert phi[1::2] == pytest.approx(nodes + slope / 2 - second / 8)
    expected = monotone_by_search(flux, np.roll(slope + second / 2, 1), slope - second / 2)
    assert rate[::2] == pytest.approx(-expected, abs=2e-3)


@pytest.mark.parametrize("case", [
    example(RIEMANN, 41, {"perturb": 0.2}, scheme="central", stabiliser="auto"),
    example(RIEMANN, 41, scheme="quadratic-fem", flux="global-lf"),
    example(RIEMANN, 41, scheme="ldg", flux="godunov", stabiliser="moment"),
    example(BURGERS_2D, 7, scheme="hu-shu", degree=2, stabiliser="auto"),
    example(BURGERS_2D, 7, scheme="cheng-shu", degree=2, stabiliser="moment"),
], ids=lambda case: case["scheme"])
def test_same_bits_on_any_ranks_and_across_resume(hjdg, case):
    case = {**case, "end_time": 0.25, "output": {"solution": False, "every": 0.125}}
    half = hjdg.run({**case, "end_time": 0.125})
    resumed = hjdg.resume(half.folder, "--set", "end_time=0.25", ranks=3)
    assert resumed.summary["checksum"] == hjdg.run(case).summary["checksum"]


@pytest.mark.parametrize("case", [
    example(RIEMANN, 21, scheme="ldg", flux="engquist-osher", stabiliser="auto"),
    example(RIEMANN, 21, scheme="quadratic-fem"),
    example(BURGERS_2D, 6, {"shape": "triangle"}, scheme="cheng-shu"),
], ids=lambda case: case["scheme"])
def test_compiled_agrees_with_interpreted(hjdg, case):
    compiled = hjdg.run(case, compiled=True).summary
    assert compiled["compiled"]
    assert compiled["error"]["l1"] == pytest.approx(error(hjdg, case), rel=1e-6)


@pytest.mark.parametrize("case, words", [
    (example(BURGERS_2D, 4, scheme="central"), "central does not work on rectangles"),
    (example(BURGERS_2D, 4, flux="godunov"), "godunov needs an interval"),
    (example(BURGERS_2D, 4, {"shape": "triangle"}, stabiliser="moment"), "moment limiter does not"),
    (example(BURGERS, 4, scheme="hu-shu", flux="godunov"), "hu-shu has no flux godunov"),
    (example(BURGERS, 4, scheme="central", stabiliser="minmod"), "has no stabiliser minmod"),
    (example(BURGERS, 4, scheme="central", obstacle=-2), "central has no obstacle"),
    (example(BURGERS, 4, scheme="quadratic-fem", degree=3), "has no degree 3; choose 2"),
    (example(BURGERS, 4, scheme="quadratic-fem", initial="1/x"), "inf at x = 0"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_refusals(hjdg, case, words):
    assert words in hjdg.run(case, expect=2).error
