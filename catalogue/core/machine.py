"""What this machine offers: a folder for our files, and cores."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# More threads or processes than this for each core only take memory and time.
_MAX_TASKS_PER_CORE = 4

_is_on_one_core = False
_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def home_folder() -> Path:
    import platformdirs

    home = os.environ.get("MER_HOME") or platformdirs.user_data_dir("mer-catalogue")
    return Path(home).expanduser().absolute()


def keep_to_one_core() -> None:
    """For a process that works beside others of its kind. From now on it computes on one thread."""
    global _is_on_one_core
    _is_on_one_core = True


def usable_cores() -> int:
    """A container may see all the cores of its host, and have a quota for only a few."""
    if _is_on_one_core:
        return 1
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([seen or 1, *_quotas()])


def limit_parallelism(requested: int | None) -> int:
    """Return how many threads or processes to start. None requests one for each core."""
    cores = usable_cores()
    return cores if requested is None else min(requested, _MAX_TASKS_PER_CORE * cores)


def _quotas() -> Iterator[int]:
    """In whole cores: those of this process's control groups and of the groups above them."""
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().split():
            _, kinds, own = line.split(":", 2)
            if kinds and "cpu" not in kinds.split(","):
                continue
            names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if kinds else ("cpu.max",)
            for group in (Path(own.lstrip("/")), *Path(own.lstrip("/")).parents):
                folder = _GROUPS / ("cpu" if kinds else "") / group
                with suppress(OSError, ValueError):
                    quota, period = (
                        int(w) for n in names for w in (folder / n).read_text().split()
                    )
                    if quota > 0:
                        yield -(-quota // period)
