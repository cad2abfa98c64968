"""min(phi_t + H, phi - g) = 0, against exact solutions. The examples are numbered as published."""
import numpy as np
import pytest
from scipy.ndimage import map_coordinates

SCHEMES = ["roe", "ldg"]
SPEED = "sqrt(px^2 + py^2)"
SWIRL = "2*pi * max(1 - hypot(x, y), 0) * (x*py - y*px)"


def box(half, cells, **more):
    return {"box": [-half, half, -half, half], "cells": [cells, cells], **more}


def lattice(half, count):
    """Points that lie on no edge."""
    x, y = np.meshgrid(*[np.linspace(-half, half, count, endpoint=False)] * 2)
    return x.ravel() + 0.37 * half / count, y.ravel() + 0.83 * half / count


def final_phi(hjdg, case, x, y, **options):
    case = {**case, "output": {"solution": False}}
    return hjdg.run(case, probes=np.column_stack([x, y]), **options).probes["phi"][-len(x):]


def square_distance(x, y, centre_x, centre_y):
    return np.maximum(abs(x - centre_x), abs(y - centre_y))


def turned_back(x, y, angle):
    return np.cos(angle) * x + np.sin(angle) * y, np.cos(angle) * y - np.sin(angle) * x


def swirled_back(x, y, time):
    return turned_back(x, y, 2 * np.pi * np.maximum(1 - np.hypot(x, y), 0) * time)


def transported(initial, obstacle, back, end, may_rest=False):
    """The datum or the highest obstacle on the way back; if it `may_rest`, on the best such way."""
    highest, best = -np.inf, np.inf
    for time in np.linspace(0, end, 400):
        highest = np.maximum(highest, obstacle(*back(time)))
        value = np.maximum(initial(*back(time)), highest)
        best = np.minimum(best, value) if may_rest else value
    return best


def example_1(x, y):
    """A step ends where the flow turns."""
    case = {"mesh": box(1, 0), "hamiltonian": f"sign(0.5 - t) * {SWIRL}", "initial": "y",
            "end_time": 1, "time_step": 1 / 256}
    return case, y


def example_4(x, y):
    case = {"mesh": box(1, 0, periodic=["x", "y"]), "hamiltonian": "px", "end_time": 1,
            "initial": "min(max(abs(x + 0.5), abs(y)) - 0.3, 0.2)",
            "obstacle": "0.25 - max(abs(x), abs(y - 0.25))"}
    return case, transported(lambda x, y: np.minimum(square_distance(x, y, -0.5, 0) - 0.3, 0.2),
                             lambda x, y: 0.25 - square_distance(x, y, 0, 0.25),
                             lambda time: ((x - time + 1) % 2 - 1, y), 1)


def example_5(x, y):
    case = {"mesh": box(1, 0), "hamiltonian": SWIRL, "initial": "y", "end_time": 0.5,
            "obstacle": "0.2 - max(abs(x), abs(y - 0.5))"}
    return case, transported(lambda x, y: y, lambda x, y: 0.2 - square_distance(x, y, 0, 0.5),
                             lambda time: swirled_back(x, y, time), 0.5)


def example_6(x, y):
    case = {"mesh": box(2, 0), "hamiltonian": "max(0, 2*pi * (x*py - y*px))", "end_time": 0.5,
            "initial": "min(max(abs(x - 1), abs(y)) - 0.5, 0.4)",
            "obstacle": "0.5 - max(abs(x), abs(y - 0.5))"}
    return case, transported(lambda x, y: np.minimum(square_distance(x, y, 1, 0) - 0.5, 0.4),
                             lambda x, y: 0.5 - square_distance(x, y, 0, 0.5),
                             lambda time: turned_back(x, y, 2 * np.pi * time), 0.5, may_rest=True)


def example_7(x, y):
    """The reference follows the two extreme velocities (1, 1/2) and (1, -1/2), and their mean,
    from node to node of a fine grid: a monotone scheme without interpolation."""
    case = {"mesh": box(2, 0), "hamiltonian": "max(0, px + abs(py)/2)", "end_time": 1.6,
            "initial": "max(abs(x + 1), abs(y)) - 0.5",
            "obstacle": "min(0.25, 0.5 - hypot(x - 0.2, y))"}
    step = 0.02
    grid = np.meshgrid(np.arange(-2, 2.001, step), np.arange(-2, 2.001, step / 2), indexing="ij")
    obstacle = np.minimum(0.25, 0.5 - np.hypot(grid[0] - 0.2, grid[1]))
    phi = np.maximum(square_distance(*grid, -1, 0) - 0.5, obstacle)
    for _ in range(round(1.6 / step)):
        behind = np.pad(phi, 1, mode="edge")[:-2]
        phi = np.maximum(np.minimum(np.minimum(phi, behind[:, 1:-1]),
                                    np.minimum(behind[:, :-2], behind[:, 2:])), obstacle)
    return case, map_coordinates(phi, [(x + 2) / step, (y + 2) / step * 2], order=1)


