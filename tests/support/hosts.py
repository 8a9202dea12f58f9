"""Hosts on one machine: Linux namespaces, joined by veth pairs to a switch, with no route out.

A host has its own network, name, processes and local folder. It needs processes of its own because
Ray looks for a driver's node among those that it can see. The switch is a host too, so nothing is
added to the machine's own network. The namespaces have no names that could clash or stay behind:
they last while a pipe from this process is open, and everything in them ends with them.
"""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psutil
import pytest

from tests.support.clocks import TIMEOUT

SUBNET = "192.0.2.0/24"  # Reserved for documentation.
_KINDS = ("--net", "--pid", "--mount", "--uts", "--ipc")
_UNSHARE = ("unshare", *_KINDS, "--fork", "--mount-proc")
# The shell stays as process 1, which collects the orphans.
_BOOT = """
echo "$1" > /proc/sys/kernel/hostname
mount --bind hosts /etc/hosts
mount --bind "$1" local
ip link set lo up
echo ready
cat
exit
"""


class Host:
    def __init__(self, name, folder):
        self.name, self.address = name, None
        # Each host sees its own `disk` at the same path, `local`.
        self.disk, self.local = folder / name, folder / "local"
        self.disk.mkdir()
        self._started = []
        self._keeper = subprocess.Popen(
            [*_UNSHARE, "sh", "-ec", _BOOT, "sh", name],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._keeper.stdout.readline() == b"ready\n"
        [self.init] = psutil.Process(self._keeper.pid).children()
        self.port = f"to{self.init.pid}"  # Of the switch. A host's name may be too long for one.

    def start(self, *command, user=None, folder=None, env=None, **options):
        """The process that is returned passes no signal on. Its one child is the command."""
        enter = ["nsenter", f"--target={self.init.pid}", *_KINDS, f"--wd={folder or self.disk}"]
        if user is not None:
            enter += [f"--setuid={user}", f"--setgid={user}"]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(
            [*enter, *map(str, command)], env=os.environ | (env or {}), text=True, **pipes | options
        )
        self._started.append(process)
        return process

    def ip(self, command):
        """Only the network is entered, so that a process id means what it does here."""
        enter = ["nsenter", f"--target={self.init.pid}", "--net"]
        return subprocess.check_output([*enter, "ip", *command.split()], text=True)

    def processes(self, name):
        """Those whose name starts so."""
        ours, found = _namespace(self.init), []
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error, OSError):
                if process.name().startswith(name) and _namespace(process) == ours:
                    found.append(process)
        return found

    def kill(self):
        """Once process 1 has ended, the kernel sends SIGKILL to all the others."""
        self._keeper.stdin.close()
        for process in (self._keeper, *self._started):
            with contextlib.suppress(BrokenPipeError), process:
                process.wait(TIMEOUT)


class Network:
    def __init__(self, folder, names, stack):
        addresses = {name: SUBNET.replace("0/24", str(i)) for i, name in enumerate(names, 1)}
        lines = [f"{address} {name}\n" for name, address in addresses.items()]
        (folder / "hosts").write_text("".join(["127.0.0.1 localhost\n", *lines]))
        (folder / "local").mkdir()
        self.folder, self.hosts = folder, {}
        for name in ("switch", *names):
            self.hosts[name] = Host(name, folder)
            stack.callback(self.hosts[name].kill)
        self._switch = self.hosts["switch"]
        self._switch.ip("link add name hub up type bridge")
        for name, address in addresses.items():
            host = self.hosts[name]
            host.address = address
            peer = f"peer name eth0 netns {host.init.pid}"
            self._switch.ip(f"link add name {host.port} up master hub type veth {peer}")
            host.ip(f"address add {address}/24 dev eth0")
            host.ip("link set dev eth0 up")

    def cut(self, host):
        """Its packets are lost from now on, and neither end is told."""
        self._switch.ip(f"link set dev {host.port} nomaster")

    def restore(self, host):
        self._switch.ip(f"link set dev {host.port} master hub")


@contextlib.contextmanager
def network(*names):
    """Skips the test where hosts cannot be made."""
    for program in ("ip", "unshare", "nsenter"):
        if shutil.which(program) is None:
            pytest.skip(f"{program} is not installed (Debian's iproute2 and util-linux)")
    trial = "ip link add name hub type bridge; ip link add name one type veth peer name two"
    tried = subprocess.run([*_UNSHARE, "sh", "-ec", trial], capture_output=True, text=True)
    if tried.returncode:
        pytest.skip(f"network namespaces are not allowed here: {tried.stderr.strip()}")
    # pytest's own folders can be too deep for a socket's path.
    with tempfile.TemporaryDirectory(dir="/tmp") as folder, contextlib.ExitStack() as stack:
        yield Network(Path(folder), names, stack)


def _namespace(process):
    return Path(f"/proc/{process.pid}/ns/pid").readlink()
