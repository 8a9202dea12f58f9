"""A real `mer serve`, on a free port of loopback."""

import contextlib
import re
import signal
import subprocess

import httpx

from tests.support.clocks import TIMEOUT
from tests.support.command import AS_A_USER


@contextlib.contextmanager
def serving(url, *options, start=AS_A_USER):
    command = [*start, "serve", "--port", "0", "--database", url]
    with subprocess.Popen([*command, *options], stderr=subprocess.PIPE, text=True) as process:
        try:
            line = process.stderr.readline()
            address = re.search(r"http://127\.0\.0\.1:\d+", line)
            assert address, line + process.stderr.read()
            with httpx.Client(base_url=address[0], timeout=TIMEOUT, trust_env=False) as client:
                client.process = process
                yield client
        finally:
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=TIMEOUT)[1]
    assert "Traceback" not in errors, errors


def declared(web, shape):
    """The fields that the API's description gives it, but for those that only some inputs bring."""
    fields = web.get("/openapi.json").json()["components"]["schemas"][shape]["properties"]
    on_chip = {name for name in fields if name.startswith(("chip", "dead_", "placement", "summed"))}
    return fields.keys() - {"vertex_names", "local_cliffords", "logical_operators", *on_chip}
