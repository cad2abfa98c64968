"""`solve: arrival`, against exact times, fast marching and time stepping."""
import meshio
import numpy as np
import pytest

from one_pass_cases import (DETOUR, RAMP, ROUND_A_DISC, UNIT_SPEED, ramp, scattered, square,
                            write_obtuse_mesh, write_raster)
from program import ROOT, read_table
from reference import landscapes
from reference.graph_search import Medium

SHAPES = ["triangle", "rectangle"]


def arrivals(hjdg, case, points, **options):
    case = {**case, "solve": "arrival", "output": {"solution": False}}
    return hjdg.run(case, probes=points, **options).probes["arrival"]


def errors(hjdg, case, meshes):
    return np.array([hjdg.run({**case, "mesh": mesh, "output": {"solution": False}})
                     .summary["error"]["l1"] for mesh in meshes])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_a_point_source_has_full_order(hjdg, shape, degree):
    coarse, fine = errors(hjdg, {**RAMP, "degree": degree},
                          [square(cells, 0, shape=shape) for cells in (16, 32)])
    assert np.log2(coarse / fine) > degree + 0.8


@pytest.mark.parametrize("source", [(0.3, 0.3), (0.3, 0.45), (0.25, 0.5)])
def test_full_order_with_the_source_on_a_diagonal_of_a_rectangle(hjdg, source):
    coarse, fine = errors(hjdg, ramp(source),
                          [square(cells, 0, shape="rectangle") for cells in (16, 32)])
    assert np.log2(coarse / fine) > 2.8


def test_full_order_on_obtuse_cells_from_a_first_front(hjdg):
    case = {"solve": "arrival", "hamiltonian": "hypot(px, py)", "initial": "x^2 + y^2 - 0.16",
            "exact": "max(hypot(x, y) - 0.4, 0)"}
    coarse, fine = errors(hjdg, case, [write_obtuse_mesh(hjdg.folder / f"{cells}.msh", cells)
                                       for cells in (8, 16)])
    assert np.log2(coarse / fine) > 2.7


def test_full_order_on_an_interval_with_wind(hjdg):
    case = {"solve": "arrival", "hamiltonian": "(2 + x) * (abs(px) + px/2)",
            "sources": [{"at": [0.1]}],
            "exact": "max(log((2 + x) / 2.1) / 1.5, log(2.1 / (2 + x)) / 0.5)"}
    coarse, fine = errors(hjdg, case, [{"box": [-1, 1], "cells": cells} for cells in (8, 16)])
    assert np.log2(coarse / fine) > 2.7


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("source", [(0, 0), (0.125, 0.125), (0.125, 0), (1 / 24, 1 / 6), (-1, 1)])
def test_a_uniform_medium_is_exact_wherever_the_source_lies(hjdg, shape, source):
    points = scattered()
    result = hjdg.run({**UNIT_SPEED, "mesh": square(8, shape=shape), "sources": [{"at": source}],
                       "output": {"gradient": True}}, probes=points).probes
    distance = np.hypot(*(points - source).T)
    assert result["arrival"] == pytest.approx(distance, abs=1e-9)
    assert np.c_[result["px"], result["py"]] == pytest.approx(
        (points - source) / distance[:, None], abs=1e-7)


def fire_times(points, radius=0):
    """An ellipse with axes 1 and 1/8, at 30 degrees, that the wind moves by 0.9 along itself."""
    along = points @ [np.cos(np.pi / 6), np.sin(np.pi / 6)]
    across = 8 * points @ [-np.sin(np.pi / 6), np.cos(np.pi / 6)]
    return (np.sqrt(along**2 + 0.19 * across**2) - 0.9 * along) / 0.19 - radius


FIRE = {**UNIT_SPEED, "define": {"c": "cos(pi/6)", "s": "sin(pi/6)"},
        "hamiltonian": "hypot(c*px + s*py, (c*py - s*px) / 8) + 0.9 * (c*px + s*py)"}


