"""Small ordinary media in which `solve: arrival` is easily wrong, against their true times."""
import numpy as np
import pytest

from one_pass_cases import scattered, square
from program import read_table
from reference.graph_search import Medium
from reference.hunt import SLACK

CLOSE = 0.005  # as there and back must agree
WALKED = 0.02  # between the time of a path and that of walking it
UNIT = "hypot(px, py)"


def solve(hjdg, case, source, points, paths=False):
    case = {"solve": "arrival", "sources": [{"at": source}], "output": {"solution": False}, **case}
    if paths:
        np.savetxt(hjdg.folder / "goals.csv", points, delimiter=",")
        case["output"]["paths"] = "goals.csv"
    return hjdg.run(case, probes=points)


def arrivals(hjdg, case, source, points):
    return solve(hjdg, case, source, points).probes["arrival"]


def paths_of(result, count):
    table = read_table(result.folder / "paths.csv")
    return [np.c_[table["x"], table["y"]][table["path"] == number] for number in range(count)]


def write_speeds(hjdg, speeds, corner=(0, 0), pixel=1):
    """Takes speeds[column, row], from the lower left."""
    np.savetxt(hjdg.folder / "speeds.asc", speeds.T[::-1], fmt="%g", comments="", header=(
        "ncols {}\nnrows {}\nxllcorner {}\nyllcorner {}\ncellsize {}".format(
            *speeds.shape, *corner, pixel)))
    return "speeds.asc"


def on_pixels(hjdg, speeds, norm=UNIT):
    raster = write_speeds(hjdg, speeds)
    return {"mesh": {"raster": raster}, "fields": {"F": {"raster": raster, "sample": "nearest"}},
            "hamiltonian": f"F * {norm}"}


def assert_times_and_paths(hjdg, speeds, source, goals, exact):
    result = solve(hjdg, on_pixels(hjdg, speeds), source, goals, paths=True)
    assert result.probes["arrival"] == pytest.approx(exact, rel=CLOSE)
    for path, goal, time in zip(paths_of(result, len(goals)), goals, exact):
        assert path[[0, -1]] == pytest.approx(np.array([source, goal]))
        assert Medium(speeds).walk(path, SLACK) == pytest.approx(time, rel=WALKED)


def test_a_source_beside_a_fast_road(hjdg):
    """The path meets the road at the critical angle, and keeps to its edge until the goal."""
    speeds = np.full((20, 20), 0.01)
    speeds[:, 9] = 1
    lateral = 0.1 / np.sqrt(9999)
    exact = 100 * np.hypot(0.1, lateral) + np.hypot(7.7 - lateral, 0.5)
    assert_times_and_paths(hjdg, speeds, (10.3, 10.1), [(18, 9.5)], [exact])


def test_paths_follow_the_bends_of_a_road(hjdg):
    speeds = np.full((20, 20), 0.1)
    speeds[2:17, [4, 16]] = speeds[16, 4:17] = 1
    leg = np.hypot(13.5, 0.5)
    assert_times_and_paths(hjdg, speeds, (2.5, 16.5), [(16.5, 10.5), (2.5, 4.5)],
                           [leg + np.hypot(0.5, 5.5), 2 * leg + 11])


def test_the_shadow_of_a_wall(hjdg):
    """The straight line cuts the wall's corner, and is 1.2 % shorter. At second order or better
    the error is under the square of a cell, over the way from the source to the corner."""
    first = np.hypot(14, 28)
    exact = first + np.hypot(40.03, 40.1)
    for cells in (100, 200):
        case = {"mesh": {"box": [0, 100, 0, 100], "cells": cells}, "hamiltonian": UNIT,
                "obstacle": "min(1 - abs(x - 25), 40 - y)"}
        assert arrivals(hjdg, case, (10, 12), [(64.03, 80.1)]) == pytest.approx(
            [exact], abs=(100 / cells)**2 / first)


@pytest.mark.parametrize("shape, keys", [
    ("rectangle", {}), ("rectangle", {"refine": 1}), ("rectangle", {"refine": 2}),
    ("rectangle", {"degree": 1}), ("rectangle", {"degree": 3}),
    ("triangle", {}), ("triangle", {"refine": 1})], ids=str)
