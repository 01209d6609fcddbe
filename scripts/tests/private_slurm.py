"""A one-node Slurm of a test's own, which listens on the loopback interface only."""

import getpass
import ipaddress
import os
import socket
import subprocess
import time
from pathlib import Path

from support import run

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmUser={user}
SlurmdUser={user}
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
KillWait=2
NodeName=node NodeHostname={host} NodeAddr={address} CPUs=4
PartitionName=test Nodes=node Default=YES State=UP
"""


def wait_until(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.2)


def free_ports(address):
    with socket.create_server((address, 0)) as first, socket.create_server((address, 0)) as second:
        return [first.getsockname()[1], second.getsockname()[1]]


class PrivateSlurm:
    def __init__(self, folder):
        self.folder = folder
        self.daemons = []
        # The daemons bind to what the host's name resolves to, and they ask for no password.
        self.address = socket.gethostbyname(socket.gethostname())
        if not ipaddress.ip_address(self.address).is_loopback:
            raise RuntimeError(f"this host's name resolves to {self.address}, not to the loopback "
                               "interface; refusing to start a Slurm without authentication")
        self.ports = free_ports(self.address)
        self.environment = {name: value for name, value in os.environ.items()
                            if not name.startswith(("SLURM", "SBATCH", "SQUEUE", "SCANCEL"))}
        self.environment["SLURM_CONF"] = str(folder / "slurm.conf")

    def start(self):
        for name in ("state", "spool"):
            (self.folder / name).mkdir()
        (self.folder / "slurm.conf").write_text(CONFIGURATION.format(
            host=socket.gethostname().split(".")[0], address=self.address, ports=self.ports,
            user=getpass.getuser(), folder=self.folder))
        for command in (["/usr/sbin/slurmctld", "-D"], ["/usr/sbin/slurmd", "-D", "-N", "node"]):
            with open(self.folder / "daemons.log", "a") as log:
                self.daemons.append(subprocess.Popen(
                    command, env=self.environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                    start_new_session=True))  # Ctrl-C must not end them before their jobs
        wait_until(self.is_ready, "the node")

    def is_ready(self):
        if any(daemon.poll() is not None for daemon in self.daemons):
            raise RuntimeError((self.folder / "daemons.log").read_text())
        return self.ask("sinfo", "--noheader", "--format=%T") == "idle"

    def ask(self, *command):
        return run(*command, env=self.environment).stdout.strip()

    def listening_addresses(self):
        rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
        places = [row[1].split(":") for row in rows if row[3] == "0A"]
        return [socket.inet_ntoa(bytes.fromhex(address)[::-1]) for address, port in places
                if int(port, 16) in self.ports]

    def stop(self):
        try:
            if self.daemons and all(daemon.poll() is None for daemon in self.daemons):
                self.ask("scancel", "--partition=test")
                wait_until(lambda: not self.ask("squeue", "--noheader"), "the queue to empty")
        finally:
            for daemon in self.daemons:
                daemon.terminate()
            for daemon in self.daemons:
                daemon.wait()
