"""Stopping and resuming, and the faults that a checkpoint must survive."""
import fcntl
import os
import random
import shlex
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from program import WAVE, wait_until

SHORT = {**WAVE, "hamiltonian": "(px + py + 1)^2 / 20", "output": {"every": 0.04}}
ENDLESS = {**WAVE, "end_time": 1e6, "output": {"every": 4, "history_steps": 50}}
POINTS = [(0.3, 0.4), (0.5, 0.5)]


def assert_same_results(result, other):
    for key in ["checksum", "steps", "rhs_evaluations", "time", "error"]:
        assert result.summary[key] == other.summary[key]
    for name in ["history.csv", "probes.csv", "solution.pvd"]:
        assert (result.folder / name).read_text() == (other.folder / name).read_text()
    assert sorted(result.folder.glob("*.vtu*")) == [path for _, path in result.snapshots]


def start_endless(hjdg, **options):
    job = hjdg.start_run({**ENDLESS, "checkpoint": {"every_seconds": 0.01}}, probes=POINTS,
                         **options)
    wait_until((job.folder / "checkpoint.h5").exists)
    return job


def assert_resumes_as_if_unbroken(hjdg, folder, **options):
    """Takes an endless run a little past wherever it has got to."""
    with h5py.File(folder / "checkpoint.h5") as file:
        end = int(file["time"][0]) + 6
    resumed = hjdg.resume(folder, "--set", f"end_time={end}",
                          "--set", "checkpoint.every_seconds=0", **options)
    assert_same_results(resumed, hjdg.run({**ENDLESS, "end_time": end}, probes=POINTS))


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT, signal.SIGXCPU])
def test_signal_to_one_rank_stops_with_a_checkpoint(hjdg, number):
    job = start_endless(hjdg, ranks=2)
    os.kill(job.ranks()[-1], number)
    stopped = job.wait(expect=75)
    assert stopped.stderr.count("hjdg resume") == 1 and not stopped.summary["finished"]
    assert_resumes_as_if_unbroken(hjdg, job.folder)


def test_wall_limit_stops_each_job_until_the_run_is_done(hjdg):
    case = {**SHORT, "end_time": 0.05, "time_step": 0.015}
    result = hjdg.run({**case, "checkpoint": {"wall_limit": "0:00.001"}}, probes=POINTS, expect=75)
    assert "wall limit" in result.stderr
    for ranks, code in [(3, 75), (1, 75), (2, 0)]:
        result = hjdg.resume(result.folder, ranks=ranks, expect=code)
    assert_same_results(result, hjdg.run(case, probes=POINTS))


@pytest.mark.parametrize("every, first_end, times", [
    (0.125, 0.25, [0, 0.125, 0.25, 0.375, 0.45]),
    (0.125, 0.2, [0, 0.125, 0.2, 0.25, 0.375, 0.45]),
    (0.1, 0.3, [0, 0.1, 0.2, 0.3, 0.4, 0.45]),  # an output time but for round-off
    ("none", 0.2, [0, 0.2, 0.45]),
])
def test_extending_gives_the_bits_of_an_unbroken_run(hjdg, every, first_end, times):
    case = {**SHORT, "end_time": 0.45, "output": {"every": every, "history_steps": 1}}
    first = hjdg.run({**case, "end_time": first_end}, probes=POINTS[:1])
    extended = hjdg.resume(first.folder, "--set", "end_time=0.45", ranks=2)
    whole = hjdg.run(case)
    for key in ["checksum", "steps"]:
        assert extended.summary[key] == whole.summary[key]
    assert [time for time, _ in extended.snapshots] == list(extended.probes["t"]) == times
    assert np.all(np.diff(extended.history["t"]) > 1e-12)


def test_resuming_a_finished_run_changes_nothing(hjdg):
    result = hjdg.run(SHORT, probes=POINTS)
    shutil.copytree(result.folder, hjdg.folder / "copy")
    for name in ["solution_0009.vtu.part", "notes.part"]:  # as a kill leaves it, and the user's
        (hjdg.folder / "copy" / name).touch()
    again = hjdg.resume(hjdg.folder / "copy")
    assert [path.name for path in again.folder.glob("*.part")] == ["notes.part"]
    assert "had reached its end" in again.stderr
    assert_same_results(again, result)


def test_the_checkpoint_alone_is_enough(hjdg):
    first = hjdg.run(SHORT, probes=POINTS)
    moved = hjdg.folder / "moved"
    moved.mkdir()
    (first.folder / "checkpoint.h5").rename(moved / "checkpoint.h5")
    shutil.rmtree(first.folder)
    for path in hjdg.folder.glob("case*"):
        path.unlink()
    result = hjdg.resume(moved, "--set", "end_time=0.2")
    assert result.summary["checksum"] == hjdg.run({**SHORT, "end_time": 0.2}).summary["checksum"]
    assert list(result.probes["t"][::2]) == [0.12, 0.16, 0.2]


