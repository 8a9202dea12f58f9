"""Runs `mer` in a process of its own. It must never end in a traceback."""

import contextlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.clocks import TIMEOUT

AS_A_USER = (sys.executable, "-m", "catalogue")
TOP = Path(__file__).parents[2]


def run_mer(*arguments, stdin=None, start=AS_A_USER, **environment):
    done = subprocess.run(
        [*start, *map(str, arguments)],
        input=stdin or "",
        capture_output=True,
        text=True,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        timeout=TIMEOUT,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


@contextlib.contextmanager
def fork_server(*modules):
    """Yields a quicker way to start `mer`, with a steady clock."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        command = [
            sys.executable,
            "-m",
            "tests.support.fork_server",
            path := f"{folder}/socket",
            *modules,
        ]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, cwd=TOP, **pipes) as server:
            assert server.stdout.readline() == b"ready\n"
            yield sys.executable, "-I", "-S", str(TOP / "tests/support/fork_client.py"), path
