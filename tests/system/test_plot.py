"""hjdg plot. The pictures are read back through VTK."""
import shutil
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

from circles import CIRCLE, SHAPES, box, circle_case
from program import Program

EVERYTHING = {"every": 0.1, "arrival": True, "front": True}
DARKEST, MIDDLE, BRIGHTEST = (0x44, 0x01, 0x54), (0x21, 0x91, 0x8c), (0xfd, 0xe7, 0x25)
NOT_REACHED, FIRST_CURVE = (0xd2, 0xd2, 0xd2), (0x00, 0x72, 0xb2)


def plot(hjdg, folder, *words):
    """The pictures that the program names, by what they show."""
    paths = [hjdg.folder / line for line in hjdg.command("plot", folder, *words).stdout.split("\n")]
    return {path.stem.removeprefix("plot_"): path for path in paths[:-1]}


def read_map(path):
    """The pixels inside the axes, as [y, x, colour]. The axes are the longest dark lines."""
    reader = vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    width, height, _ = reader.GetOutput().GetDimensions()
    pixels = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).reshape(height, width, -1)
    ink = (pixels[..., :3] == 0x22).all(axis=2)
    rows, columns = (np.flatnonzero(ink.sum(axis) > 0.7 * ink.sum(axis).max()) for axis in (1, 0))
    return pixels[rows[0] + 1:rows[1], columns[0] + 1:columns[1], :3].astype(int)


def share(pixels, colour):
    return (np.abs(pixels - colour).max(axis=-1) <= 6).mean()


@pytest.fixture(scope="module", name="finished")
def finished_run(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("finished"))
    case = {**CIRCLE, "exact": "max(hypot(x, y) - t, 0) - 0.3", "output": EVERYTHING}
    return program.run(case, ranks=2).folder


@pytest.fixture(name="moved")
def moved_run(hjdg, finished):
    return shutil.copytree(finished, hjdg.folder / "moved <&> folder")


def test_every_picture_of_a_moved_folder(hjdg, moved):
    pictures = plot(hjdg, moved)
    assert set(pictures) == {"field", "arrival", "fronts", "mesh", "range", "step", "errors",
                             "length", "area"}
    assert set(pictures.values()) == set(moved.glob("*.png"))
    assert share(read_map(pictures["arrival"]), NOT_REACHED) == pytest.approx(
        1 - np.pi * 0.6**2 / 4, abs=0.01)
    assert share(read_map(pictures["fronts"]), DARKEST) > 0
    mesh = read_map(pictures["mesh"])
    assert (mesh[..., 2] > mesh[..., 0]).mean() == pytest.approx(0.5, abs=0.05)  # rank 0 is blue
    hjdg.run(circle_case(0.3, end_time=0), "--force", out=moved)
    assert not list(moved.glob("*.png"))


