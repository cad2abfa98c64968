"""The files of a result, read by other people's readers and checked against exact values."""
import math

import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from program import WAVE

SHAPES = {
    "segment": {"box": [1, 3], "cells": [3]},
    "triangle": {"box": [1, 3, -1, 0], "cells": [3, 2]},
    "rectangle": {"box": [1, 3, -1, 0], "cells": [3, 2], "shape": "rectangle"},
}


def still(initial, mesh=None, **keys):
    """A case that only projects its initial data."""
    return {"mesh": mesh or {"box": [0, 1, 0, 1], "cells": [4, 4]}, "hamiltonian": "px",
            "initial": initial, "end_time": 0, "stabiliser": "none", "checkpoint": False, **keys}


def read_with_vtk(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("degree", range(7))
@pytest.mark.parametrize("shape", SHAPES)
def test_snapshot_holds_the_polynomial(hjdg, shape, degree):
    slope = 0 if shape == "segment" else 0.7
    initial = f"(x/2 + {slope}*y)^{degree}" if slope else f"(x/2)^{degree}"
    case = still(initial, SHAPES[shape], degree=degree, scheme="ldg")
    (_, path), = hjdg.run(case, ranks=3 if degree == 4 else 1).snapshots

    def exact(points):
        return (points[..., 0] / 2 + slope * points[..., 1]) ** degree

    mesh = meshio.read(path)
    assert mesh.point_data["phi"] == pytest.approx(exact(mesh.points), abs=1e-11)
    assert sorted(mesh.cell_data["cell"][0]) == list(range(len(mesh.cells[0])))

    # VTK's own shape functions find the right place and value only if the nodes are in its order.
    grid = read_with_vtk(path)
    phi = vtk_to_numpy(grid.GetPointData().GetArray("phi"))
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        nodes = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        place, weights = [0.0] * 3, [0.0] * len(nodes)
        cell.EvaluateLocation(reference(0), [0.21, 0.33, 0], place, weights)
        corners = mesh.points[nodes]
        across = corners[{"segment": 0, "triangle": 2, "rectangle": 3}[shape]] - corners[0]
        assert place == pytest.approx(corners[0] + 0.21 * (corners[1] - corners[0]) + 0.33 * across)
        assert np.dot(weights, phi[nodes]) == pytest.approx(exact(np.array(place)), abs=1e-10)


def test_snapshot_larger_than_a_chunk(hjdg):
    result = hjdg.run(still("x*y", refine=6), ranks=2)
    grid = read_with_vtk(result.snapshots[0][1])
    points = vtk_to_numpy(grid.GetPoints().GetData())
    assert grid.GetNumberOfCells() == result.summary["cells"] == 32 * 4**6
    assert np.allclose(vtk_to_numpy(grid.GetPointData().GetArray("phi")),
                       points[:, 0] * points[:, 1], rtol=0, atol=1e-13)
    assert np.array_equal(vtk_to_numpy(grid.GetCells().GetConnectivityArray()), range(len(points)))


def test_norms_of_a_known_difference(hjdg):
    case = still("y", {"box": [0, 2, 0, 3], "cells": [2, 3]}, exact="y + x^3", degree=1)
    assert hjdg.run(case).summary["error"] == pytest.approx(
        {"l1": 2, "l2": math.sqrt(64 / 7), "linf": 8}, rel=1e-12)
    assert hjdg.run({**case, "error_region": "x <= 1"}, ranks=2).summary["error"] == pytest.approx(
        {"l1": 1 / 4, "l2": math.sqrt(1 / 7), "linf": 1}, rel=1e-12)
    undefined = hjdg.run({**case, "exact": "sqrt(x - 1)"})
    assert set(undefined.summary["error"].values()) == {None} and "not finite" in undefined.stderr


@pytest.mark.parametrize("every, end, times", [
    (0.1, 0.3, [0, 0.1, 0.2, 0.3]),  # 3 * 0.1 is a little more than 0.3
    (0.03, 0.33, [0.03 * n for n in range(11)] + [0.33]),  # and 11 * 0.03 a little less
    (0.04, 0.1, [0, 0.04, 0.08, 0.1]),
    (5, 0.1, [0, 0.1]),
])
def test_output_times(hjdg, every, end, times):
    result = hjdg.run({**WAVE, "end_time": end, "output": {"every": every, "history_steps": 1}},
                      probes=[(0.3, 0.4)])
    assert [time for time, path in result.snapshots if path.exists()] == times
    assert list(result.probes["t"]) == times
    history = result.history
    assert list(history["step"]) == list(range(result.summary["steps"] + 1))
    assert np.cumsum(history["dt"]) == pytest.approx(history["t"])
    assert history["l2"][-1] == result.summary["error"]["l2"]


def test_probes_keep_their_order_and_reach_the_boundary(hjdg):
    origin = np.array([5e5, 4e6])
    inside = np.random.default_rng(1).random((300, 2))
    points = origin + np.vstack([inside, [(0, 0), (1, 1), (1 + 1e-10, 0.5), (0.5, 0.5)]])
    mesh = {"box": [5e5, 5e5 + 1, 4e6, 4e6 + 1], "cells": [5, 4]}
    probes = hjdg.run(still("(x - 5e5) * (y - 4e6)", mesh), probes=points, ranks=3).probes
    assert probes.dtype.names == ("t", "x", "y", "phi")
    assert np.array_equal(np.c_[probes["x"], probes["y"]], points)
    assert probes["phi"] == pytest.approx(np.prod(points - origin, axis=1), abs=1e-8)


def test_probe_on_a_face_takes_the_cell_with_the_lowest_id(hjdg):
    case = still("floor(4*x)", {"box": [0, 1], "cells": [4]})
    result = hjdg.run(case, probes=[(0.25, 0), (0.5, 0), (0.75, 0)], ranks=4)
    assert result.probes["phi"] == pytest.approx([0, 1, 2], abs=1e-12)


def test_probe_outside_is_refused_with_its_line(hjdg):
    result = hjdg.run(WAVE, probes=[(0.5, 0.5), (1.000001, 0.5)], ranks=2, expect=2)
    assert ".csv:3: " in result.error and "1.000001" in result.error


def test_summary_and_stored_case(hjdg):
    first = hjdg.run(WAVE, "--set", "degree=3", out="a: ü & <b>/" + "long" * 60, ranks=2)
    summary = first.summary
    assert (summary["cells"], summary["dofs"], summary["ranks"]) == (72, 720, 2)
    assert summary["time"] == 0.1 and summary["finished"] and not summary["compiled"]
    assert summary["dof_updates_per_second"] == pytest.approx(
        720 * summary["rhs_evaluations"] / summary["seconds"]["stepping"])
    assert all(0 <= each["mean"] <= each["max"] for each in summary["time_split"].values())
    assert hjdg.run(first.folder / "case.yaml").summary["checksum"] == summary["checksum"]
    nudged = hjdg.run(first.folder / "case.yaml", "--set", "end_time=0.1 + 1e-15")
    assert nudged.summary["checksum"] != summary["checksum"]


def test_results_are_the_same_on_16_and_32_ranks(hjdg):
    case = {**WAVE, "mesh": {**WAVE["mesh"], "cells": [4, 3]}, "refine": 1, "end_time": 0.02}
    points = [(0.25, 1 / 3), (0.1, 0.9)]
    alone = hjdg.run(case, probes=points)
    many = hjdg.run({**case, "end_time": 0.01}, probes=points, ranks=32)  # of 24 coarse cells
    many = hjdg.resume(many.folder, "--set", "end_time=0.02", ranks=16)
    assert many.summary["checksum"] == alone.summary["checksum"]
    assert many.summary["error"] == alone.summary["error"]
    assert np.array_equal(many.probes[-2:], alone.probes[-2:])
