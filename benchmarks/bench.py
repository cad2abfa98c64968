"""What the benchmarks share: running a case, making a mesh, and printing a table.

HJDG names the program (default: build/hjdg). Inside a SLURM job, ranks start through srun.
"""
import csv
import functools
import json
import math
import os
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("HJDG", ROOT / "build" / "hjdg")).resolve()
RESULTS = Path(os.environ.get("HJDG_RESULTS", ROOT / "results" / "benchmarks")).resolve()

Case = dict[str, Any]
Summary = dict[str, Any]
Row = Mapping[str, object]

SURFACE: Case = {
    "hamiltonian": "-sqrt(1 + px^2 + py^2)",
    "initial": "1 - (cos(2*pi*x) - 1) * (cos(2*pi*y) - 1) / 4",
}

# Equilateral triangles of side 1/n fill the unit square with so many times n^2 cells.
CELLS_PER_SQUARED_DIVISION = 4 / math.sqrt(3)


def execute(*words: object, env: Mapping[str, str] | None = None) -> str:
    """Returns the standard output of a command, and ends the benchmark if it fails."""
    command = [str(word) for word in words]
    variables = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                 **os.environ, **(env or {})}
    try:
        done = subprocess.run(command, capture_output=True, text=True, env=variables)
    except OSError as error:
        sys.exit(f"{command[0]}: {error.strerror}; build or install it first")
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed with exit code {done.returncode}:\n{done.stderr}")
    return done.stdout


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def launcher(ranks: int) -> list[object]:
    if "SLURM_JOB_ID" in os.environ:
        # Fill one node before the next, whatever the size of the allocation.
        nodes = math.ceil(ranks * int(os.environ["SLURM_JOB_NUM_NODES"]) / available_ranks())
        start = [] if "SLURM_MPI_TYPE" in os.environ else ["--mpi=pmix"]
        return ["srun", *start, "--nodes", nodes, "--ntasks", ranks]
    return ["mpirun", "--oversubscribe", "-n", ranks] if ranks > 1 else []


def available_ranks() -> int:
    return int(os.environ.get("SLURM_NTASKS", len(os.sched_getaffinity(0))))


def run_case(case: Case, *options: object, ranks: int = 1, out: Path | None = None,
             env: Mapping[str, str] | None = None, program: Path = PROGRAM) -> Summary:
    """Returns summary.json, with the processor time of the whole run as seconds["processor"].

    The other results are kept only in `out`. Give absolute paths.
    """
    RESULTS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=RESULTS) as scratch:  # where all nodes can see it
        path, folder = Path(scratch, "input.yaml"), out or Path(scratch, "out")
        path.write_text(json.dumps(case, default=str))  # JSON is YAML
        before = children_seconds()
        execute(*launcher(ranks), program, "run", path, "--out", folder, "--force", *options,
                env=env)
        summary: Summary = json.loads((folder / "summary.json").read_text())
        summary["seconds"]["processor"] = children_seconds() - before
    return summary


def run_probed(case: Case, points: Any, arrival: bool = False) -> tuple[Summary, Any]:
    """Returns summary.json, and phi at the points at the end time, or else their arrival times."""
    RESULTS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=RESULTS) as scratch:
        probes, out = Path(scratch, "points.csv"), Path(scratch, "out")
        np.savetxt(probes, points, fmt="%.17g", delimiter=",", header="x,y", comments="")
        output = {"solution": False, "probes": probes, "arrival": arrival}
        summary = run_case({**case, "output": output, "checkpoint": False}, out=out)
        table = np.loadtxt(out / "probes.csv", delimiter=",", skiprows=1)
    return summary, table[-len(points):, 4 if arrival else 3]


@functools.cache
def build_tool(name: str) -> Path:
    """Builds benchmarks/NAME.c beside the program."""
    execute("cmake", "--build", PROGRAM.parent, "--target", name)
    return PROGRAM.parent / "benchmarks" / name


def make_mesh(name: str, divisions: int) -> Path:
    """meshes/NAME.geo with cells of size 1/divisions, as a binary file that is made only once."""
    source = ROOT / "meshes" / f"{name}.geo"
    path = RESULTS / "meshes" / f"{name}-{divisions}.msh"
    if not path.exists() or path.stat().st_mtime < source.stat().st_mtime:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".part.msh")
        # Gmsh is linked to MPI, and must not take itself for a part of a SLURM job.
        hidden = [f"--unset={variable}" for variable in os.environ if variable.startswith("SLURM")]
        execute("env", *hidden, "gmsh", "-2", "-bin", "-setnumber", "n", divisions, source,
                "-o", draft)
        draft.rename(path)
    return path


def square_mesh(cells: float) -> Path:
    """The periodic unit square with about so many unstructured triangles."""
    return make_mesh("square", max(2, round(math.sqrt(cells / CELLS_PER_SQUARED_DIVISION))))


def surface_case(cells: float, steps: int, degree: int = 2, coarse_cells: float = 50_000) -> Case:
    """The surface on about `cells` cells for about `steps` automatic steps, without snapshots.

    The mesh file has at most `coarse_cells`; refinement does the rest.
    """
    refine = max(0, math.ceil(math.log(cells / coarse_cells, 4)))
    cell_size = math.sqrt(CELLS_PER_SQUARED_DIVISION / cells)
    return {**SURFACE, "mesh": square_mesh(cells / 4**refine), "refine": refine, "degree": degree,
            "end_time": steps * cell_size / (2 * degree + 1), "output": {"solution": False}}


def format_value(value: object) -> str:
    """Three digits, as in 0.0123, 4,560 and 7.89e8."""
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}"
    if not isinstance(value, float):
        return str(value)
    if 999.5 <= abs(value) < 1e6:
        return f"{value:,.0f}"
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value:.3g}")


def rounded(row: Row) -> Row:
    """To the two digits that a timing deserves. NaN, for what was not measured, is left blank."""
    def short(value: float) -> object:
        return "" if math.isnan(value) else float(f"{value:.2g}")

    return {key: short(value) if isinstance(value, float) else value for key, value in row.items()}


def digest(rows: Sequence[Row], headings: Mapping[str, str]) -> list[Row]:
    """The columns that have a heading, rounded."""
    return [rounded({heading: row[key] for key, heading in headings.items()}) for row in rows]


def print_table(rows: Sequence[Row]) -> None:
    """In Markdown, with the keys as headings, words on the left and numbers on the right."""
    lines = [list(rows[0]), *([format_value(value) for value in row.values()] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines)]
    words = [any(re.match(r"[A-Za-z`]", text) for text in column) for column in zip(*lines[1:])]
    lines.insert(1, ["-" * (width - 1) + ("-" if left else ":")
                     for width, left in zip(widths, words)])
    for line in lines:
        print("|", " | ".join(text.ljust(width) if left else text.rjust(width)
                              for text, width, left in zip(line, widths, words)), "|")


def report(name: str, rows: Sequence[Row], shown: Sequence[Row] | None = None) -> None:
    """Saves the rows as NAME.csv, and prints them, or else the digest `shown`."""
    print_table(shown or rows)
    RESULTS.mkdir(parents=True, exist_ok=True)
    path = RESULTS / f"{name}.csv"
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    print(f"\nWrote {path}\n", flush=True)


def save_figure(name: str, figure: Any) -> None:
    path = RESULTS / f"{name}.png"
    figure.savefig(path, dpi=150)
    print(f"Wrote {path}")
