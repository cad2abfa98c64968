"""Gmsh meshes of a problem's domain: uniform, graded 20:1 and stretched 5:1."""
import subprocess
import tempfile
from pathlib import Path

KINDS = ("uniform", "graded", "stretched")
STRETCH = 5

SQUARE = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, tall, 0}; Point(4) = {0, tall, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
"""
TORUS = SQUARE + """
Periodic Curve{2} = {4} Translate{1, 0, 0}; Periodic Curve{3} = {1} Translate{0, tall, 0};
"""
DISK = """
Point(1) = {1, tall/2, 0}; Point(2) = {0.5, tall, 0}; Point(3) = {0, tall/2, 0};
Point(4) = {0.5, 0, 0}; Point(5) = {0.5, tall/2, 0};
For i In {1:4}
  Ellipse(i) = {i, 5, 2, i % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
"""
SURFACE = """
Plane Surface(1) = {1};
Physical Curve("wall") = {1:4}; Physical Surface("inside") = {1};
Field[1] = MathEval; Field[1].F = "SIZE"; Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0;
"""


def script(domain, kind, n, centre):
    """A stretched mesh is made on a tall domain, and squashed afterwards."""
    distance = f"sqrt((x - {centre[0]})^2 + (y - {centre[1]})^2)"
    size = {"uniform": f"1/{n}", "stretched": f"2/{n}",
            "graded": f"1.5/{n} * min(1, max(0.05, 2.5 * {distance}))"}[kind]
    outline = {"square": SQUARE, "torus": TORUS, "disk": DISK}[domain]
    tall = STRETCH if kind == "stretched" else 1
    return f"tall = {tall};\n{outline}{SURFACE.replace('SIZE', size)}", tall


def moved(text, place):
    """A mesh of format 2.2 with place(x, y) applied to its nodes."""
    lines, in_nodes = [], False
    for line in text.splitlines():
        words = line.split()
        if line.startswith("$"):
            in_nodes = line == "$Nodes"
        elif in_nodes and len(words) == 4:
            line = "{} {!r} {!r} 0".format(words[0], *place(float(words[1]), float(words[2])))
        if not line.startswith("Affine"):
            lines.append(line)
    return "\n".join(lines) + "\n"


def make_mesh(folder, domain, side, kind, n, centre=(0.5, 0.5)):
    """Cells are about 1/n of the side; a graded mesh is finest at `centre`. Made once a folder."""
    low, high = side
    path = Path(folder, f"{domain}-{low:.9g}-{high:.9g}-{kind}-{n}-{centre[0]}-{centre[1]}.msh")
    if not path.exists():
        text, tall = script(domain, kind, n, centre)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            source, draft = Path(scratch, "mesh.geo"), Path(scratch, "mesh.msh")
            source.write_text(text)
            subprocess.run(["gmsh", "-2", "-format", "msh22", source, "-o", draft], check=True,
                           capture_output=True)
            draft.write_text(moved(draft.read_text(), lambda x, y: (
                low + (high - low) * x, low + (high - low) * y / tall)))
            draft.rename(path)
    return path
