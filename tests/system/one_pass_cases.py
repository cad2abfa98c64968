"""Cases for `solve: arrival`, and their exact times."""
import numpy as np

UNIT_SPEED = {"solve": "arrival", "hamiltonian": "hypot(px, py)", "sources": [{"at": [0, 0]}]}


def ramp(source):
    """Speed 1 + 2 y from a point. Rays are arcs of circles, which leave the square only high up."""
    spread = "(1 + 2*((x - {})^2 + (y - {})^2) / ((1 + 2*y) * {}))".format(*source, 1 + 2*source[1])
    return {"solve": "arrival", "hamiltonian": "(1 + 2*y) * hypot(px, py)",
            "sources": [{"at": source}], "exact": f"log({spread} + sqrt({spread}^2 - 1)) / 2",
            "error_region": "y < 0.8"}


SOURCE = (0.313, 0.427)
RAMP = ramp(SOURCE)

# From (-1, 0) to (1, 0), round a disc of radius 0.5.
ROUND_A_DISC = {**UNIT_SPEED, "sources": [{"at": [-1, 0]}], "obstacle": "0.5 - hypot(x, y)",
                "mesh": {"box": [-1.2, 1.2, -0.8, 0.8], "cells": [120, 80]}}
DETOUR = np.sqrt(3) + np.pi / 6

HOLED_PLATE = """SetFactory("OpenCASCADE");
Rectangle(1) = {-1.2, -0.8, 0, 2.4, 1.6};
Disk(2) = {0, 0, 0, 0.5};
BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
Mesh.MeshSizeMax = 0.06;
"""


def square(cells, low=-1, **keys):
    return {"box": [low, 1, low, 1], "cells": cells, **keys}


def scattered(count=200, low=-0.98, seed=0):
    return np.random.default_rng(seed).uniform(low, 0.98, (count, 2))


def write_raster(path, rows):
    """Over the unit square, top row first."""
    np.savetxt(path, rows, fmt="%g", comments="", header=(
        f"ncols {len(rows)}\nnrows {len(rows)}\nxllcorner 0\nyllcorner 0\n"
        f"cellsize {1 / len(rows)!r}"))
    return path


def write_obtuse_mesh(path, cells):
    """The square (-1, 1) squared in rows of flat triangles, with angles up to 143 degrees."""
    rows = [np.r_[-1, np.linspace(-1, 1, 2 * cells + 1)[1 + j % 2:-1:2], 1]
            for j in range(6 * cells + 1)]
    first = np.cumsum([1, *map(len, rows)])
    triangles = []
    for j, (below, above) in enumerate(zip(rows, rows[1:])):
        a = b = 0
        while a + 1 < len(below) or b + 1 < len(above):
            lower = b + 1 == len(above) or (a + 1 < len(below) and below[a + 1] < above[b + 1])
            third = first[j] + a + 1 if lower else first[j + 1] + b + 1
            triangles.append((first[j] + a, third, first[j + 1] + b))
            a, b = a + lower, b + (not lower)
    nodes = [(x, j / (3 * cells) - 1) for j, row in enumerate(rows) for x in row]
    path.write_text("\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)),
        *(f"{i + 1} {x:.17g} {y:.17g} 0" for i, (x, y) in enumerate(nodes)), "$EndNodes",
        "$Elements", str(len(triangles)),
        *(f"{i + 1} 2 0 {a} {b} {c}" for i, (a, b, c) in enumerate(triangles)),
        "$EndElements", ""]))
    return path
