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


def submit(slurm, hjdg, case, *options):
    return slurm.call("sbatch", "--parsable", "--ntasks=2", f"--output={hjdg.folder}/log", *options,
                      ROOT / "jobs/surface.sbatch", hjdg.write_case(case), hjdg.folder / "out")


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


def test_wall_limit_comes_from_the_job(slurm, hjdg):
    """A limit is at least a minute. After a step of 19 s, two more would not fit in with the
    reserve, so holding the ranks up brings the stop forward."""
    job = submit(slurm, hjdg, {**WAVE, "end_time": 1e6}, "--time=1", "--no-requeue",
                 "--signal=CONT")  # instead of the script's USR1
    log = hjdg.folder / "log"
    wait_until(lambda: log.exists() and " left" in log.read_text())
    slurm.call("scancel", "--signal=STOP", job)
    time.sleep(19)
    slurm.call("scancel", "--signal=CONT", job)
    assert slurm.wait(job) != "TIMEOUT"
    assert "stopped before the wall limit" in log.read_text()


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