@pytest.mark.parametrize("name, other_name", [("-ts_dt", "-ts_time_step"),
                                              ("-ts_time_step", "-ts_dt")])
def test_petsc_options_for_stepping_outlast_the_job(hjdg, name, other_name):
    """PETSc 3.25 renamed the option. Both names work with every version."""
    first = hjdg.run(SHORT, name, "0.007", "-ts_monitor")
    assert first.stderr.count("note") == 1 and "DEPRECAT" not in first.stdout  # H is interpreted
    resumed = hjdg.resume(first.folder, "--set", "end_time=0.2")
    whole = hjdg.run({**SHORT, "end_time": 0.2, "time_step": 0.007})
    assert resumed.summary["checksum"] == whole.summary["checksum"]
    assert "TS dt" in first.stdout and "TS dt" not in resumed.stdout
    shorter = hjdg.resume(first.folder, "--set", "end_time=0.24", other_name, "0.001")
    assert shorter.summary["steps"] >= whole.summary["steps"] + 40


def test_checkpoint_does_not_depend_on_the_partition(hjdg):
    def stored(ranks):
        with h5py.File(hjdg.run(SHORT, ranks=ranks).folder / "checkpoint.h5") as file:
            assert file["format"][0] == 2
            return file["phi"][:]

    alone = stored(1)
    assert alone.shape == (6, 72) and np.array_equal(alone, stored(3))


def test_format_1_stays_readable(hjdg):
    """The file holds WAVE at t = 0.1."""
    shutil.copy(Path(__file__).with_name("format-1.h5"), hjdg.folder / "checkpoint.h5")
    resumed = hjdg.resume(".", "--set", "end_time=0.2", ranks=2)
    whole = hjdg.run({**WAVE, "end_time": 0.2})
    assert resumed.summary["error"] == pytest.approx(whole.summary["error"], rel=0.2)
    assert "comes from (an earlier hjdg)" in resumed.stderr


@pytest.mark.parametrize("name", ["format-1-band.h5", "format-2.h5"])
def test_a_pinned_front_goes_on_round_its_obstacle(hjdg, name):
    """The files hold this case at t = 0.3."""
    case = {"mesh": {"box": [0, 1.5, 0, 1], "cells": [24, 16]}, "hamiltonian": "hypot(px, py)",
            "initial": "hypot(x - 0.3, y - 0.5) - 0.15", "narrow_band": True, "end_time": 2,
            "obstacle": "0.2 - hypot(x - 0.8, y - 0.5)", "stop": {"at": [1.3, 0.5]}}
    shutil.copy(Path(__file__).with_name(name), hjdg.folder / "checkpoint.h5")
    resumed = hjdg.resume(".", "--set", "end_time=2", ranks=2).summary["stop"]["time"]
    assert resumed == pytest.approx(hjdg.run(case).summary["stop"]["time"], rel=0.02)


def test_a_resume_with_other_arithmetic_says_so(hjdg):
    folder = hjdg.run(SHORT, env={"HJDG_SIMD": "plain"}).folder

    def notices(end, simd="plain"):
        result = hjdg.resume(folder, f"--set=end_time={end}", ranks=2, env={"HJDG_SIMD": simd})
        return [line for line in result.stderr.splitlines() if "checkpoint comes from" in line]

    assert not notices(0.12)
    with h5py.File(folder / "checkpoint.h5", "r+") as file:
        file["build"][len("hjdg ")] = ord("9")
    notice, = notices(0.14)
    assert "from (hjdg 9." in notice
    if "avx2" in Path("/proc/cpuinfo").read_text().split():
        notice, = notices(0.16, "avx2")
        assert "set plain) and this job" in notice and "set avx2)" in notice


def test_a_short_trial_does_not_hold_back_its_extension(hjdg):
    case = {**WAVE, "hamiltonian": "(1 + t) * px", "end_time": 1e-4}
    resumed = hjdg.resume(hjdg.run(case).folder, "--set", "end_time=0.1").summary
    assert resumed["time"] == 0.1 and resumed["steps"] < 600


def test_the_step_can_be_changed(hjdg):
    folder = hjdg.run(WAVE).folder
    fixed = hjdg.resume(folder, "--set", "end_time=0.3", "--set", "time_step=1e-3").summary
    assert fixed["steps"] > 100
    slower = hjdg.resume(folder, "--set", "end_time=0.4", "--set", "time_step=auto",
                         "--set", "cfl=0.01")
    assert slower.summary["steps"] > fixed["steps"] + 100


