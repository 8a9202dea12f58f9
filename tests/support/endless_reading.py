"""Runs `mer`, whose server never finishes reading an upload that is named "endless".

The first argument is the seconds of a glance. Each such reading leaves its process id in the folder
that the upload's text names, so that no test has to guess how long it takes.
"""

import os
import sys
from pathlib import Path

from catalogue.web import form_input, reader_processes
from tests.support.clocks import TIMEOUT

_read = form_input._read


def read(given, *others):
    if given.name == "endless":
        Path(given.content.decode().strip(), str(os.getpid())).touch()
        while True:
            pass
    return _read(given, *others)


def start(glance_seconds):
    top = Path(__file__).parents[2]
    script = f"import sys; sys.path.insert(0, {str(top)!r}); import {__name__} as m; m.main()"
    return sys.executable, "-c", script, str(glance_seconds)


def main():
    from catalogue.cli.main import main as mer

    reader_processes._GLANCE_SECONDS = float(sys.argv.pop(1))
    reader_processes._READ_SECONDS, form_input._read = TIMEOUT, read
    mer()
