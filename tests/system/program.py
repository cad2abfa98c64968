"""Runs hjdg as a user would, and reads what it leaves. The fixture `hjdg` is a Program.

    result = hjdg.run({**WAVE, "degree": 3}, ranks=2, probes=[(0.5, 0.5)])
    result.summary["error"]["l1"], result.probes["phi"], result.history["t"]
    hjdg.run({**WAVE, "degree": 9}, expect=2).error

Runs are interpreted, which saves a tiny one the compiler's seconds; pass compiled=True otherwise.
"""
import json
import os
import signal
import subprocess
import tempfile
import time
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml

ROOT = Path(__file__).resolve().parents[2]
MESHES = ROOT / "meshes"
PROGRAM = Path(os.environ.get("HJDG", ROOT / "build" / "hjdg")).resolve()
TIMEOUT = int(os.environ.get("HJDG_TEST_TIMEOUT", 120))  # seconds for one command
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none", "-n"]
# Where Open MPI keeps its session folder. Jobs that share one remove it under each other.
MPI_FOLDER = "OMPI_MCA_orte_tmpdir_base"

# A small smooth case with an exact solution, for tests that are not about the numerics.
WAVE = {
    "mesh": {"box": [0, 1, 0, 1], "cells": [6, 6], "periodic": ["x", "y"]},
    "hamiltonian": "px + py/2",
    "initial": "sin(2*pi*x) * cos(2*pi*y)",
    "exact": "sin(2*pi*(x - t)) * cos(2*pi*(y - t/2))",
    "end_time": 0.1,
}


def read_table(path):
    """A CSV file as an array whose columns go by name."""
    return np.genfromtxt(path, delimiter=",", names=True, ndmin=1)


def published_case(name):
    return yaml.safe_load((ROOT / "jobs" / "published" / f"{name}.yaml").read_text())


def wait_until(condition, timeout=TIMEOUT, pause=0.005):
    deadline = time.monotonic() + timeout
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(condition)
        time.sleep(pause)


@dataclass
class Result:
    code: int
    stdout: str
    stderr: str
    folder: Path

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def probes(self):
        return read_table(self.folder / "probes.csv")

    @property
    def last_probes(self):
        """The rows of the last output time."""
        table = self.probes
        return table[table["t"] == table["t"][-1]]

    @property
    def history(self):
        return read_table(self.folder / "history.csv")

    @property
    def snapshots(self):
        """The time and the path of each file that solution.pvd lists."""
        entries = ElementTree.parse(self.folder / "solution.pvd").iter("DataSet")
        return [(float(each.get("timestep")), self.folder / each.get("file")) for each in entries]

    @property
    def error(self):
        """The error message, which must stand exactly once."""
        assert self.stderr.count("hjdg: error: ") == 1, self.stderr
        return self.stderr.split("hjdg: error: ")[1].split("\n-----")[0].strip()


class Job:
    """A command that has been started."""

    def __init__(self, words, folder, **options):
        self.folder = folder
        self.process = subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            text=True, errors="replace", start_new_session=True, **options)

    def ranks(self):
        """The process ids of the ranks under mpirun."""
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return sorted(int(pid) for task in tasks for pid in task.read_text().split())

    def kill(self):
        if self.process.poll() is None:
            for pid in [*self.ranks(), self.process.pid]:
                try:
                    os.kill(pid, signal.SIGKILL)
                except ProcessLookupError:
                    pass

    def wait(self, expect=0, timeout=TIMEOUT):
        """Asserts the exit code, unless `expect` is None."""
        try:
            stdout, stderr = self.process.communicate(timeout=timeout)
        finally:
            self.kill()
        assert expect in (None, self.process.returncode), (self.process.returncode, stderr)
        return Result(self.process.returncode, stdout, stderr, self.folder)


class Program:
    """Works in one folder, and gives each run a new result folder unless told `out`."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self.jobs = []

    def start(self, *words, ranks=1, compiled=False, env=None, prefix=(), out=None, **options):
        words = [*prefix, *([*MPIRUN, ranks] if ranks > 1 else []), PROGRAM, *words]
        variables = {**os.environ, **({} if compiled else {"HJDG_CC": "none"}), **(env or {})}
        if ranks > 1:
            variables[MPI_FOLDER] = tempfile.mkdtemp(dir=os.environ.get(MPI_FOLDER))
        self.jobs.append(Job([str(word) for word in words], out and self.folder / out,
                             cwd=self.folder, env=variables, **options))
        return self.jobs[-1]

    def command(self, *words, expect=0, timeout=TIMEOUT, **options):
        return self.start(*words, **options).wait(expect, timeout)

    def write_case(self, case, probes=None):
        """Takes a dict, in which paths may be Path objects, or the path of a case file."""
        if not isinstance(case, dict):
            return case
        path = self.folder / f"case{len(self.jobs)}.yaml"
        case = json.loads(json.dumps(case, default=str))
        if probes is not None:
            points = path.with_suffix(".csv")
            np.savetxt(points, probes, fmt="%.17g", delimiter=",", header="x,y", comments="")
            case.setdefault("output", {})["probes"] = points.name
        path.write_text(yaml.safe_dump(case, sort_keys=False, allow_unicode=True))
        return path

    def start_run(self, case, *words, probes=None, out=None, **options):
        out = out or f"out{len(self.jobs)}"
        path = self.write_case(case, probes)
        return self.start("run", path, "--out", out, *words, out=out, **options)

    def run(self, case, *words, expect=0, timeout=TIMEOUT, **options):
        return self.start_run(case, *words, **options).wait(expect, timeout)

    def final_phi(self, case, points, **options):
        return self.run(case, probes=points, **options).last_probes["phi"]

    def resume(self, folder, *words, **options):
        return self.command("resume", folder, *words, out=folder, **options)

    def stop_all(self):
        for job in self.jobs:
            job.kill()
