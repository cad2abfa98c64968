"""A real SLURM of one node, in a network namespace that has only a loopback interface."""
import os
import shutil
import socket
import subprocess
from pathlib import Path

from program import PROGRAM, wait_until

CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket,cred_expire=10
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ReturnToService=2
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=all Nodes=ALL Default=YES State=UP
"""

# Name lookups for 127.0.0.1 fail unless the machine has some other address too.
NETWORK = "ip link set lo up && ip address add 127.0.0.2/8 dev lo && echo ready && exec cat"

ENDED = ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL", "OUT_OF_MEMORY")


class Unavailable(Exception):
    pass


class Slurm:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.processes = []
        self.inside = []
        self.env = {name: value for name, value in os.environ.items()
                    if not name.startswith(("SLURM", "SBATCH"))}
        self.env.update(SLURM_CONF=str(self.folder / "slurm.conf"), HJDG=str(PROGRAM),
                        HJDG_CC="none", PATH=os.environ["PATH"] + ":/usr/sbin:/sbin")

    def spawn(self, *words, **options):
        self.processes.append(subprocess.Popen([*self.inside, *words], env=self.env,
                                               cwd=self.folder, **options))
        return self.processes[-1]

    def call(self, *words, check=True, env=None):
        done = subprocess.run([*self.inside, *map(str, words)], env={**self.env, **(env or {})},
                              cwd=self.folder, capture_output=True, text=True, timeout=180)
        assert done.returncode == 0 or not check, done.stdout + done.stderr
        return done.stdout.strip()

    def start(self):
        tools = ["munged", "slurmctld", "slurmd", "sbatch", "ip", "unshare", "nsenter"]
        missing = [tool for tool in tools if not shutil.which(tool, path=self.env["PATH"])]
        if missing or os.geteuid() != 0:
            raise Unavailable(f"it needs {', '.join(missing) or 'root'}")
        keeper = self.spawn("unshare", "--net", "sh", "-c", NETWORK, stdin=subprocess.PIPE,
                            stdout=subprocess.PIPE)
        if not keeper.stdout.readline():
            raise Unavailable("it needs a network namespace")
        self.inside = ["nsenter", f"--target={keeper.pid}", "--net"]
        host = socket.gethostname().split(".")[0]
        (self.folder / "slurm.conf").write_text(CONFIGURATION.format(host=host, folder=self.folder))
        (self.folder / "munge.key").write_bytes(os.urandom(128))
        (self.folder / "munge.key").chmod(0o600)
        files = [f"--{name}-file={self.folder}/munge.{name}" for name in ["key", "pid", "seed"]]
        self.spawn("munged", "--foreground", "--force", f"--socket={self.folder}/munge.socket",
                   *files)
        try:
            wait_until((self.folder / "munge.socket").exists, timeout=30)
            self.spawn("slurmctld", "-D")
            self.spawn("slurmd", "-D")
            wait_until(lambda: self.call("sinfo", "-h", "-o", "%T", check=False) == "idle",
                       timeout=60, pause=0.2)
        except TimeoutError:
            raise Unavailable("its daemons did not come up") from None

    def state(self, job):
        return self.call("squeue", "-h", "--states=all", "-j", job, "-o", "%T")

    def wait(self, job, *states):
        """Returns the job's state once it has ended or is in one of `states`. On its way a job
        passes through others than RUNNING, such as STOPPED and SIGNALING."""
        wait_until(lambda: self.state(job) in (*ENDED, *states), pause=0.2)
        return self.state(job)

    def stop(self):
        if len(self.processes) == 4 and all(each.poll() is None for each in self.processes):
            self.call("scancel", "--partition=all", "--signal=KILL", check=False)
        for process in reversed(self.processes):
            process.terminate()
            try:
                process.wait(timeout=10)
            except subprocess.TimeoutExpired:
                process.kill()
