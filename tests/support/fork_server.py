"""Runs `mer` commands in forks of one process, since imports take most of a short command.

`python -m tests.support.fork_server SOCKET [MODULE...]` serves until its input ends, with those
modules loaded too. `fork_client.py` is the caller.
"""

import gc
import importlib
import json
import os
import select
import signal
import socket
import sys
import traceback

import catalogue
from catalogue.cli.main import main
from tests.support import clocks

PRELOADED = (
    *(
        "catalogue.cli.terminal.render",
        "catalogue.service.exchange.importing",
        "catalogue.storage.snapshot",
    ),
    *("catalogue.service.api", "catalogue.proof.search", "jobs.api", "alembic.command", "stim"),
    *("sqlalchemy.dialects.postgresql.psycopg", "catalogue.synthesis.fusion.plot", "optgraphstate"),
    *("catalogue.render.drawing.pictures", "catalogue.service.exchange.auditing"),
)


def serve(path, *modules):
    for name in (*PRELOADED, *modules):
        importlib.import_module(name)
    clocks.make_steady(setattr)
    # These load the usual kernels from their cache.
    catalogue.solve(catalogue.erdos_renyi(12, 0.5))
    catalogue.solve(large := catalogue.erdos_renyi(17, 0.5), method="search")
    catalogue.equivalent(large, catalogue.erdos_renyi(17, 0.4))
    gc.freeze()
    gc.set_threshold(20_000)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(path)
    listener.listen()
    print("ready", flush=True)
    while sys.stdin not in select.select([sys.stdin, listener], [], [])[0]:
        with listener.accept()[0] as caller:
            if os.fork() == 0:
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                caller.sendall(bytes([_run(caller)]))
                os._exit(0)


def _run(caller):
    for number, stream in enumerate(socket.recv_fds(caller, 1, 3)[1]):
        os.dup2(stream, number)
        os.close(stream)
    sys.argv, folder, variables = json.loads(caller.makefile().readline())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    try:
        main()
    except SystemExit as ending:
        return ending.code or 0
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


if __name__ == "__main__":
    serve(*sys.argv[1:])
