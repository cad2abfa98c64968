"""The Python package, from the build folder. Each script runs in a process of its own, since MPI
starts only once in one."""
import json
import os
import re
import signal
import sys

import numpy as np
import pytest

from program import MPIRUN, PROGRAM, ROOT, Job

PRELUDE = """
import json, os, sys, warnings
import numpy as np, pytest, hjdg
warnings.simplefilter("error")
warnings.filterwarnings("ignore", "H is interpreted")
CIRCLE = dict(mesh={"box": [-1, 1, -1, 1], "cells": 12}, hamiltonian="hypot(px, py)",
              initial="hypot(x, y) - 0.3")
POINTS = np.random.default_rng(1).uniform(-1, 1, (200, 2))
RADII = np.hypot(*POINTS.T)
"""


@pytest.fixture
def python(hjdg):
    def start(script, ranks=1, compiled=False, prelude=PRELUDE, **variables):
        path = hjdg.folder / f"script{len(hjdg.jobs)}.py"
        path.write_text(prelude + script)
        words = [*([*MPIRUN, str(ranks)] if ranks > 1 else []), sys.executable, "-B", path]
        variables.update(PYTHONPATH=str(PROGRAM.parent / "python"), MPLBACKEND="agg",
                         TMPDIR=str(hjdg.folder), **({} if compiled else {"HJDG_CC": "none"}))
        hjdg.jobs.append(Job(words, hjdg.folder, cwd=hjdg.folder, env={**os.environ, **variables}))
        return hjdg.jobs[-1]
    return start


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)


def test_the_readme_finds_a_travel_time_in_five_lines(python):
    example, = examples("README.md")
    assert len(example.splitlines()) <= 5
    check = "print(times[50, 40], times.shape == speed.shape)"
    time, same_shape = python(example + check, prelude="").wait().stdout.split()
    assert float(time) == pytest.approx(np.hypot(40.5 - 20, 49.5 - 70), rel=1e-3)
    assert same_shape == "True"


@pytest.mark.parametrize("page", ["docs/python.md", "docs/from-other-tools.md"])
def test_the_manual_s_examples_run(python, page):
    assert examples(page)
    python("".join(examples(page)), prelude="").wait()


def test_arrays_go_in_and_come_out_the_right_way_up(python):
    python("""
x, y = np.linspace(0, 2, 21), np.linspace(0, 1, 6)
nodes = hjdg.Raster.on_nodes(x[:, None] + 10 * y, x, y)
box = {"box": [0, 2, 0, 1], "cells": 4}
keys = dict(hamiltonian="px", stabiliser="none", end_time=0)
result = hjdg.solve(mesh=box, initial=nodes, **keys)
wanted = np.add.outer([7.5, 2.5], [0.25, 0.75, 1.25, 1.75])
assert result.grid(4, 2) == pytest.approx(wanted) and result.box == (0, 2, 0, 1)
found = result.phi([[1, 0.5], [3, 0], [np.nan, 0]])
assert found == pytest.approx([6, np.nan, np.nan], nan_ok=True)
assert result.phi([1, 0.5]).shape == () and result.phi(np.zeros((0, 2))).shape == (0,)
assert result.gradient([[1, 0.5]]) == pytest.approx(np.array([[1, 10]]))
assert result.mesh.shape == (32, 3, 2)

codes = np.ma.masked_equal([[1, 2, 2], [0, 1, -4]], 0).T[::-1]
classes = hjdg.Raster(codes, sample="nearest", table={1: 5, 2: 6, np.int8(-4): 7}, no_data=9)
result = hjdg.solve(mesh=classes, fields={"F": classes}, initial="F", **keys)
assert result.grid(2, 3) == pytest.approx(np.array([[6, 7], [6, 5], [5, 9]]))

line = hjdg.Solver(mesh={"box": [0, 4], "cells": 8}, initial=np.arange(4) * 2.0, **keys)
assert line.phi([1, 2.5]) == pytest.approx([1, 4]) and line.grid(4).shape == (4,)
""").wait()