def test_an_earlier_time_as_svg_elsewhere_and_without_mpi(hjdg, moved):
    hjdg.command("plot", moved, "--format", "svg", "--out", "new/pictures",
                 env={"OMPI_MCA_pml": "none-such"})
    roots = [ElementTree.parse(path).getroot() for path in hjdg.folder.glob("new/pictures/*")]
    assert len(roots) == 9 and all(root.tag.endswith("svg") for root in roots)
    arrival = read_map(plot(hjdg, moved, "--time", "0.12")["arrival"])
    assert share(arrival, NOT_REACHED) == pytest.approx(1 - np.pi * 0.4**2 / 4, abs=0.01)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_polynomial_is_drawn_in_its_place_at_map_coordinates(hjdg, shape):
    case = {"mesh": box(1, shape, (5e5, 5e5 + 2, 4e6, 4e6 + 1)), "hamiltonian": "px", "end_time": 0,
            "initial": "(x - 5e5)^2 / 4 + (y - 4e6)"}
    field = read_map(plot(hjdg, hjdg.run(case).folder)["field"])
    assert field.shape[1] / field.shape[0] == pytest.approx(2, rel=0.01)
    height, width, _ = field.shape
    for pixel, colour in [((0, 0), DARKEST), ((-1, -1), BRIGHTEST), ((-1, 0), MIDDLE),
                          ((3 * height // 4, width // 2), MIDDLE)]:
        assert share(field[pixel], colour) == 1


def test_a_constant_field_that_the_front_never_reaches(hjdg):
    result = hjdg.run({**CIRCLE, "mesh": box(2), "initial": "1", "output": EVERYTHING})
    pictures = plot(hjdg, result.folder)
    assert share(read_map(pictures["field"]), MIDDLE) == 1
    assert share(read_map(pictures["arrival"]), NOT_REACHED) == 1


def test_an_interval_gives_curves(hjdg):
    case = {"mesh": {"box": [0, 1], "cells": [8]}, "hamiltonian": "px", "initial": "x - 0.2",
            "end_time": 0.3, "output": EVERYTHING}
    pictures = plot(hjdg, hjdg.run(case).folder)
    assert {"field", "arrival"} <= set(pictures) and "mesh" not in pictures
    assert share(read_map(pictures["field"]), DARKEST) > 0
    bare = hjdg.run(case, "--set", "output.solution=false")
    assert plot(hjdg, bare.folder)["fronts"].read_bytes() == pictures["fronts"].read_bytes()
    fronts = read_map(pictures["fronts"])
    t, x = np.nonzero((fronts == FIRST_CURVE).all(axis=2)) / np.c_[list(fronts.shape[:2])]
    assert np.ptp(x) > 0.9 and t == pytest.approx(x, abs=0.02)  # the front is at 0.2 + t


def test_fronts_without_snapshots(hjdg):
    result = hjdg.run({**CIRCLE, "output": {**EVERYTHING, "solution": False}})
    assert set(plot(hjdg, result.folder)) == {"fronts", "range", "step", "length", "area"}


@pytest.mark.parametrize("name, damage", [
    ("solution_0003.vtu", lambda data: data[:len(data) // 2]),
    ("solution_0003.vtu", lambda data: data[:200]),
    ("solution_0003.vtu", lambda data: b""),
    ("solution_0003.vtu", lambda data: data.replace(b'Cells="512"', b'Cells="51200000"')),
    ("solution_0003.vtu", lambda data: data.replace(b'offset="0"', b'offset="-8"')),
    ("solution_0003.vtu", lambda data: data.replace(b'Name="phi"', b'Name="psi"')),
    ("solution.pvd", lambda data: data[:-20]),
    ("front.pvd", lambda data: data.replace(b'timestep="0"', b'timestep="soon"')),
    ("front_0001.csv", lambda data: data + b"1,2\n"),
    ("front_0001.csv", lambda data: b""),
    ("history.csv", lambda data: data.replace(b"\n0,", b"\nzero,")),
])
def test_damage_is_refused(hjdg, moved, name, damage):
    (moved / name).write_bytes(damage((moved / name).read_bytes()))
    assert f"{name}: damaged" in hjdg.command("plot", moved, expect=2).error


def test_faults_of_the_command_line(hjdg, moved):
    assert "give the result folder" in hjdg.command("plot", "nowhere", expect=2).error
    assert "png or svg" in hjdg.command("plot", moved, "--format", "gif", expect=2).error
    assert "give a number" in hjdg.command("plot", moved, "--time", "late", expect=2).error


def test_an_arrival_map_has_isochrones_and_paths(hjdg):
    """Times reach 1.41, so a circle is drawn at every 0.2. The path runs right along y = 0."""
    (hjdg.folder / "goals.csv").write_text("0.9,0\n")
    result = hjdg.run({"solve": "arrival", "mesh": {"box": [-1, 1, -1, 1], "cells": 8},
                       "hamiltonian": "hypot(px, py)", "sources": [{"at": [0, 0]}],
                       "output": {"paths": "goals.csv"}})
    pictures = plot(hjdg, result.folder)
    assert set(pictures) == {"arrival", "mesh"}
    pixels = read_map(pictures["arrival"])
    middle = len(pixels) // 2
    brightness = pixels[middle:-9, middle].sum(axis=1)
    lines = np.flatnonzero(brightness[2:-2] > np.maximum(brightness[:-4], brightness[4:]) + 40) + 2
    assert set(np.round(lines / middle, 1)) == {0.2, 0.4, 0.6, 0.8}
    red = np.argwhere(np.abs(pixels - (0xe8, 0x38, 0x2b)).max(axis=-1) <= 30) / middle - 1
    assert (*red.min(axis=0), *red.max(axis=0)) == pytest.approx((0, 0, 0, 0.9), abs=0.02)


def test_depth_can_point_downwards(hjdg):
    case = {"mesh": {"box": [0, 1, 0, 1], "cells": 2}, "hamiltonian": "px", "initial": "y",
            "end_time": 0}
    folder = hjdg.run(case).folder
    upright = read_map(plot(hjdg, folder)["field"])
    down = read_map(plot(hjdg, folder, "--y-down")["field"])
    assert share(upright[-1], BRIGHTEST) > 0.9 and share(down[-1], DARKEST) > 0.9
    assert np.abs(down[::-1] - upright).max() <= 6
