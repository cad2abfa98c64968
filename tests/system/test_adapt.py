"""`adapt`: the error that it reaches, its limits, and how it combines with the rest."""
import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest

from circles import CIRCLE, SCHEMES, box
from program import MESHES
from reference.problems import KINKED
from reference.study import answer

# A kink that moves, and a fan that opens from a corner.
BURGERS = {"mesh": {"box": [-1, 1], "cells": 8, "periodic": ["x"]}, "hamiltonian": "px^2/2 + px/4",
           "initial": "abs(x)", "end_time": 0.5,
           "define": {"s": "abs(mod(x - t/4 + 1, 2) - 1)"},
           "exact": "if(s < t, s^2/(2*t + 1e-300), s - t/2)"}
SURFACE = replace(KINKED["surface"], end_time=0.3)
SMALL = {**SURFACE.case(), "mesh": MESHES / "square-8.msh", "end_time": 0.15}
RING = {**CIRCLE, "mesh": box(6), "narrow_band": True, "end_time": 0.4}


def adapted(case, tolerance, **limits):
    return {**case, "adapt": {"tolerance": tolerance, **limits}}


def assert_meets(error, tolerance):
    assert tolerance / 10 < error < 3 * tolerance


def cells_of(path):
    """The centres, areas and levels of a snapshot's triangles."""
    mesh = meshio.read(path)
    corners = mesh.points[mesh.cells[0].data[:, :3], :2]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    return corners.mean(axis=1), areas, mesh.cell_data["level"][0]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("tolerance", [1e-4, 1e-6])
def test_an_interval_meets_the_tolerance_at_every_output(hjdg, scheme, tolerance):
    case = {**BURGERS, "scheme": scheme, "output": {"every": 0.25, "history_steps": 1e9}}
    result = hjdg.run(adapted(case, tolerance, max_levels=20))
    assert list(result.history["t"]) == [0, 0.25, 0.5]
    assert result.history["l1"].max() < 3 * tolerance
    assert_meets(result.summary["estimated_error"], tolerance)
    assert result.summary["most_cells"] < 200


@pytest.mark.parametrize("scheme, tolerance", [("roe", 5e-6), ("ldg", 3e-5)])
def test_the_surface_meets_the_tolerance(hjdg, scheme, tolerance):
    points, exact = answer(SURFACE, 2048)
    case = adapted({**SMALL, "end_time": 0.3, "scheme": scheme}, tolerance)
    result = hjdg.run(case, probes=points)
    assert_meets(abs(result.last_probes["phi"] - exact).mean(), tolerance)
    assert_meets(result.summary["estimated_error"], tolerance)
    assert result.summary["degree"] == 3
    centres, areas, levels = cells_of(result.snapshots[-1][1])
    assert areas.sum() == pytest.approx(1)
    x, y = abs(centres[levels == levels.max()] - 0.5).T
    assert abs(x - y).max() < 0.1  # the kinks lie on the diagonals


def test_kinks_are_refined_only_before_they_are_looked_at(hjdg):
    case = {**adapted(BURGERS, 1e-7), "initial": "cos(pi*x)", "exact": None, "end_time": 1}
    once, often = (hjdg.run({**case, "output": {"every": every, "solution": False}}).summary
                   for every in (1, 0.005))
    assert once["steps"] < often["steps"] / 4


def test_a_smooth_pulse_takes_its_cells_along(hjdg):
    case = {"mesh": {**box(4), "periodic": ["x", "y"]}, "hamiltonian": "px", "end_time": 0.8,
            "initial": "exp(-100*((x + 0.4 - t)^2 + y^2))",
            "exact": "exp(-100*((x + 0.4 - t)^2 + y^2))"}
    result = hjdg.run(adapted(case, 1e-4))
    assert_meets(result.summary["error"]["l1"], 1e-4)
    centres, _, levels = cells_of(result.snapshots[-1][1])
    assert np.hypot(*(centres[levels == levels.max()] - [0.4, 0]).T).max() < 0.4


