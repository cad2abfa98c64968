"""Fronts that start from points and regions at their own times, in runs that step in time."""
import numpy as np
import pytest

from agreement import assert_same_bits
from circles import box

FIRST, SECOND = np.array([-0.52, 0.03]), np.array([0.51, 0.02])
TWO_FIRES = {"mesh": box(24), "hamiltonian": "hypot(px, py)", "end_time": 0.7,
             "sources": [{"at": FIRST.tolist()}, {"at": SECOND.tolist(), "time": 0.3}],
             "output": {"arrival": True, "solution": False}}
POINTS = np.random.default_rng(0).uniform(-1, 1, (2000, 2))


def distance(centre, points=POINTS):
    return np.linalg.norm(points - centre, axis=1)


def arrivals(hjdg, points=POINTS, **changes):
    return hjdg.run({**TWO_FIRES, **changes}, probes=points).last_probes["arrival"]


def misses(found, exact):
    """At the points that the front has clearly reached. Those clearly ahead must be waiting."""
    end = TWO_FIRES["end_time"]
    assert np.isnan(found[exact > 1.15 * end]).all()
    return abs(found - exact)[exact < 0.85 * end]


@pytest.mark.parametrize("changes", [
    {}, {"scheme": "ldg"}, {"narrow_band": True}, {"reinitialise": True},
    {"mesh": box(24, "rectangle")}, {"time_step": 0.007},
    {"initial": "100 * (hypot(x + 0.5, y) - 0.3)", "sources": TWO_FIRES["sources"][1]}])
def test_a_second_ignition_arrives_on_time(hjdg, changes):
    found = arrivals(hjdg, SECOND + [[0.2, 0], [0, -0.2], [0.12, 0.16]], **changes)
    assert found == pytest.approx(0.5, abs=1e-3)


def test_arrival_times_from_points_are_of_second_order(hjdg):
    exact = np.minimum(distance(FIRST), 0.3 + distance(SECOND))
    coarse, fine = (misses(arrivals(hjdg, mesh=box(n)), exact).mean() for n in (20, 40))
    assert fine < 1e-4 and np.log2(coarse / fine) > 1.8


def test_a_point_fire_in_wind_is_an_ellipse_with_the_source_at_a_focus(hjdg):
    """Four times as long as it is wide, on a slant."""
    along, across = (POINTS - FIRST) @ [0.8, 0.6], (POINTS - FIRST) @ [-0.6, 0.8]
    drift = np.sqrt(1 - 1 / 16)
    exact = 16 * (np.hypot(along, across) - drift * along)
    found = arrivals(hjdg, mesh=box(48), sources={"at": FIRST.tolist()}, narrow_band=True,
                     define={"u": "0.8*px + 0.6*py", "v": "0.8*py - 0.6*px"},
                     hamiltonian=f"hypot(u, v / 4) + {drift} * u")
    assert misses(found, exact).mean() < 0.01


def test_a_source_waits_for_a_speed_that_starts_late(hjdg):
    found = arrivals(hjdg, hamiltonian="8 * max(t - 0.2, 0) * hypot(px, py)",
                     sources={"at": FIRST.tolist()})
    assert misses(found, 0.2 + np.sqrt(distance(FIRST) / 4)).mean() < 5e-4


@pytest.mark.parametrize("band", [False, True])
def test_a_region_burns_at_once_at_its_time(hjdg, band):
    found = arrivals(hjdg, mesh=box(32), narrow_band=2 if band else False, initial="x + 0.9",
                     sources={"inside": "(x - 0.5)^2 + y^2 > 0.16", "time": 0.25})
    exact = np.minimum(np.maximum(POINTS[:, 0] + 0.9, 0),
                       0.25 + np.maximum(distance([0.5, 0]) - 0.4, 0))
    assert found[distance([0.5, 0]) < 0.39] == pytest.approx(0.25, abs=1e-9)
    assert misses(found, exact).mean() < 2e-4


def test_a_torch_drops_points_closer_than_the_nodes(hjdg):
    """The rows of its file are not in order of time."""
    places = np.column_stack([np.linspace(-0.2, 0.2, 31), np.full(31, 0.013)])
    times = 0.1 + np.linspace(0, 0.12, 31)
    rows = [f"{x},{y},{time}" for (x, y), time in zip(places, times)]
    (hjdg.folder / "torch.csv").write_text("\n".join(["x,y,time", *rows[::-1]]))
    exact = np.min([time + distance(place) for place, time in zip(places, times)], axis=0)
    assert misses(arrivals(hjdg, sources={"points": "torch.csv"}), exact).mean() < 1e-3


