"""Stored lookups through `mer serve` on loopback, alone and while a campaign is writing."""

import asyncio
import contextlib
import itertools
import json
import random
import re
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from statistics import quantiles
from urllib.parse import quote

from campaigns import new_catalogue
from measuring import print_machine

from catalogue import Catalogue, InputError, erdos_renyi
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from jobs import campaign_status

SECONDS, CONNECTIONS, RATE = 10, 16, 500


@contextlib.contextmanager
def running(*arguments: str) -> Iterator[subprocess.Popen[str]]:
    command = [sys.executable, "-m", "catalogue", *arguments]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            process.communicate()


async def load(port: int, graphs: list[str], rate: int | None, seconds: float) -> str:
    """At a fixed rate, latency counts from when a request was due, so a queue cannot hide."""
    numbers, latencies, errors = itertools.count(), [], 0
    began = time.perf_counter()

    async def client() -> None:
        nonlocal errors
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for number in numbers:
            due = began + number / rate if rate else time.perf_counter()
            if due > began + seconds:
                break
            await asyncio.sleep(due - time.perf_counter())
            graph = graphs[number % len(graphs)]
            writer.write(
                f"GET /api/v1/lookup?graph6={quote(graph)} HTTP/1.1\r\nHost: mer\r\n\r\n".encode()
            )
            head = await reader.readuntil(b"\r\n\r\n")
            body = await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
            latencies.append(time.perf_counter() - due)
            fields = json.loads(body)
            errors += not (fields.get("cached") and fields["input"] == graph)
        writer.close()

    await asyncio.gather(*(client() for _ in range(CONNECTIONS)))
    cuts = quantiles(latencies, n=100)
    return (
        f"{len(latencies) / (time.perf_counter() - began):,.0f} a second, "
        f"median {cuts[49] * 1e3:.1f} ms, p99 {cuts[98] * 1e3:.1f} ms, {errors} errors"
    )


def jobs_done() -> int:
    try:
        return campaign_status("writing").done
    except InputError:
        return 0


def main() -> None:
    rng = random.Random(0)
    with Catalogue() as catalogue:
        entries = catalogue.lookup_many(erdos_renyi(16, 0.5, seed=seed) for seed in range(500))
        graphs = [to_graph6(from_graph6(e.input), rng.sample(range(16), 16)) for e in entries]
    with running("serve", "--port", "0") as server:
        port = int(re.search(r"127\.0\.0\.1:(\d+)", server.stderr.readline())[1])
        asyncio.run(load(port, graphs, None, 1))
        for rate in (RATE, None):
            print(f"alone, {rate or 'flat out'}: {asyncio.run(load(port, graphs, rate, SECONDS))}")
        source = ["--random", "er", "--qubits", "14", "--count", "1000000", "--workers", "1"]
        with running("campaign", "run", "writing", *source):
            while jobs_done() < 500:
                time.sleep(1)
            for rate in (RATE, None):
                before, figures = jobs_done(), asyncio.run(load(port, graphs, rate, SECONDS))
                print(f"beside {jobs_done() - before:,} jobs, {rate or 'flat out'}: {figures}")


if __name__ == "__main__":
    print_machine()
    with new_catalogue():
        main()
