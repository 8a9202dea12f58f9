"""Stands in for `mer`: hands its arguments and streams to `fork_server.py`, and exits as told."""

import json
import os
import signal
import socket
import sys

if __name__ == "__main__":
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(sys.argv[1])
        socket.send_fds(server, [b"?"], [0, 1, 2])
        request = [["mer", *sys.argv[2:]], os.getcwd(), dict(os.environ)]  # noqa: PTH109
        server.sendall(json.dumps(request).encode() + b"\n")
        status = server.recv(1)
    sys.exit(status[0] if status else 128 + signal.SIGPIPE)