def test_settings_that_would_change_the_solution_are_refused(hjdg):
    folder = hjdg.run(SHORT).folder
    for setting in ["degree=3", "mesh.cells=[8, 8]", "hamiltonian=px", "end_time=0.05"]:
        assert setting.split("=")[0] in hjdg.resume(folder, "--set", setting, expect=2).error


def square_mesh(middle):
    return ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
            f"5 {middle} 0.5 0\n$EndNodes\n$Elements\n4\n"
            + "".join(f"{i} 2 0 {i} {i % 4 + 1} 5\n" for i in range(1, 5)) + "$EndElements\n")


def test_changed_or_moved_inputs(hjdg):
    mesh, outline = hjdg.folder / "square.msh", hjdg.folder / "outline.csv"
    mesh.write_text(square_mesh(0.5))
    outline.write_text("x,y\n0,0\n1,0\n0,1\n")
    case = {**WAVE, "mesh": mesh, "fields": {"s": {"polygon": outline}}, "hamiltonian": "s * px"}
    folder = hjdg.run(case).folder
    outline.rename(hjdg.folder / "away.csv")
    assert "--set fields.s.polygon=" in hjdg.resume(folder, expect=2).error
    (hjdg.folder / "away.csv").rename(outline)
    mesh.rename(hjdg.folder / "moved.msh")
    assert "--set mesh=" in hjdg.resume(folder, expect=2).error
    mesh.write_text(square_mesh(0.5000001))
    assert "mesh has changed" in hjdg.resume(folder, ranks=2, expect=2).error
    hjdg.resume(folder, "--set", "mesh=moved.msh", "--set", "end_time=0.2")
    outline.write_text("x,y\n0,0\n1,0\n0,0.9\n")
    assert "values have changed" in hjdg.resume(folder, expect=2).error


def test_inputs_that_move_with_the_results_are_found(hjdg):
    project = hjdg.folder / "project"
    (project / "data").mkdir(parents=True)
    (project / "square.msh").write_text(square_mesh(0.5))
    (project / "data/outline.csv").write_text("x,y\n0,0\n1,0\n0,1\n")
    case = {**WAVE, "mesh": "project/square.msh", "hamiltonian": "s * px", "time_step": 0.03,
            "fields": {"s": {"polygon": "project/data/../data/outline.csv"}}}
    whole = hjdg.run({**case, "end_time": 0.3})
    hjdg.run(case, out="project/results/a")
    for name, end, ranks in [("project 2", 0.2, 2), ("again", 0.3, 1)]:
        project = project.rename(hjdg.folder / name)
        resumed = hjdg.resume(project / "results/a", "--set", f"End-Time={end}", ranks=ranks)
    assert resumed.summary["checksum"] == whole.summary["checksum"]


def test_the_advice_after_a_breakdown_can_be_pasted(hjdg):
    folder = hjdg.run(WAVE, out="it's $HOME").folder
    longer = ["--set", "end_time=3"]
    error = hjdg.resume(folder, *longer, "--set", "time_step=0.2", expect=3).error
    assert shlex.split(error.split("`")[-2]) == ["hjdg", "resume", str(folder)]
    assert hjdg.resume(folder, *longer).summary["time"] == 3


def test_a_file_is_no_result_folder(hjdg):
    path = hjdg.run(WAVE).folder / "checkpoint.h5"
    assert "this is a file" in hjdg.resume(path, expect=2).error
    assert "this is a file" in hjdg.run(WAVE, out=path, expect=2).error


def test_kills_at_random_moments_and_in_mid_write(hjdg):
    moments = random.Random(4)
    job = start_endless(hjdg)
    job.kill()
    for round_ in range(6):
        job.wait(expect=-signal.SIGKILL)
        draft = job.folder / "checkpoint.h5.part"
        draft.unlink(missing_ok=True)
        job = hjdg.start("resume", job.folder, out=job.folder)
        wait_until(draft.exists, pause=0)
        time.sleep(moments.uniform(0, 0.03) if round_ % 2 else 0)
        job.kill()
    job.wait(expect=-signal.SIGKILL)
    assert_resumes_as_if_unbroken(hjdg, job.folder, ranks=2)


def test_one_rank_killed_and_a_second_job_kept_out(hjdg):
    job = start_endless(hjdg, ranks=2)
    ranks = job.ranks()
    for pid in ranks:
        os.kill(pid, signal.SIGSTOP)
    assert "another job" in hjdg.resume(job.folder, expect=2).error
    assert "another job" in hjdg.run(WAVE, "--force", out=job.folder, expect=2).error
    os.kill(ranks[-1], signal.SIGKILL)
    assert job.wait(expect=None).code not in (0, 75)
    with open(job.folder / ".hjdg.lock") as lock:  # mpirun need not wait for the rank that it kills
        fcntl.flock(lock, fcntl.LOCK_EX)
    assert_resumes_as_if_unbroken(hjdg, job.folder)