def test_a_source_spreads_through_a_periodic_corner(hjdg):
    found = arrivals(hjdg, mesh={**box(24), "periodic": ["x", "y"]}, sources={"at": [0.97, -1]})
    offsets = (POINTS - [0.97, -1] + 1) % 2 - 1
    assert misses(found, distance(0, offsets)).mean() < 3e-4


def test_sources_on_an_interval(hjdg):
    x = POINTS[:, 0]
    found = arrivals(hjdg, POINTS * [1, 0], mesh={"box": [-1, 1], "cells": 40},
                     hamiltonian="abs(px) + px / 2", sources={"at": [-0.21], "time": 0.1})
    assert np.median(misses(found, 0.1 + np.maximum((x + 0.21) / 1.5, -(x + 0.21) / 0.5))) < 1e-4


@pytest.mark.parametrize("barrier", [
    {"obstacle": "0.09 - abs(x)"}, {"hamiltonian": "(abs(x) > 0.09) * hypot(px, py)"}])
def test_a_young_front_does_not_jump_a_barrier(hjdg, barrier):
    found = arrivals(hjdg, sources={"at": [-0.11, 0.02]}, **barrier)
    assert np.isnan(found[POINTS[:, 0] > 0.09]).all()
    near_side = POINTS[:, 0] < -0.15
    assert misses(found[near_side], distance([-0.11, 0.02])[near_side]).mean() < 0.02


@pytest.mark.parametrize("changes, pause", [
    ({"scheme": "ldg", "obstacle": "0.15 - hypot(x - 0.5, y - 0.3)"}, 0.35),
    ({"narrow_band": 2, "reinitialise": True, "mesh": {**box(24, "rectangle"), "periodic": ["x"]},
      "sources": [{"at": [1, 0]}, {"inside": "hypot(x, y) - 0.2", "time": 0.3}]}, 0.3)])
def test_same_bits_on_any_ranks_and_across_resume(hjdg, changes, pause):
    assert_same_bits(hjdg, {**TWO_FIRES, "end_time": 0.5, **changes}, pause, probes=POINTS[:50])


def test_resume_notices_that_the_sources_have_changed(hjdg):
    (hjdg.folder / "fires.csv").write_text("x,y,time\n0,0,0\n0.5,0,0.3\n")
    first = hjdg.run({**TWO_FIRES, "sources": {"points": "fires.csv"}, "end_time": 0.05})
    (hjdg.folder / "fires.csv").write_text("x,y,time\n0,0,0\n0.5,0,0.01\n")
    assert "changed" in hjdg.resume(first.folder, "--set", "end_time=0.1", expect=2).error


@pytest.mark.parametrize("source, place, words", [
    ("{at: [1.5, 0]}", "case.yaml:7", "outside the mesh"),
    ("{at: [0.5, 0], time: 9}", "case.yaml:7", "inside the obstacle"),
    ("{points: fires.csv}", "fires.csv:3", "outside the mesh"),
    ("{inside: x + 2}", "case.yaml:7", "outside the mesh"),
    ('{inside: "hypot(x - 0.5, y) - 0.2"}', "case.yaml:7", "inside the obstacle")])
def test_a_source_that_can_start_nothing_is_an_error_with_its_line(hjdg, source, place, words):
    (hjdg.folder / "fires.csv").write_text("x,y\n0,0\n0,-1.01\n")
    (hjdg.folder / "case.yaml").write_text(
        "mesh: {box: [-1, 1, -1, 1], cells: 8}\nhamiltonian: hypot(px, py)\nend_time: 1\n"
        f"obstacle: 0.3 - hypot(x - 0.5, y)\nsources:\n  - {{at: [-0.5, 0]}}\n  - {source}\n")
    error = hjdg.run("case.yaml", expect=2).error
    assert place in error and words in error


def test_check_accepts_a_region_that_only_the_refined_mesh_sees(hjdg):
    case = {**TWO_FIRES, "mesh": box(2), "refine": 8,
            "sources": {"inside": "hypot(x - 0.11, y - 0.13) - 0.004"}}
    assert "is valid" in hjdg.command("check", hjdg.write_case(case)).stdout


@pytest.mark.parametrize("changes, words", [
    ({"hamiltonian": "px^2 + py^2"}, "doubles"), ({"hamiltonian": "hypot(px, py) + phi"}, "phi"),
    ({"degree": 0, "scheme": "ldg"}, "degree 0"),
    ({"solve": "steady", "end_time": None}, "solve: arrival")])
def test_what_a_point_source_cannot_do_is_refused(hjdg, changes, words):
    error = hjdg.run({**TWO_FIRES, **changes}, expect=2).error
    assert "sources" in error and words in error