def test_a_jump_in_the_speed_is_resolved(hjdg):
    case = {"mesh": {"box": [0, 1], "cells": 8}, "hamiltonian": "if(x < 0.41, 1, 0.25) * px",
            "define": {"lag": "min(x, 0.41) + 4*max(x - 0.41, 0)"}, "end_time": 1,
            "initial": "sin(3*(lag - t))", "exact": "sin(3*(lag - t))",
            "boundary": {"left": {"value": "sin(-3*t)"}}}
    fixed, fine = (hjdg.run(each).summary["error"]["l1"]
                   for each in ({**case, "degree": 3}, adapted(case, 1e-3)))
    assert fine < min(1e-3, fixed / 10)


def test_a_band_is_fine_only_at_the_front(hjdg):
    angles = np.linspace(0, 6, 50)
    points = np.linspace(0.32, 0.68, 50)[:, None] * np.c_[np.cos(angles), np.sin(angles)]
    result = hjdg.run(adapted({**RING, "output": {"arrival": True, "front": True}}, 1e-6),
                      probes=points)
    assert_meets(abs(result.last_probes["arrival"] + 0.3 - np.hypot(*points.T)).mean(), 1e-6)
    assert result.summary["front"]["length"] == pytest.approx(2 * np.pi * 0.7, rel=1e-4)
    centres, _, levels = cells_of(result.snapshots[-1][1])
    assert levels.max() >= 1.5
    radii = np.hypot(*centres[levels == levels.max()].T)
    assert np.minimum(abs(radii - 0.7), abs(radii - 0.3)).max() < 0.25  # arrival kinks at the start
    mesh = meshio.read(result.snapshots[-1][1])
    due = (np.hypot(*mesh.points[:, :2].T) - 0.3).clip(0)
    assert abs(mesh.point_data["arrival"] - due)[due < 0.39].max() < 1e-3
    assert np.isnan(mesh.point_data["arrival"][due > 0.41]).all()
    hjdg.command("plot", result.folder)
    assert (result.folder / "plot_levels.png").stat().st_size > 10_000


def around_the_wall(x, y):
    """From a circle to the left of a wall that ends at y = 0; NaN in the wall."""
    seen = (x <= -0.1) | (y > 0) & ((y + 0.3) * 0.4 >= 0.3 * (x + 0.5))
    behind = np.where(y > 0, 0.5 + np.hypot(x + 0.1, y), 0.7 + np.hypot(x - 0.1, y))
    return np.where(seen, np.hypot(x + 0.5, y + 0.3),
                    np.where((y > 0) | (x > 0.1), behind, np.nan)) - 0.2


# The keys of each case, and its arrival times.
FRONTS = {
    "wall": ({"initial": "hypot(x + 0.5, y + 0.3) - 0.2", "obstacle": "min(0.1 - abs(x), -y)"},
             around_the_wall),
    "points": ({"sources": [{"at": [-0.4, 0.03]}, {"at": [0.5, 0.2], "time": 0.2}]},
               lambda x, y: np.minimum(np.hypot(x + 0.4, y - 0.03),
                                       0.2 + np.hypot(x - 0.5, y - 0.2))),
    "regions": ({"sources": [{"inside": "hypot(x + 0.4, y) - 0.2"},
                             {"inside": "hypot(x - 0.5, y - 0.25) - 0.1", "time": 0.2}]},
                lambda x, y: np.minimum(np.hypot(x + 0.4, y) - 0.2,
                                        0.2 + (np.hypot(x - 0.5, y - 0.25) - 0.1).clip(0))),
    "ramp": ({"hamiltonian": "(1 + y/2) * hypot(px, py)", "sources": [{"at": [0.1, 0]}]},
             lambda x, y: 2 * np.arccosh(1 + ((x - 0.1)**2 + y**2) / (8 + 4 * y))),
    "square": ({"initial": "3*max(abs(x), abs(y)) - 0.63"},
               lambda x, y: np.hypot((abs(x) - 0.21).clip(0), (abs(y) - 0.21).clip(0))),
    "target": ({"initial": "hypot(x, y) - 0.3", "target": "hypot(x - 0.5, y) - 0.3"},
               lambda x, y: np.minimum(np.hypot(x, y), np.hypot(x - 0.5, y)) - 0.3)}