@pytest.mark.parametrize("mesh", ["triangle", "rectangle", "obtuse"])
def test_an_elliptical_fire_of_eight_to_one(hjdg, mesh):
    mesh = (write_obtuse_mesh(hjdg.folder / "obtuse.msh", 12) if mesh == "obtuse"
            else square(32, shape=mesh))
    points = scattered()
    assert arrivals(hjdg, {**FIRE, "mesh": mesh}, points) == pytest.approx(
        fire_times(points), rel=1e-9)


@pytest.mark.parametrize("hamiltonian, gauge", [
    ("(px^4 + py^4)^0.25", 4 / 3), ("abs(px) + abs(py)", np.inf), ("max(abs(px), abs(py))", 1)])
def test_any_norm(hjdg, hamiltonian, gauge):
    """The fronts of the last two have corners. The bound is the march's tolerance, of a cell."""
    points = scattered()
    times = arrivals(hjdg, {**UNIT_SPEED, "mesh": square(21), "hamiltonian": hamiltonian}, points)
    assert np.mean(abs(times - np.linalg.norm(points, gauge, axis=1))) < 3e-3 * 2 / 21


@pytest.mark.parametrize("refine", [0, 2])
def test_the_head_wave_of_a_dipping_layer(hjdg, refine):
    """The raster is blended, and gives 0.8842 by fast marching on 2,560 x 640 intervals."""
    result = hjdg.run(ROOT / "tests/data/cases/dipping-layer.yaml", "--set", "solve=arrival",
                      "--set", f"refine={refine}")
    assert result.summary["stop"] == {"reason": "arrived", "time": pytest.approx(0.8842, rel=0.001)}


def test_the_head_wave_of_a_sharp_interface_through_the_cells(hjdg):
    result = hjdg.run(ROOT / "tests/data/cases/dipping-layer.yaml", "--set", "solve=arrival",
                      "--set", "hamiltonian=(1 + 4 * (y < -0.25 - 0.1*x)) * hypot(px, py)")
    assert result.summary["stop"]["time"] == pytest.approx(0.8915, rel=0.001)


def test_a_second_ignition(hjdg):
    """A third comes where the first front has already passed, and starts nothing."""
    sources = [{"at": [-0.7, 0]}, {"at": [0.5, 0], "time": 0.3}, {"at": [-0.6, 0.1], "time": 0.9},
               {"inside": "hypot(x, y - 0.8) - 0.15", "time": 0.4}]
    x, y = np.r_[[(0.7, 0)], scattered()].T
    times = arrivals(hjdg, {**UNIT_SPEED, "mesh": square(32), "sources": sources}, np.c_[x, y])
    exact = np.min([np.hypot(x + 0.7, y), 0.3 + np.hypot(x - 0.5, y),
                    0.4 + np.maximum(np.hypot(x, y - 0.8) - 0.15, 0)], axis=0)
    assert times[0] == pytest.approx(0.5, abs=1e-9)
    assert np.median(abs(times - exact)) < 1e-6
    assert max(abs(times - exact)) < 0.01 / 16  # of a cell, also where fronts meet


def test_fronts_cross_periodic_sides(hjdg):
    points = scattered()
    case = {**UNIT_SPEED, "mesh": square(32, periodic=["x", "y"]), "sources": [{"at": [0.7, -0.6]}]}
    misses = abs(arrivals(hjdg, case, points) - np.hypot(*((points - (0.7, -0.6) + 1) % 2 - 1).T))
    assert np.median(misses) < 1e-5 and max(misses) < 0.01 / 16


def test_the_front_goes_round_an_obstacle(hjdg):
    behind, inside = arrivals(hjdg, ROUND_A_DISC, [(1, 0.001), (0.3, 0.3)])
    assert behind == pytest.approx(DETOUR, rel=0.01) and np.isnan(inside)


