"""The command line: help, options, messages and exit codes."""
import json
import math
import os
import pty
import select
import signal
import subprocess

import pytest

from program import MESHES, PROGRAM, TIMEOUT, WAVE

BROKEN_MPI = {"OMPI_MCA_pml": "none-such"}  # MPI_Init fails with this


def test_help_and_version_answer_without_mpi(hjdg):
    overview = hjdg.command("--help", env=BROKEN_MPI).stdout
    for name in ["run", "resume", "check", "converge", "mesh", "plot"]:
        assert f"\n  {name} " in overview
        assert hjdg.command(name, "--help", env=BROKEN_MPI).stdout.startswith(f"Usage: hjdg {name}")
    assert hjdg.command("--version", env=BROKEN_MPI).stdout.startswith("hjdg 0.")


@pytest.mark.parametrize("words, culprit", [
    ([], "give a command"),
    (["solve"], "solve: no such command"),
    (["run"], "needs a CASE"),
    (["run", "a.yaml", "b.yaml"], "b.yaml"),
    (["a.yaml"], "hjdg run a.yaml"),
    (["run", "a.yaml", "--froce"], "--froce: `hjdg run` has no such option; it takes --out DIR"),
    (["run", "a.yaml", "degree=3"], "--set KEY=VALUE"),
    (["run", "a.yaml", "\u2014force"], "long dash"),
    (["run", "a.yaml", "--out=~/a"], "--out ~/a"),
    (["run", "a.yaml", "--out"], "--out needs a value"),
    (["check", "a.yaml", "--ranks", "2.5"], "--ranks 2.5"),
    (["mesh", "absent.msh"], "absent.msh"),
    (["resume", "absent"], "absent"),
])
def test_faulty_command_line(hjdg, words, culprit):
    assert culprit in hjdg.command(*words, expect=2).error
    assert not list(hjdg.folder.iterdir())


@pytest.mark.parametrize("change, words, culprit", [
    ({}, ["--froce"], "--froce"),
    ({"mesh": "absent.msh"}, [], "absent.msh"),
    ({"mesh": "cut.msh"}, [], "cut.msh"),
    ({"hamiltonian": "px + * py"}, [], "column 6"),
    ({"degre": 3}, [], "degree"),
    ({"boundary": {"inlet": "outflow"}}, [], "inlet"),
    ({}, ["-ts_tpye", "rk"], "-ts_tpye"),
    ({}, ["-ts_type", "none-such"], "none-such"),
    ({}, ["-ts_final_time", "0.05"], "-ts_final_time: hjdg sets this itself"),
])
def test_bad_input_gives_one_message_on_three_ranks(hjdg, change, words, culprit):
    (hjdg.folder / "cut.msh").write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0")
    result = hjdg.run({**WAVE, **change}, *words, ranks=3, expect=2)
    assert culprit in result.error
    assert "PETSC ERROR" not in result.stderr
    assert not result.folder.exists()


def test_breakdown_gives_time_place_and_remedy(hjdg):
    case = {**WAVE, "hamiltonian": "px - phi^2", "initial": "2 + sin(2*pi*x)", "end_time": 1}
    message = hjdg.run(case, ranks=2, expect=3).error
    assert "t = 0.3" in message and "(" in message and ";" in message


@pytest.mark.parametrize("change, remedy", [
    ({"hamiltonian": "-sqrt(1 - px^2)", "initial": "0.999 * abs(x - 0.5)"}, "extend an H"),
    ({"end_time": 1e15}, "end_time is over")])
def test_remedy_suits_the_breakdown(hjdg, change, remedy):
    assert remedy in hjdg.run({**WAVE, **change}, expect=3).error


@pytest.mark.parametrize("degree", [1, 2])
def test_the_remedy_for_an_infinite_speed_works(hjdg, degree):
    case = {**WAVE, "hamiltonian": "sqrt(abs(px))", "initial": "max(0, sin(2*pi*x))",
            "degree": degree}
    rounded = hjdg.run(case, expect=3).error.split(" as in ")[1]
    assert hjdg.run({**case, "hamiltonian": rounded}).summary["finished"]


def test_petsc_options_take_effect(hjdg):
    result = hjdg.run(WAVE, "-ts_type", "rk", "-ts_rk_type", "4", "-log_view", "-ksp_tpye", "cg")
    assert result.summary["time_method"] == "rk 4"
    assert "TSStep" in result.stdout
    assert "never used the option -ksp_tpye" in result.stderr


def test_runs_alone_with_nothing_in_the_environment(hjdg):
    case = hjdg.write_case(WAVE)
    subprocess.run([PROGRAM, "run", case], cwd=hjdg.folder, check=True, timeout=60,
                   env={"PATH": "/nowhere", "HJDG_CACHE": str(hjdg.folder / "cache")})
    assert (hjdg.folder / "results" / case.stem / "summary.json").exists()


def test_launcher_of_another_mpi_is_named(hjdg):
    other = {"PMI_SIZE": "4", "PMI_RANK": "0", "OMPI_MCA_ess_singleton_isolated": "1"}
    assert "4 processes" in hjdg.run(WAVE, env=other, expect=2).error


def test_a_file_cannot_hold_the_result_folder(hjdg):
    (hjdg.folder / "notes").write_text("mine")
    assert "notes: is a file" in hjdg.run(WAVE, out="notes/a", expect=2).error