FRONT = {"mesh": box(8), "hamiltonian": "hypot(px, py)", "output": {"arrival": True}}
AT_ONCE = {"solve": "arrival"}


@pytest.mark.parametrize("name, tolerance, keys", [
    ("wall", 3e-3, {"end_time": 1, "narrow_band": True}),
    ("points", 1e-4, {"end_time": 0.5}),
    ("regions", 1e-4, {"end_time": 0.5, "narrow_band": True}),
    ("ramp", 3e-4, {"end_time": 0.4, "reinitialise": True}),
    ("square", 1e-3, {"end_time": 0.3, "reinitialise": True}),
    ("target", 1e-4, {"end_time": 0.3, "narrow_band": True}),
    ("wall", 1e-3, AT_ONCE), ("regions", 1e-5, AT_ONCE), ("square", 3e-4, AT_ONCE)])
def test_arrival_times_meet_the_tolerance(hjdg, name, tolerance, keys):
    front, arrival = FRONTS[name]
    points = np.random.default_rng(0).uniform(-1, 1, (3000, 2))
    exact = arrival(*points.T)
    swept = (exact > 0) & (exact < 0.95 * keys.get("end_time", np.inf))
    fixed, fine = (hjdg.run(case, probes=points[swept]).last_probes["arrival"] - exact[swept]
                   for case in ({**FRONT, **front, **keys, "degree": 3},
                                adapted({**FRONT, **front, **keys}, tolerance)))
    assert np.isnan(fine).mean() < 0.01  # at the edge of the obstacle
    assert np.nanmean(abs(fine)) < min(3 * tolerance, np.nanmean(abs(fixed)) / 2)


def test_one_pass_adapts_alike_on_any_ranks(hjdg):
    case = adapted({**FRONT, **FRONTS["wall"][0], **AT_ONCE}, 2e-5)
    one, three = (hjdg.run(case, ranks=ranks).summary for ranks in (1, 3))
    assert one["checksum"] == three["checksum"] and one["most_cells"] > 500
    assert_meets(three["estimated_error"], 2e-5)


def test_a_wall_too_thin_for_the_given_mesh_holds(hjdg):
    case = {**FRONT, "initial": "hypot(x + 0.3, y) - 0.2", "end_time": 0.3, "narrow_band": True,
            "obstacle": "0.008 - abs(x - 0.03 - y/9)"}
    behind = [(0.1, y) for y in np.linspace(-0.2, 0.2, 9)]
    assert "thinner than the mesh" in hjdg.run({**case, "degree": 3}).stderr
    result = hjdg.run(adapted(case, 1e-2), probes=[(0, 0), *behind])
    assert "thinner" not in result.stderr
    assert result.last_probes["arrival"][0] == pytest.approx(0.1, abs=0.01)
    assert np.isnan(result.last_probes["arrival"][1:]).all()


def test_a_front_too_small_for_the_given_mesh_is_found(hjdg):
    case = {**RING, "initial": "hypot(x - 0.13, y - 0.07) - 0.02", "end_time": 0.03,
            "output": {"front": True}}
    front = hjdg.run(adapted(case, 1e-4)).summary["front"]
    assert front["length"] == pytest.approx(2 * np.pi * 0.05, rel=0.01)


@pytest.mark.parametrize("limit, advice", [({"max_levels": 1}, "raise adapt.max_levels"),
                                           ({"max_cells": 300}, "raise adapt.max_cells")])
def test_a_limit_is_kept_and_reported(hjdg, limit, advice):
    result = hjdg.run(adapted(SMALL, 1e-8, **limit))
    assert advice in result.stderr and result.summary["finished"]
    assert f"about {result.summary['estimated_error']:.2g}" in result.stderr
    assert result.summary["most_cells"] <= limit.get("max_cells", np.inf)
    assert 0 < cells_of(result.snapshots[-1][1])[2].max() <= limit.get("max_levels", np.inf)


