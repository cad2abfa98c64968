"""Meshes of the unit square on which a few cells need far shorter steps than the others."""
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from .meshes import SQUARE, SURFACE, TORUS


def gmsh_text(folder, domain, size):
    outline = {"square": SQUARE, "torus": TORUS}[domain]
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        source, mesh = Path(scratch, "mesh.geo"), Path(scratch, "mesh.msh")
        source.write_text(f"tall = 1;\n{outline}{SURFACE.replace('SIZE', size)}")
        subprocess.run(["gmsh", "-2", "-format", "msh22", source, "-o", mesh], check=True,
                       capture_output=True)
        return mesh.read_text()


def spot_mesh(folder, domain, n, ratio, centre=(0.5, 0.5)):
    """Cells of size 1/n shrink by `ratio` towards `centre`, by half their distance from it."""
    path = Path(folder, f"{domain}-spot-{n}-{ratio}-{centre[0]}-{centre[1]}.msh")
    if not path.exists():
        distance = f"sqrt((x - {centre[0]})^2 + (y - {centre[1]})^2)"
        path.write_text(gmsh_text(folder, domain, f"min(1/{n}, 1/{n * ratio} + {distance}/2)"))
    return path


def sliver_mesh(folder, domain, n, ratio, seed=0, count=3):
    """Cells of size 1/n, of which `count` are flattened to 1/ratio of their height."""
    lines = gmsh_text(folder, domain, f"1/{n}").splitlines()
    first = lines.index("$Nodes") + 2
    nodes = np.loadtxt(lines[first:lines.index("$EndNodes")])[:, 1:3]
    elements = [line.split() for line in lines[lines.index("$Elements") + 2:
                                               lines.index("$EndElements")]]
    triangles = np.array([words[-3:] for words in elements if words[1] == "2"], int) - 1
    moved = []
    for tip, *base in np.random.default_rng(seed).permutation(triangles):
        inside = np.all(abs(nodes[tip] - 0.5) < 0.5 - 1.5 / n)
        if len(moved) == count or not inside or any(
                np.hypot(*(nodes[tip] - other)) < 3 / n for other in moved):
            continue
        middle = nodes[base].mean(axis=0)
        nodes[tip] = middle + (nodes[tip] - middle) / ratio
        moved.append(nodes[tip])
        lines[first + tip] = "{} {:.17g} {:.17g} 0".format(tip + 1, *nodes[tip])
    path = Path(folder, f"{domain}-slivers-{n}-{ratio}-{seed}.msh")
    path.write_text("\n".join(lines) + "\n")
    return path
