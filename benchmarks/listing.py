"""Time and memory of `mer census --list` and `--sample`, beside counting the same size."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import psutil
from measuring import print_machine

COMMANDS = (
    "12",
    "12 --list",
    "13 --sample 300",
    "13 --list --distance 5",
    "14 --list --distance 6",
)
MER = sys.executable, "-c", "from catalogue.cli.main import main; main()", "census"


def measured(arguments: str) -> tuple[float, int, int]:
    """The seconds, the most megabytes of all its processes, sharing counted once, and the lines."""
    with tempfile.TemporaryFile() as out:
        began, most = time.monotonic(), 0
        run = psutil.Popen([*MER, *arguments.split()], stdout=out, stderr=subprocess.DEVNULL)
        while run.poll() is None:
            with suppress(psutil.Error):
                most = max(most, sum(p.memory_full_info().pss for p in (run, *run.children())))
            time.sleep(0.2)
        if run.returncode:
            sys.exit(f"mer census {arguments} failed")
        out.seek(0)
        return time.monotonic() - began, most >> 20, sum(1 for _ in out)


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as home:
        os.environ["MER_HOME"] = home
        measured("8 --list")  # Compiling is not timed.
        for arguments in sys.argv[1:] or COMMANDS:
            seconds, megabytes, lines = measured(arguments)
            print(
                f"{arguments:<24} {seconds:6.0f} s {megabytes:5} MB {lines:>10,} lines", flush=True
            )


if __name__ == "__main__":
    main()