@pytest.mark.parametrize("barrier", [
    {"obstacle": "0.001 - abs(x - 0.2*y - 0.5)"},
    {"hamiltonian": "min(1, 9 * abs(x - 0.2*y - 0.5)) * hypot(px, py)"},
    {"hamiltonian": "abs(x - 0.5) * hypot(px, py)"}])
def test_a_barrier_far_thinner_than_a_cell_holds(hjdg, barrier):
    result = hjdg.run({**UNIT_SPEED, "mesh": square(12), **barrier}, probes=[(0.3, 0), (0.8, 0)])
    assert np.isfinite(result.probes["arrival"]).tolist() == [True, False]
    assert not result.stderr


def test_a_thin_ring_with_sheer_sides_is_followed_across_ranks(hjdg):
    """It is a twentieth of a cell wide."""
    points = scattered(2000)
    case = {**UNIT_SPEED, "mesh": square(20),
            "hamiltonian": "(abs(hypot(x, y) - 0.6) > 0.0025) * hypot(px, py)"}
    one, three = (hjdg.run(case, probes=points, ranks=ranks) for ranks in (1, 3))
    reached, radius = np.isfinite(one.probes["arrival"]), np.hypot(*points.T)
    assert reached[radius < 0.55].all() and not reached[radius > 0.6].any()
    assert one.summary["checksum"] == three.summary["checksum"] and not one.stderr


@pytest.mark.parametrize("speed, exact", [(0, np.nan), (0.01, 0.89 + 0.01 / 0.01)])
def test_a_sheer_strip_between_all_nodes_takes_its_time(hjdg, speed, exact):
    case = {**UNIT_SPEED, "mesh": square(10),
            "hamiltonian": f"max(abs(x - 0.515) > 0.005, {speed}) * hypot(px, py)"}
    assert arrivals(hjdg, case, [(0.9, 0)]) == pytest.approx([exact], rel=1e-6, nan_ok=True)


def test_the_check_finds_a_smooth_strip_that_every_sample_misses(hjdg):
    """The strip delays all beyond it by 0.18, and a finer mesh meets it."""
    case = {**UNIT_SPEED, "mesh": square(10),
            "hamiltonian": "hypot(px, py) / (1 + 100 * cos(x - 0.412)^2000000)"}
    coarse, fine = (hjdg.run({**case, "refine": refine}, probes=[(0.9, 0)]) for refine in (0, 3))
    assert coarse.summary["checked_error"]["early"] > 0.02
    assert "too early" in coarse.stderr and "Refine the mesh" in coarse.stderr
    assert fine.probes["arrival"] == pytest.approx([0.9 + 0.1 * np.sqrt(np.pi)], rel=0.005)
    assert max(fine.summary["checked_error"].values()) < 0.02 and "too" not in fine.stderr


def test_a_raster_too_fine_for_the_mesh_gets_a_notice(hjdg):
    speeds = np.random.default_rng(0).uniform(0.1, 1, (600, 600))
    case = {"mesh": square(2, 0), "hamiltonian": "F * hypot(px, py)", "solve": "arrival",
            "fields": {"F": {"raster": write_raster(hjdg.folder / "noise.asc", speeds)}},
            "sources": [{"at": [0.2, 0.3]}]}
    assert "more detail than the mesh can follow" in hjdg.run(case).stderr


def time_in_ramp(a, b):
    """With the speed 1 + y / 2."""
    return 2 * np.arccosh(1 + np.sum((a - b)**2, axis=-1) / (2 * (2 + a[..., 1]) * (2 + b[..., 1])))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("ramp", [False, True])