def test_force_keeps_the_results_if_the_case_cannot_be_stored(hjdg):
    """case.yaml cannot hold a path that is not Unicode."""
    first = hjdg.run(WAVE)
    folder = hjdg.folder / os.fsdecode(b"caf\xe9")
    folder.mkdir()
    (folder / "points.csv").write_text("x,y\n0.5,0.5\n")
    case = hjdg.write_case({**WAVE, "output": {"probes": "points.csv"}})
    hjdg.run(case.rename(folder / case.name), "--force", out=first.folder, expect=2)
    assert first.summary["finished"] and len(first.snapshots) == 2


def test_force_replaces_results_and_nothing_else(hjdg):
    folder = hjdg.run({**WAVE, "output": {"every": 0.02}}, probes=[(0, 0)]).folder
    strangers = {"notes.txt", "solution_best.vtu", "history.csv.old"}
    for name in strangers:
        (folder / name).write_text("mine")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert "--force" in hjdg.run(WAVE, out=folder, expect=2).error
    hjdg.run({**WAVE, "mesh": "absent.msh"}, "--force", out=folder, expect=2)
    assert "is an input" in hjdg.run(folder / "case.yaml", "--force", out=folder, expect=2).error
    assert before == {path.name: path.read_bytes() for path in folder.iterdir()}
    hjdg.run({**WAVE, "output": {"solution": False}}, "--force", out=folder)
    assert {path.name for path in folder.iterdir()} == strangers | {
        "summary.json", "case.yaml", "history.csv", "checkpoint.h5"}


ENDLESS = {**WAVE, "end_time": 1e6}


def read_until(descriptor, part):
    """All that a running job has printed by the time that `part` appears."""
    text = b""
    while part not in text:
        assert select.select([descriptor], [], [], TIMEOUT)[0], text
        more = os.read(descriptor, 1 << 16)
        assert more, text
        text += more
    return text


def test_progress_in_a_log_is_plain_lines(hjdg):
    job = hjdg.start_run(ENDLESS, ranks=2)
    assert b"\033" not in read_until(job.process.stdout.fileno(), b" left\n")
    job.process.send_signal(signal.SIGUSR1)
    job.wait(expect=75)


def test_progress_on_a_terminal_is_one_line(hjdg):
    ours, theirs = pty.openpty()
    hjdg.start_run(ENDLESS, prefix=["sh", "-c", f'exec "$@" > {os.ttyname(theirs)}', "sh"])
    assert read_until(ours, b" left\r\033[K").count(b"\n") == 1


def test_mesh_report(hjdg):
    report = json.loads(hjdg.command("mesh", MESHES / "disk.geo", "--json", ranks=2).stdout)
    sides = report["boundary_edges"]
    assert report["area"] == pytest.approx(sides / 2 * math.sin(2 * math.pi / sides))
    assert report["periodic_edges"] == 0
    assert report["groups"]["rim"]["edges"] == sides
    assert report["groups"]["domain"]["cells"] == report["cells"]
    text = hjdg.command("mesh", MESHES / "disk.geo").stdout
    assert text.split()[:2] == ["cells", str(report["cells"])]


def read_estimate(result, name):
    line, = (line for line in result.stdout.splitlines() if line.startswith(name))
    return float(line.removeprefix(name).replace("about", "").split()[0].rstrip(","))


def test_check_predicts_the_run_and_fills_the_cache(hjdg):
    case = {**WAVE, "refine": 4, "end_time": 0.03, "degree": 1, "output": {"solution": False}}
    cache = {"HJDG_CACHE": str(hjdg.folder / "cache")}
    estimate = hjdg.command("check", hjdg.write_case(case), compiled=True, env=cache)
    kernels = {path: path.stat().st_mtime_ns for path in (hjdg.folder / "cache").iterdir()}
    summary = hjdg.run(case, compiled=True, env=cache).summary
    assert summary["compiled"]
    assert kernels == {path: path.stat().st_mtime_ns for path in (hjdg.folder / "cache").iterdir()}
    assert read_estimate(estimate, "cells") == summary["cells"]
    assert read_estimate(estimate, "steps") == pytest.approx(summary["steps"], rel=0.25)


def test_jobs_that_start_together_share_one_cache(hjdg):
    cache = hjdg.folder / "cache"
    kinds = [{"HJDG_SIMD": "plain"}, {}] * 2  # as on two kinds of processor
    jobs = [hjdg.start_run({**WAVE, "degree": 1}, compiled=True,
                           env={"HJDG_CACHE": str(cache), **kind}) for kind in kinds]
    summaries = [job.wait().summary for job in jobs]
    assert all(summary["compiled"] for summary in summaries)
    assert [each["checksum"] for each in summaries[:2]] == [e["checksum"] for e in summaries[2:]]
    assert summaries[0]["error"] == pytest.approx(summaries[1]["error"], rel=1e-9)


def test_check_sizes_a_run_too_large_for_this_machine(hjdg):
    case = hjdg.write_case({**WAVE, "mesh": {"box": [0, 1, 0, 1], "cells": [3001, 3000]},
                            "refine": 2})
    estimate = hjdg.command("check", case, "--ranks", 1000)
    assert read_estimate(estimate, "cells") == 3001 * 3000 * 2 * 16
    assert 100 < read_estimate(estimate, "memory per rank") < 400


def test_runs_that_cannot_fit_are_refused(hjdg):
    message = hjdg.run({**WAVE, "refine": 12}, ranks=2, expect=2).error
    assert "--with-64-bit-indices" in message or "too many for 2 ranks" in message  # if it has them
    large = {**WAVE, "refine": 8}
    message = hjdg.run(large, env={"SLURM_MEM_PER_NODE": "500"}, expect=1).error
    assert "the SLURM job allows 0.524 GB" in message
    assert "ulimit" in hjdg.run(large, prefix=["prlimit", "--as=1500000000"], expect=1).error
