"""The scripts in jobs/ on a real SLURM."""
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from program import ROOT, WAVE, Result, read_table, wait_until
from slurm import Slurm, Unavailable


@pytest.fixture(scope="module")
def slurm():
    with tempfile.TemporaryDirectory() as folder:  # the path of a socket must be short
        cluster = Slurm(folder)
        try:
            cluster.start()
            yield cluster
        except Unavailable as reason:
            pytest.skip(f"SLURM cannot start: {reason}")
        finally:
            cluster.stop()


def submit(slurm, hjdg, case, *options, out="out", env=None):
    return slurm.call("sbatch", "--parsable", "--ntasks=2", f"--output={hjdg.folder}/log", *options,
                      ROOT / "jobs/surface.sbatch", hjdg.write_case(case), hjdg.folder / out,
                      env=env)


def signal_surely(slurm, job, folder):
    """scancel returns before the signal arrives. In a stopped process it can be seen waiting."""
    lock = folder / ".hjdg.lock"
    wait_until(lambda: lock.exists() and " on " in lock.read_text())
    pid = int(lock.read_text().split()[1])

    def status(key):
        return Path(f"/proc/{pid}/status").read_text().split(f"{key}:")[1].split()[0]

    os.kill(pid, signal.SIGSTOP)
    wait_until(lambda: status("State") == "T")
    slurm.call("scancel", "--signal=USR1", job)
    wait_until(lambda: int(status("ShdPnd"), 16) >> (signal.SIGUSR1 - 1) & 1)
    os.kill(pid, signal.SIGCONT)


def test_signalled_job_requeues_itself_and_finishes(slurm, hjdg):
    case = {**WAVE, "end_time": 1, "output": {"every": 0.2}}
    result = Result(0, "", "", hjdg.folder / "out")
    pipe = hjdg.folder / "points.csv"  # holds the job up, so that it cannot finish unsignalled
    os.mkfifo(pipe)
    job = submit(slurm, hjdg, {**case, "output": {**case["output"], "probes": pipe}})
    signal_surely(slurm, job, result.folder)
    subprocess.run(["tee", pipe], input=b"0.5,0.5\n", stdout=subprocess.DEVNULL, timeout=60)
    assert slurm.wait(job, "PENDING") == "PENDING"
    assert "stopped on request" in (hjdg.folder / "log").read_text()
    time.sleep(2)  # slurmd refuses a job that comes back within the second in which it was ended
    slurm.call("scontrol", "update", f"JobId={job}", "StartTime=now")
    whole = hjdg.run(case, probes=[(0.5, 0.5)])
    assert slurm.wait(job) == "COMPLETED", (hjdg.folder / "log").read_text()
    assert result.summary["ranks"] == 2
    assert result.summary["checksum"] == whole.summary["checksum"]
    for name in ["history.csv", "probes.csv"]:
        assert (result.folder / name).read_text() == (whole.folder / name).read_text()


def test_a_task_of_an_array_stops_in_time_and_requeues_only_itself(slurm, hjdg):
    """The last task has the id of the whole array. Its limit, the shortest possible, is a minute.
    After a step of 19 s two more would not fit, so holding it up brings the stop forward."""
    job = submit(slurm, hjdg, {**WAVE, "end_time": 1e6}, "--array=1-2", "--ntasks=1", "--time=1",
                 f"--output={hjdg.folder}/log%a", "--hold", "--signal=CONT",  # instead of USR1
                 out="out%a", env={"SQUEUE_USERS": "nobody"})
    first, last = f"{job}_1", f"{job}_2"
    logs = [hjdg.folder / f"log{task}" for task in (1, 2)]
    try:
        slurm.call("scontrol", "update", f"JobId={first}", "TimeLimit=9")
        assert slurm.call("squeue", "-h", "-j", last, "-o", "%A") == job
        slurm.call("scontrol", "release", job)
        wait_until(lambda: all(log.exists() and " left" in log.read_text() for log in logs))
        slurm.call("scancel", "--signal=STOP", last)
        time.sleep(19)
        slurm.call("scancel", "--signal=CONT", last)
        assert slurm.wait(last, "PENDING") == "PENDING"
        assert "stopped before the wall limit" in logs[1].read_text()
        assert "Restarts=0" in slurm.call("scontrol", "show", "job", first)
    finally:
        slurm.call("scancel", "--signal=KILL", job, check=False)


def test_the_user_chooses_how_mpi_starts(slurm, hjdg):
    job = submit(slurm, hjdg, WAVE, env={"SLURM_MPI_TYPE": "none-such"})
    assert slurm.wait(job) == "FAILED" and "none-such" in (hjdg.folder / "log").read_text()


def test_plain_srun_gets_a_hint(slurm, hjdg):
    script = f"srun --mpi=none -n 2 $HJDG check {hjdg.write_case(WAVE)} 2>&1"
    assert "use `srun --mpi=pmix`" in slurm.call("sh", "-c", script, check=False)


@pytest.mark.parametrize("kind", ["strong", "weak"])
def test_scaling_study(slurm, tmp_path, kind):
    slurm.call(ROOT / "benchmarks/scaling.py", kind, "--slurm", "--ranks", 1, 2, "--cells", 500,
               "--steps", 3, "--repeats", 1, env={"HJDG_RESULTS": str(tmp_path)})
    table = read_table(tmp_path / f"{kind}-scaling.csv")
    assert list(table["ranks"]) == [1, 2] and table["efficiency"][0] == 1
    growth = table["cells"][1] / table["cells"][0]
    assert growth == pytest.approx(2 if kind == "weak" else 1, rel=0.15)
    assert (tmp_path / f"{kind}-scaling.png").read_bytes().startswith(b"\x89PNG")
