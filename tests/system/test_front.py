"""The front: its length and area, and the files that hold it."""
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from circles import SCHEMES, SHAPES, box, circle_case
from program import MESHES, read_table

UNIT_SQUARE = (0, 1, 0, 1)


def trace(hjdg, initial, mesh, ranks=1, **keys):
    """The front of the initial data."""
    return hjdg.run({"mesh": mesh, "hamiltonian": "px", "initial": initial, "end_time": 0,
                     "output": {"front": True, "solution": False}, **keys}, ranks=ranks)


def measures(result):
    return np.array([result.summary["front"][key] for key in ("length", "area")])


def lines_of(result, index=0):
    table = read_table(result.folder / f"front_{index:04}.csv")
    return [np.column_stack([table["x"], table["y"]])[table["line"] == line]
            for line in np.unique(table["line"])]


def circle_measures(radius):
    return np.array([2 * np.pi * radius, np.pi * radius**2])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_length_and_area_converge(hjdg, shape, degree):
    errors = []
    for cells in (12, 48):
        result = trace(hjdg, "hypot(x - 0.03, y - 0.01) - 0.55", box(cells, shape), degree=degree)
        radii = np.hypot(*(lines_of(result)[0] - [0.03, 0.01]).T)
        errors.append([np.abs(measures(result) / circle_measures(0.55) - 1).max(),
                       np.abs(radii - 0.55).mean()])
    orders = np.log2(np.divide(*errors)) / 2
    assert (orders > degree + 0.5).all(), orders
    assert degree == 1 or errors[1][0] < 1e-5


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("degree", [1, 2, 5])
@pytest.mark.parametrize("initial, expected", [
    ("x - 0.5", [1, 0.5]), ("x + y - 1", [2**0.5, 0.5]), ("y - x", [2**0.5, 0.5]),
    ("x - 1", [0, 1])])
def test_a_front_on_edges_counts_once_and_on_a_wall_never(hjdg, shape, degree, initial, expected):
    result = trace(hjdg, initial, box(6, shape, UNIT_SQUARE), degree=degree)
    assert measures(result) == pytest.approx(expected, abs=1e-12)
    assert len(lines_of(result)) == (expected[0] > 0)


def test_degree_zero_has_a_front(hjdg):
    result = trace(hjdg, "hypot(x, y) - 0.5", box(40), degree=0, scheme="ldg")
    assert measures(result) == pytest.approx(circle_measures(0.5), rel=0.02)


def test_map_coordinates(hjdg):
    mesh = box(20, extent=(499000, 501000, 3999000, 4001000))
    result = trace(hjdg, "(x - 5e5)^2 + (y - 4e6)^2 - 500^2", mesh)
    assert measures(result) == pytest.approx(circle_measures(500), rel=1e-7)
    assert len(lines_of(result)) == 1


def test_a_line_ends_at_a_periodic_seam(hjdg):
    mesh = {**box(16, extent=UNIT_SQUARE), "periodic": ["x", "y"]}
    result = trace(hjdg, "hypot(mod(x + 0.45, 1) - 0.5, mod(y + 0.45, 1) - 0.5) - 0.3", mesh)
    assert measures(result) == pytest.approx(circle_measures(0.3), rel=1e-4)
    steps = [np.hypot(*np.diff(line, axis=0).T).max() for line in lines_of(result)]
    assert len(steps) == 4 and max(steps) < 0.02


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_wall_is_not_front(hjdg, scheme):
    case = circle_case(0.4, mesh=MESHES / "disk.geo", scheme=scheme, end_time=0.75,
                       output={"front": True, "every": 0.25, "solution": False})
    result = hjdg.run(case)
    early = result.history[result.history["t"] < 0.59]
    assert len(early) >= 3
    assert early["front_length"] == pytest.approx(2 * np.pi * (0.4 + early["t"]), rel=1e-5)
    assert measures(result) == pytest.approx([0, np.pi], rel=0.01) and lines_of(result, 3) == []


def test_vtk_reads_closed_lines_with_the_inside_on_their_left(hjdg):
    case = {**circle_case(0), "initial": "abs(hypot(x, y) - 0.55) - 0.15", "mesh": box(24),
            "end_time": 0.1, "output": {"front": True}}
    result = hjdg.run(case, ranks=3)
    entries = list(ElementTree.parse(result.folder / "front.pvd").iter("DataSet"))
    assert [float(entry.get("timestep")) for entry in entries] == [0, 0.1]
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(result.folder / entries[1].get("file")))
    reader.Update()
    data = reader.GetOutput()
    lines = [vtk_to_numpy(data.GetCell(i).GetPoints().GetData())[:, :2].copy()
             for i in range(data.GetNumberOfLines())]
    for line, row in zip(lines, lines_of(result, 1), strict=True):
        assert (line == row).all() and (line[0] == line[-1]).all()
    areas = sorted(np.cross(line[:-1], line[1:]).sum() / 2 for line in lines)
    assert areas == pytest.approx([-np.pi * 0.3**2, np.pi * 0.8**2], rel=0.01)
    assert sum(areas) == pytest.approx(result.summary["front"]["area"], rel=1e-4)


def test_the_front_of_an_interval_is_points(hjdg):
    result = trace(hjdg, "(x - 0.25) * (x - 0.61)", {"box": [0, 1], "cells": [8]}, ranks=2)
    assert measures(result) == pytest.approx([2, 0.36])
    assert np.concatenate(lines_of(result))[:, 0] == pytest.approx([0.25, 0.61])


def test_force_removes_the_fronts_of_an_earlier_run(hjdg):
    first = trace(hjdg, "x", box(4))
    hjdg.run(circle_case(0.3, end_time=0), "--force", out=first.folder)
    assert not list(first.folder.glob("front*"))