def test_arrival_times_fronts_and_paths(python):
    python("""
result = hjdg.solve(mesh={"box": [-1, 1, -1, 1], "cells": 12}, solve="arrival",
                    hamiltonian="F * hypot(px, py)", fields={"F": np.full((3, 3), 2)},
                    sources=[{"points": np.array([[0.01, 0.03, 1]])}],
                    output={"probes": POINTS, "paths": [[0.81, 0.63]]})
offsets = POINTS - [0.01, 0.03]
distances = np.hypot(*offsets.T)
assert result.arrival(POINTS) == pytest.approx(1 + distances / 2, abs=1e-3)
assert np.array_equal(result.probes["arrival"], result.arrival(POINTS))
assert result.gradient(POINTS) == pytest.approx(offsets / distances[:, None] / 2, abs=1e-2)
line, = result.front(1.25).lines
assert np.hypot(*(line - [0.01, 0.03]).T) == pytest.approx(0.5, abs=5e-3)
assert [front.time for front in result.fronts] == pytest.approx(0.2 * np.arange(1, 9))
t, x, y, px, py = result.paths[0].T
assert (t[0], t[-1]) == pytest.approx((1, 1.5), abs=1e-3)
assert x - 0.01 == pytest.approx(1.6 * (t - 1), abs=1e-2)
assert np.array_equal(result.paths_to([[0.81, 0.63]])[0], result.paths[0])
with pytest.raises(hjdg.InputError, match="does not give phi"):
    result.phi(POINTS)
axes = result.plot(y_down=True)
assert axes.get_ylim() == (1, -1) and axes.images[0].get_array().max() == pytest.approx(1.71, 0.01)
assert not [name for name in os.listdir() if name.startswith("hjdg-")]
""").wait()


def test_a_folder_opens_with_the_values_of_its_run_and_resumes(hjdg, python):
    python("""
for number, changes in enumerate([
        {}, {"degree": 4}, {"mesh": {**CIRCLE["mesh"], "shape": "rectangle"}, "degree": 3},
        {"mesh": {"box": [-1, 1], "cells": 20}, "initial": "x^2 - 0.1", "hamiltonian": "abs(px)"}]):
    result = hjdg.solve(CIRCLE, out=f"run{number}", end_time=0.2, stabiliser="none", **changes,
                        fields={"F": np.ones((2, 2))},
                        output={"every": 0.1, "arrival": True, "front": True})
    opened = hjdg.open(f"run{number}")
    points = 1.1 * POINTS
    assert opened.phi(points) == pytest.approx(result.phi(points), abs=1e-10, nan_ok=True)
    assert opened.arrival(points) == pytest.approx(result.arrival(points), abs=1e-10, nan_ok=True)
    assert np.isfinite(opened.arrival(points)).sum() > 10
    assert opened.summary == result.summary and opened.box == pytest.approx(result.box)
    assert opened.mesh == pytest.approx(result.mesh)
    assert [front.time for front in opened.fronts] == [0, 0.1, 0.2]
    assert hjdg.open(f"run{number}", time=0.12).time == 0.1
    opened.plot()
with pytest.raises(hjdg.InputError, match="earlier results"):
    hjdg.solve(CIRCLE, out="run0", end_time=0.1)
with pytest.raises(hjdg.InputError, match="give the result folder"):
    hjdg.open("nowhere")
""").wait()
    assert hjdg.resume("run0", "--set", "end_time=0.3").summary["time"] == 0.3


def test_a_script_gives_the_program_s_bits_on_any_number_of_ranks(hjdg, python):
    case = {"mesh": {"box": [-1, 1, -1, 1], "cells": 12}, "hamiltonian": "hypot(px, py)",
            "initial": "hypot(x, y) - 0.3", "end_time": 1}
    path = hjdg.write_case(case)
    script = f"""
result = hjdg.solve({str(path)!r}, end_time=0.2)
solver = hjdg.Solver(CIRCLE, refine=1, output={{"arrival": True}}).advance(0.1).advance(0.3)
near = abs(RADII - 0.45) < 0.1
assert solver.arrival(POINTS[near]) == pytest.approx(RADII[near] - 0.3, abs=1e-3)
arrays = [result.grid(9, 7), result.mesh, *result.fronts[0].lines, *solver.front().lines]
with open(f"rank{{os.getpid()}}.json", "w") as file:
    json.dump([result.summary["checksum"], [each.tolist() for each in arrays]], file)
"""
    python(script).wait()
    python(script, ranks=3).wait()
    first, *others = [json.loads(each.read_text()) for each in hjdg.folder.glob("rank*.json")]
    assert others == [first] * 3
    assert first[0] == hjdg.run(path, "--set", "end_time=0.2").summary["checksum"]


def test_communicators_of_mpi4py_solve_side_by_side(python):
    python("""
from mpi4py import MPI
speed = 1 + MPI.COMM_WORLD.rank % 2
comm = MPI.COMM_WORLD.Split(speed)
with hjdg.Solver(CIRCLE, hamiltonian=f"{speed} * hypot(px, py)", comm=comm,
                 exact=f"max(hypot(x, y) - {speed} * t, 0) - 0.3") as solver:
    assert solver.advance(0.1).phi([0.6, 0]) == pytest.approx(0.3 - 0.1 * speed, abs=2e-3)
    assert solver.errors()["l1"] < 2e-3
with pytest.raises(hjdg.InputError, match="closed"):
    solver.phi([0, 0])
assert hjdg.solve(CIRCLE, end_time=0, comm=comm).summary["ranks"] == comm.size
""", ranks=3).wait()


