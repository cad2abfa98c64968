"""`adapt`: the error that it reaches, its limits, and how it combines with the rest."""
from dataclasses import replace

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
@pytest.mark.parametrize("tolerance", [1e-4])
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


def test_a_front_turns_the_corner_of_an_obstacle(hjdg):
    case = {**RING, "initial": "hypot(x + 0.5, y + 0.3) - 0.2", "end_time": 9,
            "obstacle": "min(0.1 - abs(x), -y)", "stop": {"at": [0.4, -0.3]}}
    shortest = 0.5 - 0.2 + 0.2 + np.hypot(0.3, 0.3)
    fixed, fine = (hjdg.run(each).summary["stop"]["time"] - shortest
                   for each in ({**case, "degree": 3}, adapted(case, 3e-3)))
    assert abs(fine) < min(3 * 3e-3, abs(fixed) / 3)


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
    ({**BURGERS, "initial": "abs(x) - 0.3", "end_time": 0.7}, [0.5], [0.99])],
    ids=["surface", "band", "interval"])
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