def test_the_time_behind_a_corner_has_second_order(hjdg, shape, ramp):
    """A wedge hangs down to the corner. The bound is the square of a cell over the way to the
    corner, which is what leaving the corner's cone unresolved by one cell would cost."""
    source, corner = np.array([-0.8, 0.31]), np.array([0.013, -0.227])
    points = np.random.default_rng(0).uniform((0.45, -0.2), (0.95, 0.3), (200, 2))
    time = time_in_ramp if ramp else lambda a, b: np.linalg.norm(a - b, axis=-1)
    case = {"hamiltonian": f"(1 + {ramp / 2} * y) * hypot(px, py)",
            "obstacle": "y + 0.227 - 4 * abs(x - 0.013)", "sources": [{"at": source.tolist()}]}
    for cells in (16, 32, 64, 128):
        times = arrivals(hjdg, {**case, "mesh": square(cells, shape=shape)}, points)
        errors = abs(times - time(source, corner) - time(corner, points))
        assert errors.max() < 0.1 * (2 / cells)**2


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_slanting_road_of_single_pixels_holds(hjdg, ranks):
    raster = write_raster(hjdg.folder / "road.asc", 1 - np.eye(20))
    case = {"mesh": {"raster": raster}, "fields": {"F": {"raster": raster, "sample": "nearest"}},
            "hamiltonian": "F * hypot(px, py)", "sources": [{"at": [0.225, 0.225]}]}
    near, far = arrivals(hjdg, case, [(0.225, 0.6), (0.8, 0.8)], ranks=ranks)
    assert near == pytest.approx(0.375, rel=1e-6) and np.isnan(far)


def test_a_slow_strip_between_two_nodes_takes_its_time(hjdg):
    case = {"mesh": square(10), "initial": "x + 0.9",
            "hamiltonian": "hypot(px, py) / (1 + 99 * (abs(x - 0.145) < 0.035))"}
    assert arrivals(hjdg, case, [(0.9, 0.1)]) == pytest.approx([1.8 + 99 * 0.07], rel=0.01)


def landscape_case(hjdg, seed, cells):
    landscape = landscapes.random_landscape(seed)
    landscape.write_raster(hjdg.folder / "speeds.asc")
    case = landscape.case("speeds.asc", cells, 0)
    del case["end_time"]
    return landscape, {**case, "solve": "arrival"}


@pytest.mark.parametrize("seed", [7, 8])
def test_patchy_landscapes_agree_with_a_graph_search(hjdg, seed):
    """At all points, the slowest too. Fast marching would not resolve a contrast of 1,000."""
    landscape, case = landscape_case(hjdg, seed, 110)
    del case["initial"]
    points, pixels = scattered(400, 0.02), landscapes.PIXELS
    times = arrivals(hjdg, {**case, "sources": [{"at": landscape.source.tolist()}]}, points)
    expected = Medium(pixels * landscape.speeds, blended=True).arrivals(
        [(*pixels * landscape.source, 0)], pixels * points)
    assert times == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("seed", range(6, 12))
def test_random_landscapes_agree_with_fast_marching(hjdg, seed):
    """At all points, the slowest too, unless the reference cannot resolve their contrast."""
    landscape, case = landscape_case(hjdg, seed, 110)
    reference = landscape.reference()
    times, expected = arrivals(hjdg, case, reference.points), reference.times[reference.chosen]
    reached = np.isfinite(expected)
    assert np.array_equal(np.isfinite(times), reached)
    assert reference.score(times, 1 / 220).error < 0.01
    if landscape.kind != "patchy 1:1000":
        assert np.mean(abs(times - expected)[reached]) < 0.01 * np.mean(expected[reached])


@pytest.mark.parametrize("seed", [2, 5])
def test_the_same_bits_on_any_ranks(hjdg, seed):
    _, case = landscape_case(hjdg, seed, 30)
    np.savetxt(hjdg.folder / "goals.csv", scattered(9, 0.02), delimiter=",")
    case = {**case, "hamiltonian": "F * (hypot(px, py / 2) + 0.3 * py)",
            "sources": [{"at": [0.1, 0.1], "time": 0.2}],
            "output": {"paths": "goals.csv", "gradient": True, "front": True, "every": 0.3},
            "end_time": 2}
    one, three = (hjdg.run(case, probes=scattered(50, 0.02), ranks=ranks) for ranks in (1, 3))
    assert one.summary["checksum"] == three.summary["checksum"]
    for name in ("probes.csv", "paths.csv", "history.csv"):
        assert (one.folder / name).read_text() == (three.folder / name).read_text()


