"""Arrival times and `stop`, against times that are known in closed form."""
import meshio
import numpy as np
import pytest

from circles import CIRCLE, SCHEMES, SHAPES, box, circle_case

EXTENT = (-1.25, 1.25, -1.25, 1.25)
DETOUR = np.sqrt(3) + np.pi / 6 - 0.1  # round a disc of radius 0.5; straight through is 1.9
BESIDE_A_DISC = {**CIRCLE, "initial": "hypot(x + 1, y) - 0.1", "end_time": 2.25}
HOLED_PLATE = """SetFactory("OpenCASCADE");
Rectangle(1) = {-1.4, -0.9, 0, 2.7, 1.8};
Disk(2) = {0, 0, 0, 0.5};
BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
Mesh.MeshSizeMax = 0.08;
"""


def arrivals(hjdg, case, probes, **options):
    result = hjdg.run({**case, "output": {"arrival": True, "solution": False}}, probes=probes,
                      **options)
    return result.last_probes["arrival"]


def at_nodes(result):
    """The nodes of the last snapshot and their arrival times, in the order of the cells' ids."""
    snapshot = meshio.read(result.snapshots[-1][1])
    nodes = snapshot.cells[0].data[np.argsort(snapshot.cell_data["cell"][0])].ravel()
    return snapshot.points[nodes, :2], snapshot.point_data["arrival"][nodes]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_wind_and_spread(hjdg, scheme):
    case = circle_case(0.1, mesh=box(40, extent=EXTENT), scheme=scheme, end_time=1.9,
                       hamiltonian="sqrt(px^2 + py^2) + px/2")
    assert arrivals(hjdg, case, [(1, 0), (-1, 0), (0, 1)]) == pytest.approx(
        [0.6, 1.8, 1.023290], rel=0.01)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_front_goes_round_a_hole(hjdg, scheme):
    plate = hjdg.folder / "plate.geo"
    plate.write_text(HOLED_PLATE)
    case = {**BESIDE_A_DISC, "mesh": plate, "scheme": scheme}
    assert arrivals(hjdg, case, [(1, 0)]) == pytest.approx([DETOUR], rel=0.01)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_front_goes_round_an_obstacle(hjdg, scheme):
    """On the upper half of the plane. The kink at the obstacle leaves about first order. A leak
    would be 12 % early."""
    case = {**BESIDE_A_DISC, "mesh": {"box": [-1.2, 1.12, 0, 0.64], "cells": [58, 16]},
            "obstacle": "0.5 - hypot(x, y)", "scheme": scheme}
    coarse, fine = (
        abs(arrivals(hjdg, {**case, "refine": refine}, [(1, 0)], compiled=True)[0] / DETOUR - 1)
        for refine in (0, 1))
    assert fine < 0.01 and np.log2(coarse / fine) > 0.7, (coarse, fine)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_moving_obstacle_holds_the_front_back(hjdg, scheme):
    case = {**CIRCLE, "mesh": box(16, extent=(0, 1, 0, 1)), "initial": "x - 0.1",
            "obstacle": "x - 0.3 - t/2", "scheme": scheme, "end_time": 0.9}
    assert arrivals(hjdg, case, [(0.7, 0.1), (0.7, 0.55)]) == pytest.approx([0.8, 0.8], rel=0.01)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_fronts_that_meet(hjdg, scheme):
    case = {**CIRCLE, "mesh": box(64), "initial": "hypot(abs(x) - 0.5, y) - 0.2", "scheme": scheme,
            "end_time": 0.55}
    assert arrivals(hjdg, case, [(0, 0), (0, 0.5)]) == pytest.approx([0.3, 0.507107], rel=0.01)


@pytest.mark.parametrize("height", [0.1, 0.01])
def test_no_front_is_a_warning_and_never_an_arrival(hjdg, height):
    result = hjdg.run(circle_case(-height, output={"arrival": True, "front": True}),
                      probes=[(0, 0)])
    assert result.stderr.count("warning: there is no front") == 1
    assert np.isnan(result.probes["arrival"]).all() and np.isnan(at_nodes(result)[1]).all()
    assert result.summary["front"] == {"length": 0, "area": 0}


def test_check_warns_of_no_front_too(hjdg):
    case = hjdg.write_case(circle_case(-0.1, refine=3, output={"arrival": True}))
    assert hjdg.command("check", case).stderr.count("warning: there is no front") == 1


@pytest.mark.parametrize("initial", ["hypot(x, y)", "max(hypot(x, y) - 0.3, 0)"])
def test_a_touching_zero_is_a_warning(hjdg, initial):
    result = hjdg.run({**CIRCLE, "initial": initial, "end_time": 0, "output": {"arrival": True}})
    assert "warning" in result.stderr


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_low_plateau_ahead_gives_no_early_arrival(hjdg, scheme):
    case = {**CIRCLE, "mesh": box(32), "initial": "min(hypot(x, y) - 0.3, 0.06)", "scheme": scheme,
            "output": {"arrival": True}}
    points, times = at_nodes(hjdg.run(case))
    assert np.nanmax(np.hypot(*points.T) - 0.3 - times) < 0.02


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_times_at_the_nodes_converge_at_third_order(hjdg, scheme, shape):
    errors = []
    for cells in (12, 24):
        case = {**CIRCLE, "mesh": box(cells, shape), "initial": "x^2 + y^2 - 0.16",
                "scheme": scheme, "output": {"arrival": True}}
        points, times = at_nodes(hjdg.run(case))
        exact = np.hypot(*points.T) - 0.4
        assert (times[exact < 0] == 0).all() and np.isnan(times[exact > 0.31]).all()
        errors.append(np.abs(times - exact)[(exact > 0) & (exact < 0.29)].mean())
    assert np.log2(errors[0] / errors[1]) > 2.5


