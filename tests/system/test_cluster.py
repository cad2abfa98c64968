"""What the libraries and file systems of a cluster do to a run."""
import ctypes
import ctypes.util
import os
import signal
import struct
import subprocess
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest

from program import MESHES, WAVE, wait_until

IN_CREATE = 0x100
LOAD_IN_MPI_INIT = """#include <dlfcn.h>
int PMPI_Init(int *, char ***);
int MPI_Init(int *count, char ***words) {
  return dlopen("%s", RTLD_NOW) ? PMPI_Init(count, words) : 1;
}"""


def names_created(folder, action):
    """Of all the files that appear in the folder during the action, however briefly."""
    libc = ctypes.CDLL(None)
    with open(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        assert libc.inotify_add_watch(events.fileno(), bytes(folder), IN_CREATE) >= 0
        action()
        data = events.read(1 << 20)
    while data:
        length = struct.unpack_from("iIII", data)[3]
        yield data[16:16 + length].rstrip(b"\0").decode()
        data = data[16 + length:]


def test_mpi_puts_no_files_of_its_own_among_the_results(hjdg):
    folder = hjdg.folder / "out"
    folder.mkdir()
    names = set(names_created(folder, lambda: hjdg.run(WAVE, out=folder, ranks=2)))
    assert {name.removesuffix(".part") for name in names} == {
        ".hjdg.lock", *(path.name for path in folder.iterdir())}


def test_a_folder_may_have_a_colon_in_its_name(hjdg):
    """ROMIO, the MPI-IO of most MPIs, would take all before it for a type of file system."""
    options = {"ranks": 2, "env": {"OMPI_MCA_io": "^ompio"}}
    first = hjdg.run(WAVE, out="run 12:30/a", **options)
    resumed = hjdg.resume(first.folder, "--set", "end_time=0.2", **options)
    assert resumed.summary["checksum"] == hjdg.run({**WAVE, "end_time": 0.2}).summary["checksum"]
    assert len(meshio.read(resumed.snapshots[-1][1]).cell_data["cell"][0]) == 72


def test_files_of_several_blocks_hold_every_cell(hjdg):
    case = {**WAVE, "mesh": {"box": [0, 1, 0, 1], "cells": [301, 300]}, "degree": 1,
            "initial": "x + 2*y", "end_time": 0, "exact": None}
    result = hjdg.run(case, ranks=3)
    snapshot = meshio.read(result.snapshots[0][1])
    x, y, _ = snapshot.points.T
    assert abs(snapshot.point_data["phi"] - x - 2 * y).max() < 1e-12
    ids = snapshot.cell_data["cell"][0]
    assert np.array_equal(np.sort(ids), np.arange(2 * 301 * 300))
    with h5py.File(result.folder / "checkpoint.h5") as file:
        assert file["phi"].id.get_offset() % (4 << 20) == 0
        means = snapshot.point_data["phi"].reshape(-1, 3).mean(axis=1)
        assert abs(file["phi"][0][ids] - means).max() < 1e-12
    hjdg.resume(result.folder, ranks=2)  # which tests the checksum of all coefficients


@pytest.mark.parametrize("nohup", [False, True])
@pytest.mark.parametrize("linked", [False, True])
def test_hang_up_under_ucx(hjdg, nohup, linked):
    """UCX takes SIGHUP over as it is loaded: before main if it is linked, or else in MPI_Init."""
    library = ctypes.util.find_library("ucs")
    if not library:
        pytest.skip("there is no UCX")
    shim = hjdg.folder / "shim.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", shim], check=True, text=True,
                   input=LOAD_IN_MPI_INIT % library)
    env = {"UCX_DEBUG_SIGNO": "1", "LD_PRELOAD": library if linked else str(shim)}
    job = hjdg.start_run({**WAVE, "end_time": 1e6}, env=env, prefix=["nohup"] * nohup)
    wait_until((job.folder / "history.csv").exists)
    status = Path(f"/proc/{job.process.pid}/status").read_text()
    assert int(status.split("SigIgn:")[1].split()[0], 16) >> (signal.SIGHUP - 1) & 1 == nohup
    job.process.send_signal(signal.SIGTERM if nohup else signal.SIGHUP)
    job.wait(expect=75)


def spy(hjdg, name, script):
    """The environment in which a script is found first under the name of a program."""
    (hjdg.folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (hjdg.folder / name).chmod(0o755)
    return {"PATH": f"{hjdg.folder}:{os.environ['PATH']}"}


def test_children_learn_where_mpi_is_but_not_of_the_job(hjdg):
    prefix = subprocess.check_output(["ompi_info", "--path", "prefix"], text=True).split()[1]
    kept = {"OPAL_PREFIX": prefix, "OMPI_CC": "gcc"}
    hjdg.command("mesh", MESHES / "disk.geo", ranks=2, expect=None,
                 env={**spy(hjdg, "gmsh", "env > seen"), **kept})
    seen = dict(line.partition("=")[::2] for line in (hjdg.folder / "seen").read_text().split("\n"))
    assert kept.items() <= seen.items()
    assert not {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "OMPI_MCA_orte_hnp_uri"} & set(seen)


@pytest.mark.parametrize("answer, code, warned", [
    ("squeue: warning\n70 0:00\n7 UNLIMITED", 0, False),
    ("70 UNLIMITED\n7 0:00", 75, False),
    ("70 0:00", 0, True),
    ("7 NOT_SET", 0, True)])
def test_only_the_line_of_this_job_counts_in_squeue(hjdg, answer, code, warned):
    env = {**spy(hjdg, "squeue", f"echo '{answer}'"), "SLURM_JOB_ID": "7"}
    assert ("set checkpoint.wall_limit" in hjdg.run(WAVE, env=env, expect=code).stderr) == warned


def write_raster(path, side):
    """Rough data over the unit square."""
    rows = np.random.default_rng(1).integers(1, 10, (97, side))
    lines = [" ".join(map(str, row)) + "\n" for row in rows]
    path.write_text(f"ncols {side}\nnrows {side}\nxllcorner 0\nyllcorner 0\ncellsize {1 / side}\n"
                    + "".join(lines[row % 97] for row in range(side)))
    return {"fields": {"f": {"raster": path}}, "hamiltonian": "(1 + f/100) * hypot(px, py)"}


@pytest.mark.parametrize("settings", [{}, {"stabiliser": "none"}, {"narrow_band": True}])
def test_shares_of_a_raster_give_the_bits_of_the_whole(hjdg, settings):
    case = {**WAVE, **write_raster(hjdg.folder / "f.asc", 500), "refine": 2, "end_time": 0.01,
            "exact": None, **settings}
    assert hjdg.run(case, ranks=3).summary["checksum"] == hjdg.run(case).summary["checksum"]


def test_check_counts_a_raster(hjdg):
    case = {**WAVE, **write_raster(hjdg.folder / "f.asc", 3000), "end_time": 0}
    report = hjdg.command("check", hjdg.write_case(case), "--ranks", 2).stdout
    estimate = float(report.split("memory per rank")[1].split()[1])
    assert estimate == pytest.approx(hjdg.run(case, ranks=2).summary["peak_memory_mb"], rel=0.25)


def test_a_raster_that_cannot_fit_is_refused(hjdg):
    case = {**WAVE, **write_raster(hjdg.folder / "f.asc", 3000)}
    assert "coarsen the rasters" in hjdg.run(case, ranks=2, env={"SLURM_MEM_PER_NODE": "100"},
                                             expect=1).error
