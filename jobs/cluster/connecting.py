"""Starts a local Ray that keeps to loopback, or joins a cluster.

Left to its defaults, Ray binds the machine's outside address, asks cloud metadata addresses which
cloud it is on, and reports usage. It skips the question if `~/ray_bootstrap_config.yaml` holds a
mapping, so its processes get a home folder of ours.
"""

import contextlib
import functools
import importlib.util
import logging
import os
import re
import secrets
import site
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import psutil

from catalogue.core.machine import home_folder
from jobs.errors import CampaignError

QUIET = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}
# Read when Ray is imported. Despite its name, it keeps Ray on loopback on any system.
LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}

# The latest Python for which Ray has a build. `pyproject.toml` has the same limit.
_RAY_PYTHON = (3, 14)
_CONNECT_SECONDS = 10
_OBJECT_STORE_BYTES = 200 << 20
_OPTIONS: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}


def check_ray_installed() -> None:
    """Raise `CampaignError` if Ray is missing, and name the Python version that it needs."""
    if "ray" in sys.modules or importlib.util.find_spec("ray") is not None:
        return
    current, required = ("{}.{}".format(*version) for version in (sys.version_info, _RAY_PYTHON))
    if sys.version_info[:2] > _RAY_PYTHON:
        raise CampaignError(
            f"campaigns and clusters need Python {required}, since Ray has no build for Python "
            f"{current}. Install mer-catalogue under Python {required} to run them"
        )
    raise CampaignError("Ray is not installed. Install mer-catalogue again, with its dependencies")


@contextlib.contextmanager
def connected(address: str | None, cpus: int) -> Iterator[int]:
    """Yields Ray's number of CPUs. A Ray that the program has started is used as it is."""
    check_ray_installed()
    with contextlib.ExitStack() as stack:
        if not _is_initialized():
            try:
                if address is None:
                    _start_local(cpus, stack)
                else:
                    _join(address, stack)
            except CampaignError:
                raise
            except Exception as error:  # Ray raises many kinds, with no common base.
                where = "start a local Ray" if address is None else f"join Ray at {address}"
                raise CampaignError(f"cannot {where}: {error}") from error
        yield int(sys.modules["ray"].cluster_resources().get("CPU", 0))


def starts_local_ray(address: str | None) -> bool:
    """Return whether `connected` would start a Ray on this machine for `address`."""
    return address is None and not _is_initialized()


def _is_initialized() -> bool:
    return "ray" in sys.modules and sys.modules["ray"].is_initialized()


def private_home(folder: Path) -> dict[str, str]:
    """An environment in which a head node contacts nothing, and workers find the user's files."""
    (folder / "ray_bootstrap_config.yaml").write_text("{}\n")
    home = Path("~").expanduser()
    kept = {"XDG_CACHE_HOME": str(home / ".cache"), "PYTHONUSERBASE": site.getuserbase()}
    if os.access(licence := home / "mosek" / "mosek.lic", os.R_OK):
        kept["MOSEKLM_LICENSE_FILE"] = str(licence)
    kept = {name: os.environ.get(name, value) for name, value in kept.items()}
    kept["MER_HOME"] = str(home_folder())  # The table of gates has to outlast this folder.
    return QUIET | LOOPBACK | kept | {"HOME": str(folder)}


def has_live_node() -> bool:
    return any(node["Alive"] for node in sys.modules["ray"].nodes())


def _start_local(cpus: int, stack: contextlib.ExitStack) -> None:
    # Not under TMPDIR, which can be too deep for Ray's sockets.
    scratch = tempfile.TemporaryDirectory(prefix="mer-", dir="/tmp", ignore_cleanup_errors=True)
    folder = Path(stack.enter_context(scratch))
    script = Path(__file__).with_name("cleanup.py")
    cleanup = [sys.executable, "-P", str(script), str(os.getpid()), str(folder)]
    stack.enter_context(
        subprocess.Popen(
            cleanup, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
        )
    )
    (folder / ".ray").mkdir(mode=0o700)
    (folder / ".ray" / "auth_token").touch(mode=0o600)
    (folder / ".ray" / "auth_token").write_text(_token())
    with _environment(private_home(folder)):
        import ray

        if ray._private.ray_constants.ENABLE_RAY_CLUSTER:
            raise CampaignError(
                "Ray was imported before the campaign could keep it on loopback. Import it later, "
                "set RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER=0, or call ray.init yourself"
            )
        stack.callback(ray.shutdown)
        ray.init(
            address="local",
            num_cpus=cpus,
            num_gpus=0,
            include_dashboard=False,
            object_store_memory=_OBJECT_STORE_BYTES,
            _temp_dir=str(folder),
            **_OPTIONS,
        )


@functools.cache
def _token() -> str:
    """One for the process, since Ray reads its token only once: the user's, or else a new one."""
    try:
        return Path("~/.ray/auth_token").expanduser().read_text()
    except OSError:
        return secrets.token_hex(32)


def _join(address: str, stack: contextlib.ExitStack) -> None:
    if address.strip() in ("", "local"):  # Ray would start a cluster, with its own defaults.
        raise CampaignError("an address is HOST:PORT or auto; leave it out for a local Ray")
    if address != "auto" and "://" not in address:
        # Ray itself would keep trying for many minutes, deaf to Ctrl-C.
        host, _, port = address.rpartition(":")
        if not (host and port.isdecimal() and int(port) < 65536):
            raise CampaignError(f"an address is HOST:PORT or auto, not {address!r}")
        socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
        if not _may_be_a_node():
            raise _not_a_node(address)
    is_loopback = address.startswith(("127.", "localhost", "[::1]"))
    with _environment(QUIET | (LOOPBACK if is_loopback else {})):
        import ray

        stack.callback(ray.shutdown)
        try:
            ray.init(address=address, **_OPTIONS)
        except ConnectionError as error:
            if "No node info found" in str(error.__cause__):
                raise _not_a_node(address) from error
            raise


def _may_be_a_node() -> bool:
    """Whether any node runs here, or is starting. Ray itself looks for ours for a whole minute."""
    commands = (" ".join(p.info["cmdline"] or ()) for p in psutil.process_iter(["cmdline"]))
    return any(re.search(r"\braylet\b|\bray\b.* start\b", command) for command in commands)


def _not_a_node(address: str) -> CampaignError:
    return CampaignError(
        f"this machine is not a node of the Ray cluster at {address}, and the driver has to run "
        f"on one. Start it there, or first run `ray start --address={address} --num-cpus=0` here"
    )


@contextlib.contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