def example_8(x, y):
    case, exact = example_6(x, y)
    return {**case, "narrow_band": True}, exact


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("example, half, bound", [
    (example_1, 1, 3e-3), (example_4, 1, 3e-3), (example_5, 1, 1e-3), (example_6, 2, 1.2e-2),
    (example_7, 2, 1.2e-2), (example_8, 2, 1.2e-2)])
def test_examples_converge_near_the_front(hjdg, scheme, example, half, bound):
    x, y = lattice(half, 70)
    case, exact = example(x, y)
    near = abs(exact) < 0.05
    errors = []
    for cells in (14, 28):
        case["mesh"]["cells"] = [cells, cells]
        phi = final_phi(hjdg, {**case, "scheme": scheme}, x[near], y[near])
        errors.append(np.mean(abs(phi - exact[near])))
    assert errors[1] < bound and errors[1] < errors[0] / 1.5, errors


@pytest.mark.parametrize("scheme", SCHEMES)
def test_third_order_away_from_the_kinks(hjdg, scheme):
    case = {"hamiltonian": "px", "initial": "0.5 + sin(pi*x)", "obstacle": "sin(pi*x)",
            "exact": "max(0.5 + sin(pi*(x - t)), if(mod(x - 0.5, 2) <= t, 1, sin(pi*x)))",
            "error_region": "min(min(abs(x + 0.135), abs(x - 0.5)), abs(x - 2/3)) > 0.1",
            "end_time": 0.5, "scheme": scheme}
    coarse, fine = (
        hjdg.run({**case, "mesh": {"box": [-1, 1], "cells": [cells], "periodic": ["x"]}})
        .summary["error"]["linf"] for cells in (320, 640))
    assert np.log2(coarse / fine) > 2.8 and fine < 2e-8, (coarse, fine)


@pytest.mark.parametrize("degree, more", [
    *((degree, {}) for degree in range(7)),
    (2, {"mesh": box(1, 5, shape="rectangle")}),
    (3, {"mesh": box(1, 5, shape="rectangle"), "basis": "Q"})])
def test_phi_on_a_kinked_obstacle_does_not_creep(hjdg, degree, more):
    case = {"mesh": box(1, 5), "hamiltonian": "0*px", "initial": -9, "scheme": "ldg",
            "obstacle": "0.3 - abs(x - 0.13) - abs(y + 0.27)", "degree": degree, "end_time": 1,
            "time_step": 0.002, **more}
    x, y = lattice(1, 12)
    before, after = hjdg.run(case, probes=np.column_stack([x, y])).probes["phi"].reshape(2, -1)
    assert np.mean(abs(before - (0.3 - abs(x - 0.13) - abs(y + 0.27)))) < 0.15 / (degree + 1)**2
    assert np.max(abs(after - before)) < 1e-11


@pytest.mark.parametrize("scheme, degree, rows", [
    ("roe", 1, 24), ("roe", 2, 12), ("ldg", 2, 12), ("ldg", 3, 9), ("roe", 4, 7), ("ldg", 5, 6),
    ("roe", 6, 5)])
def test_a_front_goes_round_the_obstacle(hjdg, scheme, degree, rows):
    """It reaches (1, 0) at 1.90565; straight through it would at 1.65. Sliding along the rim
    is of first order, and makes it up to 4 % late on these meshes."""
    case = {"mesh": {"box": [-1.4, 1.2, 0, 0.9], "cells": [3 * rows, rows]},
            "hamiltonian": SPEED, "initial": "hypot(x + 1, y) - 0.35", "degree": degree,
            "obstacle": "0.5 - hypot(x, y)", "scheme": scheme, "end_time": 2.1,
            "output": {"every": 0.1, "solution": False}}
    probes = hjdg.run(case, probes=[(1, 0.001), (0, 0.2)]).probes
    behind, inside = probes[::2], probes[1::2]
    assert 0.99 < np.interp(0, -behind["phi"][-4:], behind["t"][-4:]) / 1.90565 < 1.04
    assert np.all(inside["phi"] > 0.28)


MOVING = {"mesh": {"box": [0, 1, 0, 1], "cells": [20, 4]}, "hamiltonian": SPEED,
          "initial": "x - 0.1", "obstacle": "x - 0.3 - t/2", "end_time": 0.8}


@pytest.mark.parametrize("words", [[], ["-ts_type", "rk"]])
def test_a_moving_obstacle_holds_the_front_back(hjdg, words):
    assert abs(hjdg.run(MOVING, *words, probes=[(0.7, 0.4)]).probes["phi"][-1]) < 1e-3


@pytest.mark.parametrize("speed", [0, 0.01])
def test_a_fast_obstacle_leaves_an_unbroken_track(hjdg, speed):
    case = {"mesh": {"box": [0, 1], "cells": [400]}, "hamiltonian": f"{speed} * px", "initial": -1,
            "obstacle": "0.02 - abs(x - 20*t)", "end_time": 1}
    x = np.linspace(0.1, 0.9, 57)
    assert np.all(abs(final_phi(hjdg, case, x, 0 * x) - 0.02) < 0.003)


def test_a_rising_obstacle_is_no_breakdown(hjdg):
    case = {**MOVING, "initial": 0, "obstacle": "1e6 * t"}
    assert final_phi(hjdg, case, [0.5], [0.5]) == pytest.approx(8e5)