def test_an_exception_on_one_rank_ends_the_job(python):
    result = python("""
solver = hjdg.Solver(CIRCLE)
assert os.environ["OMPI_COMM_WORLD_RANK"] == "0", "only here"
solver.advance(0.1)
""", ranks=2).wait(expect=1)
    assert "only here" in result.stderr


def test_faults_are_exceptions_and_notices_warnings(python):
    python("""
for changes, said in [
        ({"degre": 3}, "^degre: unknown key; did you mean 'degree'"),
        ({"initial": lambda x, y: x}, "^initial: cannot take a function"),
        ({"fields": {"F": np.zeros((2, 2, 2))}}, "^fields.F.raster: has the shape"),
        ({"fields": {"F": np.full((2, 2), np.nan)}}, "^fields.F: .* no data in row 1"),
        ({"fields": {"F": np.ones(2) * 1j}}, "real numbers"),
        ({"fields": {"F": 2}}, "^fields.F: .* under `define`"),
        ({"fields": {"F": [[1, 2], [3]]}}, "^fields.F: "),
        ({"output": {"grid": {"cells": 4}}}, "give `out`")]:
    with pytest.raises(ValueError, match=said):
        hjdg.solve({**CIRCLE, "end_time": 0.1, **changes})
with pytest.raises(hjdg.InputError, match="end_time"):
    hjdg.Solver(CIRCLE, hamiltonian="t * px")
import pickle
with pytest.raises(TypeError, match="pass on its arrays"):
    pickle.dumps(hjdg.Solver(CIRCLE, fields={"F": [[1, 2], [3, 4]]}))
with pytest.raises(hjdg.BreakdownError):
    hjdg.solve(CIRCLE, hamiltonian="px - exp(9 * phi)", end_time=1)
with pytest.warns(hjdg.Notice, match="covers only part") as caught:
    hjdg.Solver(CIRCLE, fields={"F": hjdg.Raster(np.ones((2, 2)), [0, 1, 0, 1], no_data=0)})
assert caught[0].filename == __file__
""").wait()


def test_progress_is_shown_and_ctrl_c_stops(python):
    job = python("""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
hjdg.solve(CIRCLE, end_time=0.1, progress=True)
solver = hjdg.Solver(CIRCLE, hamiltonian="px")
with pytest.raises(ZeroDivisionError):
    solver.advance(1, progress=lambda progress: 1 / (progress.steps - 3))
assert solver.steps == 3 and solver.advance(0.2).time == 0.2
with pytest.raises(KeyboardInterrupt):
    hjdg.solve(CIRCLE, hamiltonian="px", end_time=1e6,
               progress=lambda progress: progress.steps == 5 and print("running", flush=True))
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
assert solver.advance(0.3).time == 0.3
""")
    assert job.process.stdout.readline() == "running\n", job.wait()
    job.process.send_signal(signal.SIGINT)
    assert "100%  t = 0.1 of 0.1" in job.wait().stderr


def test_many_solves_neither_leak_nor_compile_again(hjdg, python):
    compiler = hjdg.folder / "counting-cc"
    compiler.write_text(f'#!/bin/sh\necho >> "{hjdg.folder}/calls"\nexec cc "$@"\n')
    compiler.chmod(0o755)
    python("""
import ctypes, gc, subprocess
class Heap(ctypes.Structure):
    _fields_ = [("counts", ctypes.c_size_t * 10)]
mallinfo2 = ctypes.CDLL(None).mallinfo2
mallinfo2.restype = Heap
def measure(count):
    for index in range(count):
        hjdg.solve(CIRCLE, degree=1, stabiliser="none", hamiltonian=f"{2.5 + index} * F * px",
                   end_time=0.01, fields={"F": np.ones((40, 40))}).grid(9, 9)
    gc.collect()
    heap = mallinfo2().counts
    return heap[4] + heap[7], len(os.listdir("/proc/self/fd")), os.path.getsize("calls")
before, after = measure(10), measure(30)
assert after[0] - before[0] < 30 * 500 and after[1:] == before[1:], (before, after)
subprocess.run(["mpirun", "--oversubscribe", "-n", "2", "true"], check=True)
""", compiled=True, HJDG_CC=str(compiler), HJDG_CACHE=str(hjdg.folder / "kernels")).wait()
