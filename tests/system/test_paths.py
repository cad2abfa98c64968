"""`output.paths`, against rays that are known in closed form."""
import numpy as np
import pytest
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from one_pass_cases import (DETOUR, HOLED_PLATE, RAMP, ROUND_A_DISC, SOURCE, UNIT_SPEED, scattered,
                            square)
from program import read_table
from reference import landscapes


def run_to(hjdg, case, goals, **options):
    np.savetxt(hjdg.folder / "goals.csv", goals, delimiter=",")
    return hjdg.run({**case, "output": {**case.get("output", {}), "paths": "goals.csv"}}, **options)


def paths_of(result):
    table = read_table(result.folder / "paths.csv")
    assert table.dtype.names == ("path", "t", "x", "y", "px", "py")
    return {int(number): table[table["path"] == number] for number in np.unique(table["path"])}


def length(path):
    return np.hypot(np.diff(path["x"]), np.diff(path["y"])).sum()


def ends(path):
    return [tuple(path[i][["t", "x", "y"]]) for i in (0, -1)]


@pytest.mark.parametrize("disc", ["obstacle", "hole"])
def test_a_path_round_a_disc(hjdg, disc):
    case = ROUND_A_DISC
    if disc == "hole":
        (hjdg.folder / "plate.geo").write_text(HOLED_PLATE)
        case = {**UNIT_SPEED, "sources": case["sources"], "mesh": "plate.geo"}
    path = paths_of(run_to(hjdg, case, [(1, 0)]))[0]
    assert length(path) == pytest.approx(DETOUR, rel=0.005)
    assert ends(path) == [(0, -1, 0), pytest.approx((DETOUR, 1, 0), rel=0.01)]
    assert min(np.hypot(path["x"], path["y"])) > 0.499 and all(np.diff(path["t"]) > 0)


def test_rays_in_a_ramp_are_arcs_of_circles(hjdg):
    goal = (0.95, 0.1)
    path = paths_of(run_to(hjdg, {**RAMP, "mesh": square(16, 0)}, [goal]))[0]
    squares = [x**2 + (y + 0.5)**2 for x, y in (SOURCE, goal)]
    centre = (squares[1] - squares[0]) / (2 * (goal[0] - SOURCE[0]))
    assert np.ptp(np.hypot(path["x"] - centre, path["y"] + 0.5)) < 2e-4
    assert np.hypot(path["px"], path["py"])[1:] == pytest.approx(1 / (1 + 2 * path["y"][1:]), 3e-3)


@pytest.mark.parametrize("solve, slack", [("arrival", 0.01), ("evolution", 0.02)])
def test_in_a_wind_a_path_does_not_follow_the_gradient(hjdg, solve, slack):
    """It is straight, and starts where the disc's own normal is the gradient."""
    case = {"mesh": square(24), "solve": solve, "hamiltonian": "hypot(px, py) + 0.5*px",
            "initial": "hypot(x, y) - 0.2", "end_time": 0.9}
    result = run_to(hjdg, case, [(0.3, 0.8), (-0.9, 0), (0.1, 0)])
    paths = paths_of(result)
    assert "has not reached 1 of the goals" in result.stderr and list(paths) == [0, 2]
    t = paths[0]["t"]
    assert t[-1] == pytest.approx(0.6, abs=slack) and len(paths[2]) == 1
    assert np.c_[paths[0]["x"], paths[0]["y"]] == pytest.approx(np.c_[t / 2, 0.2 + t], abs=slack)


def test_a_path_turns_with_a_wind_that_changes_and_survives_a_resume(hjdg):
    case = {"mesh": square(24), "hamiltonian": "hypot(px, py) + 2*t*px", "end_time": 0.3,
            "initial": "hypot(x, y) - 0.2", "stop": {"at": [0.36, 0.8]}}
    whole = run_to(hjdg, {**case, "end_time": 1}, [(0.36, 0.8)])
    path = paths_of(whole)[0]
    assert np.c_[path["x"], path["y"]] == pytest.approx(
        np.c_[path["t"]**2, 0.2 + path["t"]], abs=0.02)
    assert path["t"][0] == 0
    first = run_to(hjdg, case, [(0.36, 0.8)])
    resumed = hjdg.resume(first.folder, "--set", "end_time=1", ranks=3)
    assert length(paths_of(resumed)[0]) == pytest.approx(length(path), rel=1e-3)


def test_paths_of_a_stepped_run_start_on_later_sources(hjdg):
    case = {"mesh": square(24), "hamiltonian": "hypot(px, py)", "end_time": 0.7,
            "sources": [{"at": [0.6, 0.3], "time": 0.3},
                        {"inside": "hypot(x + 0.5, y) - 0.2", "time": 0.1}]}
    from_point, from_disc = paths_of(run_to(hjdg, case, [(0.8, 0.3), (-0.5, 0.7)])).values()
    assert ends(from_point)[0] == (0.3, 0.6, 0.3)
    assert ends(from_disc)[0] == pytest.approx((0.1, -0.5, 0.2), abs=0.01)
    assert (length(from_point), length(from_disc)) == pytest.approx((0.2, 0.5), rel=0.02)


def test_a_path_is_cut_at_a_periodic_side(hjdg):
    case = {**UNIT_SPEED, "mesh": square(16, periodic=["x"]), "sources": [{"at": [0.7, 0]}]}
    result = run_to(hjdg, case, [(-0.7, 0.3)])
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(result.folder / "paths.vtp"))
    reader.Update()
    assert reader.GetOutput().GetNumberOfLines() == 2
    path = paths_of(result)[0]
    assert reader.GetOutput().GetNumberOfPoints() == len(path)
    assert length(path) - 2 == pytest.approx(np.hypot(0.6, 0.3), rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_paths_over_random_landscapes_take_their_time(hjdg, seed):
    """The time along each path is integrated here, through the raster."""
    landscape = landscapes.random_landscape(seed)
    landscape.write_raster(hjdg.folder / "speeds.asc")
    case = {**landscape.case("speeds.asc", 100, 1e9), "solve": "arrival"}
    result = run_to(hjdg, case, scattered(40, 0.02))
    assert "could not be traced" not in result.stderr
    ratios = []
    for path in (path for path in paths_of(result).values() if len(path) > 9):
        assert np.hypot(*(ends(path)[0][1:] - landscape.source)) == pytest.approx(
            landscapes.RADIUS, abs=0.005)
        steps = np.linspace(0, len(path) - 1, 20 * len(path))
        x, y = (np.interp(steps, np.arange(len(path)), path[axis]) for axis in "xy")
        slowness = 1 / landscape.speed_at((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2)
        ratios.append(np.hypot(np.diff(x), np.diff(y)) @ slowness / path["t"][-1])
    assert len(ratios) > 10 and np.median(ratios) == pytest.approx(1, abs=0.01)
    assert max(ratios) < 1.1


def test_an_h_without_paths_is_refused_before_the_run(hjdg):
    case = {"mesh": square(4), "hamiltonian": "px^2 + py^2", "initial": "x", "end_time": 1}
    result = run_to(hjdg, case, [(0, 0)], expect=2)
    assert "output.paths: H is not homogeneous" in result.error
    assert not (result.folder / "history.csv").exists()