def test_the_head_wave_along_a_peak_in_speed_is_not_early(hjdg, shape, keys):
    """Flat layers, with their speeds on the nodes of a grid of 20 m."""
    speeds, z = np.r_[[1500] * 10, 2000, 2500, [1700] * 6], np.linspace(40, 220, 200_001)
    slowness = 1 / np.interp(z, 20 * np.arange(18), speeds)
    offsets = np.array([1000, 2000, 3800])
    exact = offsets / 2500 + 2 * 180 * np.sqrt(np.maximum(slowness**2 - 2500**-2, 0)).mean()
    raster = write_speeds(hjdg, np.tile(speeds, (201, 1)), (-10, -10), 20)
    case = {"mesh": {"box": [0, 4000, 0, 340], "cells": [200, 17], "shape": shape},
            "fields": {"V": {"raster": raster}}, "hamiltonian": f"V * {UNIT}", **keys}
    late = arrivals(hjdg, case, (100, 40), np.c_[100 + offsets, [40] * 3]) / exact - 1
    assert late.min() > -1e-4 and late.max() < CLOSE


def test_a_turning_wind(hjdg):
    points = np.array([(0.5, 0.5), (0.9, 0.5), (0.5, 0.9)])
    case = {"mesh": square(16, 0), "hamiltonian": f"{UNIT} - 0.9*(cos(3*y)*px + sin(3*y)*py)"}
    medium = Medium(np.full((16, 16), 16.0), drift=(-0.9, 0), turn=(0, 3 / 16))
    assert arrivals(hjdg, case, (0.2, 0.1), points) == pytest.approx(
        medium.search([(3.2, 1.6, 0)], 16 * points), rel=CLOSE)


def fire(ratio, angle):
    """H for a fire with speed 1 at its head, and the eccentricity of its ellipse."""
    e, c, s = np.sqrt(1 - ratio**-2), np.cos(angle), np.sin(angle)
    along, across = f"({c}*px + {s}*py)", f"({c}*py - {s}*px)"
    return f"(hypot({along}, {across} / {ratio}) + {e} * {along}) / {1 + e}", e


@pytest.mark.parametrize("ratio", [4, 8])
def test_a_fire_over_patchy_fuel(hjdg, ratio):
    speeds = np.where(np.random.default_rng(1).random((40, 40)) < 0.1, 0.3, 1)[::-1].T
    speeds[5, 10] = 1
    (norm, e), source = fire(ratio, np.radians(25)), (5.5, 10.5)
    medium = Medium(speeds / (1 + e), drift=(e, 0), ratio=ratio, angle=np.radians(25))
    points = np.indices((40, 40)).reshape(2, -1).T + 0.5
    times = arrivals(hjdg, on_pixels(hjdg, speeds, norm), source, points)
    expected = medium.arrivals([(*source, 0)], points)
    scale = expected + 2 / medium.speed_at(points)
    errors = (times - expected) / scale
    assert np.quantile(abs(errors), 0.99) < 0.04 and errors.min() > -0.1
    assert np.max((times - [medium.straight(source, point) for point in points]) / scale) < 0.04


@pytest.mark.parametrize("shape", ["rectangle", "triangle"])
@pytest.mark.parametrize("ratio", [4, 8])
def test_a_fire_in_a_uniform_wind(hjdg, shape, ratio):
    norm, e = fire(ratio, 0.4)
    case = {"mesh": {"box": [0, 2000, 0, 1500], "cells": [64, 48], "shape": shape},
            "hamiltonian": f"30 * {norm}"}
    exact = (np.hypot(900, 400) - e * (900 * np.cos(0.4) + 400 * np.sin(0.4))) / (1 - e) / 30
    assert arrivals(hjdg, case, (600, 500), [(1500, 900)]) == pytest.approx([exact], rel=1e-6)


def assert_adapts(hjdg, case, point, exact):
    """The tolerance is met, also at the point, and the estimate does not hide the error."""
    points = np.r_[[point], scattered(2000, 0.02)]
    result = solve(hjdg, {**case, "hamiltonian": UNIT, "adapt": {"tolerance": 1e-5}}, None, points)
    errors = abs(result.probes["arrival"] - exact(points))
    assert errors[0] < 1e-5 and errors.mean() < 1e-5
    assert errors.mean() < 3 * result.summary["estimated_error"] + 1e-9
    assert "tolerance" not in result.stderr