def test_same_bits_on_any_ranks_and_across_resume(hjdg):
    case = {**MOVING, "obstacle": "0.2 - hypot(x - 0.5, y - t)", "end_time": 0.5}
    first = hjdg.run({**case, "end_time": 0.3}, ranks=2)
    resumed = hjdg.resume(first.folder, "--set", "end_time=0.5", ranks=3)
    assert resumed.summary["checksum"] == hjdg.run(case).summary["checksum"]


@pytest.mark.parametrize("obstacle", ["sqrt(x - 0.5)", "sqrt(x + 0.1 - t) - 9"])
def test_an_obstacle_that_is_not_finite_is_refused(hjdg, obstacle):
    error = hjdg.run({**MOVING, "obstacle": obstacle}, ranks=2, expect=2).error
    assert "obstacle" in error and "nan" in error


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_flat_region_beside_the_obstacle_does_not_sink(hjdg, scheme):
    case = {"mesh": {"box": [-1.2, 0, 0, 0.8], "cells": [24, 16]}, "hamiltonian": SPEED,
            "initial": "hypot(x + 1, y) + 0.03", "obstacle": "0.5 - hypot(x, y)", "end_time": 3,
            "scheme": scheme, "exact": 0.03, "error_region": "x < -0.7"}
    assert hjdg.run(case).summary["error"]["linf"] < 0.02


def arrival(hjdg, case, point):
    case = {"hamiltonian": SPEED, **case, "output": {"arrival": True, "solution": False}}
    return hjdg.run(case, probes=[point]).last_probes["arrival"][0]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_region_that_is_shut_off_stays_unreached(hjdg, square, scheme):
    case = {"mesh": square(20), "initial": "hypot(x + 0.5, y) - 0.3", "obstacle": "0.1 - abs(x)",
            "scheme": scheme, "end_time": 12}
    assert np.isnan(arrival(hjdg, case, (0.4, 0)))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_front_goes_round_a_wall_of_two_cells(hjdg, square, scheme):
    case = {"mesh": square(40), "initial": "hypot(x + 0.4, y) - 0.15", "scheme": scheme,
            "obstacle": "min(0.05 - abs(x), 0.5 - y)", "end_time": 1.6}
    detour = np.hypot(0.35, 0.5) + 0.1 + np.hypot(0.1, 0.9) - 0.15
    assert arrival(hjdg, case, (0.15, -0.4)) == pytest.approx(detour, rel=0.03)


DISC = {"mesh": {"box": [-1.2, 1.2, 0, 0.8], "cells": [60, 20]}, "end_time": 2.3,
        "initial": "hypot(x + 1, y) - 0.1"}
DETOUR = np.sqrt(3) + np.pi / 6 - 0.1


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("obstacle", [
    "if(hypot(x, y) < 0.5, 1, -1)", "2 - 8*(x^2 + y^2)", "100*(0.5 - hypot(x, y))"])
def test_an_obstacle_that_jumps_or_is_steep_does_not_leak(hjdg, scheme, obstacle):
    time = arrival(hjdg, {**DISC, "obstacle": obstacle, "scheme": scheme}, (1, 0))
    assert time == pytest.approx(DETOUR, rel=0.02)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("barrier", [
    {"obstacle": "1 - 4*(x^2 + y^2)"}, {"hamiltonian": f"if(hypot(x, y) < 0.5, 0.05, 1)*{SPEED}"}])
def test_a_band_makes_no_front_of_its_own_beside_a_barrier(hjdg, scheme, barrier):
    case = {**DISC, **barrier, "scheme": scheme, "narrow_band": True,
            "mesh": {**DISC["mesh"], "cells": [96, 32]}}
    assert arrival(hjdg, case, (1, 0)) == pytest.approx(DETOUR, rel=0.02)


def test_same_bits_where_the_safeguard_holds_phi_up(hjdg):
    case = {"mesh": box(1, 12), "hamiltonian": SPEED, "initial": "hypot(x + 0.5, y) - 0.3",
            "obstacle": "max(0.1 - abs(x - 0.03), sign(y - 0.7))", "scheme": "ldg", "end_time": 3}
    first = hjdg.run({**case, "end_time": 1.5}, ranks=3)
    resumed = hjdg.resume(first.folder, "--set", "end_time=3", ranks=2)
    assert resumed.summary["checksum"] == hjdg.run(case).summary["checksum"]


@pytest.mark.parametrize("hamiltonian", [f"min({SPEED}, 0.5)", f"0.01*{SPEED} - pxx - pyy"])
def test_an_obstacle_out_of_reach_changes_nothing(hjdg, hamiltonian):
    """Here levels travel faster than the characteristics."""
    case = {"mesh": box(1, 8), "hamiltonian": hamiltonian, "initial": "tanh(3*x)", "end_time": 0.1}
    x, y = lattice(1, 9)
    free, above = (final_phi(hjdg, {**case, **more}, x, y) for more in ({}, {"obstacle": -5}))
    assert np.max(abs(above - free)) < 1e-12