@pytest.mark.parametrize("degree, order", [(2, 3), (3, 4)])
def test_interpolation_in_time_has_the_order_of_the_scheme(hjdg, degree, order):
    """phi = x - exp(t) + 1 has no error in space."""
    errors = []
    for step in (0.02, 0.01):
        case = {"mesh": {"box": [0.2, 1], "cells": [20]}, "hamiltonian": "exp(t)", "initial": "x",
                "degree": degree, "time_step": step, "end_time": 0.8, "output": {"arrival": True}}
        places = np.linspace(0.2, 1, 50)
        result = hjdg.run(case, probes=[(x, 0) for x in places])
        points, times = at_nodes(result)
        errors.append([np.abs(result.probes["arrival"][-50:] - np.log1p(places)).max(),
                       np.abs(times - np.log1p(points[:, 0])).max()])
    assert (np.log2(np.divide(*errors)) > order - 0.3).all()


def test_a_kink_in_time_does_not_spoil_the_next_step(hjdg):
    """phi rests on the obstacle, which starts to fall shortly before."""
    case = {"mesh": {"box": [0, 1], "cells": [4]}, "hamiltonian": "100", "initial": "1",
            "obstacle": "min(1, 7 * (0.63 - t))", "time_step": 0.1, "end_time": 1}
    assert arrivals(hjdg, case, [(0.3, 0)]) == pytest.approx([0.63], abs=1e-12)


@pytest.mark.parametrize("keys", [{"scheme": "roe"}, {"scheme": "ldg", "degree": 3},
                                  {"narrow_band": True}])
def test_resume_on_other_ranks_keeps_every_bit(hjdg, keys):
    case = circle_case(0.1, mesh=box(24), output={"arrival": True, "front": True}, **keys)
    radii = np.linspace(0.2, 0.65, 91)
    probes = np.outer(radii, [0.6, 0.8])
    whole = hjdg.run({**case, "end_time": 0.6}, probes=probes)
    first = hjdg.run({**case, "end_time": 0.3}, probes=probes, ranks=2)
    second = hjdg.resume(first.folder, "--set", "end_time=0.6", ranks=3)
    np.testing.assert_array_equal(at_nodes(second)[1], at_nodes(whole)[1])
    times = second.last_probes["arrival"]
    np.testing.assert_array_equal(times, whole.last_probes["arrival"])
    assert times == pytest.approx(radii - 0.1, abs=0.004)
    assert second.summary["front"] == whole.summary["front"]
    for ending in ("csv", "vtp"):
        assert ((second.folder / f"front_0002.{ending}").read_bytes() ==
                (whole.folder / f"front_0001.{ending}").read_bytes())


def test_stop_at_a_point_and_go_on_to_another(hjdg):
    case = circle_case(0.3, end_time=2, stop={"at": [0.3, 0.4]})
    result = hjdg.run(case, ranks=2)
    summary = result.summary
    assert summary["finished"] and summary["stop"]["reason"] == "arrived"
    assert summary["stop"]["time"] == pytest.approx(0.2, rel=0.01)
    assert 0 <= summary["time"] - summary["stop"]["time"] < result.history["dt"][-1]
    assert result.snapshots[-1][0] == summary["time"] and "arrived at t = 0." in result.stdout

    again = hjdg.resume(result.folder)
    assert "had met its `stop`" in again.stderr
    assert (again.summary["stop"], again.summary["steps"]) == (summary["stop"], summary["steps"])
    further = hjdg.resume(result.folder, "--set", "stop.at=[0.8, 0]").summary
    assert further["stop"] == hjdg.run({**case, "stop": {"at": [0.8, 0]}}).summary["stop"]
    free = hjdg.resume(result.folder, "--set", "stop={}", "--set", "end_time=0.6").summary
    assert free["time"] == 0.6 and "stop" not in free


def test_stop_at_a_point_that_is_inside_outside_or_never_reached(hjdg):
    inside = hjdg.run(circle_case(0.3, stop={"at": [0.1, 0]})).summary
    assert (inside["steps"], inside["stop"]["time"]) == (0, 0)
    assert "stop" not in hjdg.run(circle_case(0.3, stop={"at": [1, 1]})).summary
    error = hjdg.run(circle_case(0.3, stop={"at": [3, 0]}), expect=2, ranks=2).error
    assert "stop.at" in error and "(3, 0) is outside" in error


@pytest.mark.parametrize("speed, time", [(1, 0.63), (-1, 0.37)])
def test_stop_when_the_front_vanishes(hjdg, speed, time):
    case = {"mesh": box(6, extent=(0, 1, 0, 1)), "hamiltonian": speed, "initial": "x - 0.37",
            "end_time": 1, "stop": {"vanished": True}}
    result = hjdg.run(case, ranks=2)
    stop = result.summary["stop"]
    assert stop == {"reason": "vanished", "time": pytest.approx(time, abs=1e-9)}
    assert result.summary["time"] < time + 0.05
    assert hjdg.resume(result.folder).summary["stop"] == stop