def test_the_memory_limits_the_cells(hjdg):
    case = adapted({**SMALL, "end_time": 0.001}, 1e-13)
    result = hjdg.run(case, env={"SLURM_MEM_PER_NODE": "52"})
    assert "more cells than the memory holds" in result.stderr
    assert 500 < result.summary["most_cells"] < 5000


@pytest.mark.parametrize("case, early, never", [
    ({**SMALL, "hamiltonian": "sqrt(1 + px^2 + py^2)",
      "initial": "0.09 + (cos(2*pi*x) - 1)*(cos(2*pi*y) - 1)/4"}, [0.02, 0.02], [0.5, 0.5]),
    ({**RING, "output": {"every": 0.1, "arrival": True}}, [0.55, 0], [1, 1]),
    ({**BURGERS, "initial": "abs(x) - 0.3", "end_time": 0.7}, [0.5], [0.99]),
    ({**FRONT, **FRONTS["points"][0], "end_time": 0.35}, [-0.4, 0.26], [1, -1])],
    ids=["surface", "band", "interval", "sources"])
def test_ranks_and_resuming_leave_the_same_bits(hjdg, case, early, never):
    case, points = adapted(case, 2e-5), [(0.5, 0.1 * (len(early) - 1)), (0.3, 0)]
    whole = hjdg.run({**case, "stop": {"at": never}}, probes=points)
    stopped = hjdg.run({**case, "stop": {"at": early}}, probes=points, ranks=3)
    assert 0.3 < stopped.summary["time"] / case["end_time"] < 0.7
    meshes = stopped.summary["adapt"]["meshes"]
    resumed = hjdg.resume(stopped.folder, "--set", f"stop.at={never}", ranks=2)
    for key in "checksum", "steps", "most_cells":
        assert resumed.summary[key] == whole.summary[key]
    assert resumed.last_probes.tobytes() == whole.last_probes.tobytes()
    assert 2 < meshes < resumed.summary["adapt"]["meshes"]


def test_format_3_stays_readable(hjdg):
    """The file holds BURGERS at t = 0.25, with a tolerance of 1e-4."""
    shutil.copy(Path(__file__).with_name("format-3.h5"), hjdg.folder / "checkpoint.h5")
    with h5py.File(hjdg.folder / "checkpoint.h5") as file:
        assert file["format"][0] == 3 and file["mesh"].shape[1] == file["phi"].shape[1] > 8
    resumed = hjdg.resume(".", "--set", "end_time=0.5", ranks=2)
    assert_meets(resumed.summary["error"]["l1"], 1e-4)


def test_a_damaged_mesh_in_a_checkpoint_is_refused(hjdg):
    folder = hjdg.run(adapted(BURGERS, 1e-3)).folder
    with h5py.File(folder / "checkpoint.h5", "r+") as file:
        file["mesh"][5, 2] = 1e9  # a neighbour
    assert "its mesh fails the checksum" in hjdg.resume(folder, expect=2).error


@pytest.mark.parametrize("keys, words", [
    ({"mesh": box(4, "rectangle")}, "rectangles cannot be adapted"),
    ({"hamiltonian": "-pxx"}, "with second derivatives"),
    ({"time_step": 0.01}, "the step follows the mesh"),
    ({"stabiliser": "minmod"}, "`adapt` needs auto"),
    ({"adapt": {"max_levels": 3}}, "add 'tolerance: 1e-5'"),
    ({"adapt": 1e-5}, "such as {tolerance: 1e-5}"),
    ({"adapt": {"tolerance": 1e-3, "max_cells": 10}}, "has 512 cells already")])
def test_what_cannot_be_adapted_is_refused_by_name(hjdg, keys, words):
    assert words in hjdg.run({**adapted(CIRCLE, 1e-3), **keys}, expect=2).error