def test_the_results_are_those_of_time_stepping(hjdg):
    case = {"mesh": square(24), "hamiltonian": "(1 + 0.3*x) * hypot(px, py)", "end_time": 0.5,
            "initial": "hypot(x, y) - 0.3",
            "output": {"arrival": True, "front": True, "every": 0.2}}
    stepped, at_once = (hjdg.run({**case, "solve": solve}, probes=scattered())
                        for solve in ("evolution", "arrival"))
    assert at_once.probes["arrival"] == pytest.approx(
        stepped.last_probes["arrival"], abs=1e-3, nan_ok=True)
    for column in ("t", "front_length", "front_area"):
        assert at_once.history[column] == pytest.approx(stepped.history[column], rel=2e-3)
    first = read_table(at_once.folder / "front_0000.csv")
    assert np.hypot(first["x"], first["y"]) == pytest.approx(0.3, abs=1e-3)
    ours, theirs = (meshio.read(result.snapshots[-1][1]) for result in (at_once, stepped))
    assert np.array_equal(ours.points, theirs.points)
    ours, theirs = (snapshot.point_data["arrival"] for snapshot in (ours, theirs))
    assert np.nanmax(abs(ours - theirs)) < 2e-3
    assert np.mean(np.isnan(ours) != np.isnan(theirs)) < 0.01


@pytest.mark.parametrize("keys, words", [
    ({"hamiltonian": "(1 + t) * hypot(px, py)"}, "H depends on t"),
    ({"hamiltonian": "hypot(px, py) + phi"}, "H depends on phi"),
    ({"hamiltonian": "px^2 + py^2"}, "not homogeneous"),
    ({"hamiltonian": "hypot(px, py) - 1"}, "not homogeneous"),
    ({"hamiltonian": "x * hypot(px, py)"}, "not convex"),
    ({"hamiltonian": "min(hypot(px, py / 3), hypot(px / 3, py))"}, "not convex"),
    ({"hamiltonian": "hypot(px, py) + 2*px"}, "every direction"),
    ({"obstacle": "t - 5 - x"}, "the obstacle moves")])
def test_any_other_h_is_refused_with_what_to_use(hjdg, keys, words):
    error = hjdg.run({**UNIT_SPEED, "mesh": square(4), **keys}, expect=2).error
    assert words in error and "solve: evolution" in error


@pytest.mark.parametrize("keys, words", [
    ({"sources": [{"at": [2, 0]}]}, "outside the mesh"),
    ({"obstacle": "0.3 - hypot(x, y)"}, "inside the obstacle"),
    ({"hamiltonian": "(x > 0.5) * hypot(px, py)"}, "the speed is zero"),
    ({"sources": [{"inside": "hypot(x - 3, y) - 0.5"}]}, "no front starts"),
    ({"boundary": {"left": {"value": 0}}}, "no values on walls")])
def test_a_start_that_cannot_be_is_refused_with_its_line(hjdg, keys, words):
    error = hjdg.run({**UNIT_SPEED, "mesh": square(4), **keys}, expect=2, ranks=2).error
    assert words in error and ".yaml:" in error


def test_check_speaks_of_no_steps(hjdg):
    case = {"mesh": {"box": [0, 1, 0, 1], "cells": 4}, "hamiltonian": "hypot(px, py)",
            "solve": "arrival", "sources": [{"at": [0.5, 0.5]}]}
    report = hjdg.command("check", hjdg.write_case(case)).stdout.split(" is valid")[1]
    assert "memory per rank" in report and "steps" not in report


def test_every_node_of_a_cut_cell_has_a_time(hjdg):
    """The cuts of the next cell part a face into sides that are in line, with nodes on them."""
    result = hjdg.run(ROOT / "jobs" / "examples" / "seismic.yaml")
    assert np.isfinite(meshio.read(result.snapshots[-1][1]).point_data["arrival"]).all()