def test_two_sources_in_one_cell(hjdg):
    sources = np.array([(0.3, 0.3), (0.31, 0.3)])
    case = {"mesh": square(16, 0), "sources": [{"at": at} for at in sources.tolist()]}
    assert_adapts(hjdg, case, (0.9, 0.3),
                  lambda points: np.linalg.norm(points[:, None] - sources, axis=-1).min(axis=1))


def test_fronts_that_meet_across_periodic_sides(hjdg):
    case = {"mesh": square(16, 0, periodic=["x", "y"]), "sources": [{"at": [0.5, 0.33]}]}
    assert_adapts(hjdg, case, (0.0139, 0.8165),
                  lambda points: np.hypot(*((points - (0.5, 0.33) + 0.5) % 1 - 0.5).T))


def assert_straight(hjdg, case, source, points, speed, cell):
    """Each end may be moved onto the mesh by a tenth of a cell."""
    result = solve(hjdg, {**case, "hamiltonian": f"{speed} * {UNIT}"}, source, points, paths=True)
    exact = np.hypot(*(np.array(points) - source).T) / speed
    assert np.all(abs(result.probes["arrival"] - exact) < CLOSE * (exact + 2 * cell / speed))
    for path, goal in zip(paths_of(result, len(points)), points):
        assert path[[0, -1]] == pytest.approx(np.array([source, goal]), abs=cell / 10)


def test_a_source_and_sensors_on_a_round_rim(hjdg):
    """They lie on the circle, a little beyond the chords of the mesh."""
    (hjdg.folder / "disc.geo").write_text(
        'SetFactory("OpenCASCADE");\nDisk(1) = {0, 0, 0, 25};\nMesh.MeshSizeMax = 2;\n')
    assert_straight(hjdg, {"mesh": "disc.geo"}, (24, 7), [(-20, 15), (7, -24)], 5, 2)


@pytest.mark.parametrize("source, depth", [
    ((0, -0.01), 0), ((0, -0.01), 0.01), ((0, -0.01), 0.1), ((0, -0.01), 0.25), ((0.3, 0.039), 0)],
    ids=str)
def test_geophones_on_a_slope_under_air(hjdg, source, depth):
    case = {"mesh": {"box": [-1, 21, -5, 4], "cells": [44, 18]}, "obstacle": "y - 0.13*x"}
    x = np.arange(1, 20)
    assert_straight(hjdg, case, source, np.c_[x, 0.13 * x - depth], 1, 0.5)


@pytest.mark.parametrize("seed", range(24))
def test_sources_on_the_nodes_and_faces_of_a_coarse_mesh(hjdg, seed):
    """Fronts then meet head on, at corners, and with equal slopes at both ends of a face. The
    bound is several times the march's tolerance, of the longest face."""
    random = np.random.default_rng(seed)
    cells, periodic = random.choice([1, 2, 3, 4, 8], 2), random.random(2) < 0.5
    places = cells * (1 + seed % 2)
    sources = random.integers(0, places + 1, (random.integers(1, 7), 2)) / places
    mesh = {"box": [0, 1, 0, 1], "cells": cells.tolist(),
            "shape": ["triangle", "rectangle"][seed // 2 % 2],
            "periodic": [axis for axis, wraps in zip("xy", periodic) if wraps]}
    points = random.random((2000, 2))
    steps = points[:, None] - sources
    case = {"mesh": mesh, "hamiltonian": UNIT, "sources": [{"at": at} for at in sources.tolist()]}
    assert arrivals(hjdg, case, None, points) == pytest.approx(
        np.linalg.norm(steps - periodic * steps.round(), axis=2).min(1), abs=0.02 / cells.min())


def test_two_sources_equally_far_from_a_face(hjdg):
    sources, goal = [[0.095, 0.291], [0.09, 0.961]], (1.07, 0.616)
    case = {"mesh": {"box": [0, 2, 0, 2], "cells": 2, "shape": "rectangle"}, "hamiltonian": UNIT,
            "sources": [{"at": at} for at in sources]}
    assert arrivals(hjdg, case, None, [goal]) == pytest.approx(
        [np.hypot(*np.subtract(goal, sources[0]))], rel=CLOSE)