def test_damaged_checkpoint_points_to_the_previous_one(hjdg):
    folder = hjdg.run({**SHORT, "end_time": 0.08}, probes=POINTS).folder
    hjdg.resume(folder, "--set", "end_time=0.16")
    path = folder / "checkpoint.h5"
    good = path.read_bytes()
    with h5py.File(path) as file:
        offsets = [file[name].id.get_offset() for name in ["phi", "time", "case", "format"]]
    flipped = [good[:at] + bytes([good[at] ^ 4]) + good[at + 1:] for at in [*offsets, 20, 100]]
    for index, content in enumerate([b"", good[:len(good) // 2], good[:-1], *flipped]):
        path.write_bytes(content)
        result = hjdg.resume(folder, ranks=2 if index == 3 else 1, expect=2)
        assert "checkpoint.previous.h5" in result.error and "HDF5-DIAG" not in result.stderr
    path.unlink()
    assert "checkpoint.previous.h5" in hjdg.resume(folder, expect=2).error
    (folder / "checkpoint.previous.h5").rename(path)
    assert_same_results(hjdg.resume(folder, "--set", "end_time=0.12"),
                        hjdg.run({**SHORT, "end_time": 0.12}, probes=POINTS))


@pytest.fixture
def small_disk(hjdg):
    """A file system of 1 MB in a private mount namespace: its path, and the way in."""
    mount = hjdg.folder / "disk"
    mount.mkdir()
    script = 'mount -t tmpfs -o size=1m tmpfs "$0" && echo ready && exec cat'
    with subprocess.Popen(["unshare", "--mount", "sh", "-c", script, mount],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as keeper:
        if not keeper.stdout.readline():
            pytest.skip("cannot mount a private file system")
        yield mount, ["nsenter", f"--target={keeper.pid}", "--mount"]


def test_full_and_read_only_disk(hjdg, small_disk):
    mount, inside = small_disk

    def shell(script):
        return subprocess.run([*inside, "sh", "-c", script, mount], capture_output=True, text=True)

    hjdg.run({**SHORT, "end_time": 0.08}, out=mount, prefix=inside)
    good = shell('cksum < "$0/checkpoint.h5"').stdout
    shell('cat /dev/zero > "$0/ballast"; truncate -s -12K "$0/ballast"')
    for solution, culprit in [("true", "solution_0003.vtu"), ("false", "checkpoint.h5")]:
        message = hjdg.resume(mount, "--set", "end_time=0.2", f"--set=output.solution={solution}",
                              ranks=2, prefix=inside, expect=1).error
        assert culprit in message and "No space" in message and "hjdg resume" in message
    shell('rm "$0/ballast"; mount -o remount,ro "$0"')
    assert "Read-only" in hjdg.resume(mount, ranks=2, prefix=inside, expect=1).error
    assert good and shell('cksum < "$0/checkpoint.h5"').stdout == good
    shell('mount -o remount,rw "$0"')
    hjdg.resume(mount, "--set", "end_time=0.2", prefix=inside)
    whole = hjdg.run({**SHORT, "end_time": 0.2})
    assert whole.summary["checksum"] in shell('cat "$0/summary.json"').stdout


def test_disk_that_fills_in_mid_write(hjdg, small_disk):
    """As on a file system that cannot reserve room ahead."""
    mount, inside = small_disk
    shim = hjdg.folder / "shim.so"
    subprocess.run(["cc", "-shared", "-x", "c", "-", "-o", shim], check=True,
                   input=b"int fallocate(void) { return 0; }")
    for solution, culprit in [(True, "solution_0000.vtu"), (False, "checkpoint.h5")]:
        case = {**WAVE, "refine": 5, "end_time": 1e-4, "output": {"solution": solution}}
        result = hjdg.run(case, "--force", out=mount, ranks=2, prefix=inside,
                          env={"LD_PRELOAD": str(shim)}, expect=1)
        assert f"{culprit}: cannot write" in result.error and "Signal" not in result.stderr
        left = subprocess.check_output([*inside, "ls", mount], text=True)
        assert left.split() == ["case.yaml", "history.csv"]
    history = subprocess.check_output([*inside, "cat", mount / "history.csv"], text=True)
    assert history.splitlines()[-1].startswith("0.0001,")  # the end is not lost with its checkpoint


def test_limit_on_file_size_is_reported(hjdg):
    result = hjdg.run({**WAVE, "refine": 5}, prefix=["prlimit", "--fsize=8000000"], expect=1)
    assert "solution_0000.vtu" in result.error and not list(result.folder.glob("solution*"))
