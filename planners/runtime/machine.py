"""What the operating system really lets this process use: a batch system or a container may allow less than
the machine has."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_OWN_PROCESS = Path("/proc/self")
ADDRESS_SPACE_A_THREAD = 96 * 2**20  # its stack, and the heap that the C library reserves for it
_NO_LIMIT = 2**62  # version 1 of control groups writes "none" as a huge number
# For each version of control groups: the files of its limits, of its usage, and the keys of its file cache.
_MEMORY_FILES = (
    (("memory.max", "memory.high"), "memory.current", ("active_file", "inactive_file")),
    (("memory.limit_in_bytes",), "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")),
)


def free_resident_memory() -> int:
    """Bytes that can still be filled, on the machine and in each control group around this process."""
    import psutil

    return max(0, min([int(psutil.virtual_memory().available), *_room_in_groups()]))


def free_address_space() -> float:
    """Bytes that can still be reserved, used or not, under `ulimit -v` and `ulimit -d`; infinite without."""
    import resource

    import psutil

    room = math.inf
    for kind, usage in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            room = min(room, limit - getattr(psutil.Process().memory_info(), usage, 0))
    return max(0, room)


def resident_memory() -> int:
    """Bytes that this process holds now."""
    import psutil

    return int(psutil.Process().memory_info().rss)


def usable_cores() -> int:
    """The cores that this process may keep busy. It may size a pool of threads, but never the work."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *_quotas_in_groups()])


def usable_threads() -> int:
    """One for each core, but no more than a quarter of the free address space can hold."""
    return max(1, int(min(usable_cores(), free_address_space() / 4 / ADDRESS_SPACE_A_THREAD)))


def _room_in_groups() -> Iterator[int]:
    for group in _groups(_OWN_PROCESS, "memory"):
        for limit_files, usage_file, cache_keys in _MEMORY_FILES:
            limits = [limit for name in limit_files for limit in _numbers(group / name) if limit < _NO_LIMIT]
            if limits:
                # Cached files count as used, but the kernel gives them up before it kills anything.
                counts = (line.partition(" ") for line in _text(group / "memory.stat").splitlines())
                cached = sum(int(count) for key, _, count in counts if key in cache_keys)
                yield min(limits) - max(0, sum(_numbers(group / usage_file)) - cached)


def _quotas_in_groups() -> Iterator[int]:
    for group in _groups(_OWN_PROCESS, "cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            match [number for name in names for number in _numbers(group / name)]:
                case [quota, period] if quota and period:
                    yield math.ceil(quota / period)


@cache
def _groups(process: Path, controller: str) -> tuple[Path, ...]:
    """The folders of the process's control group and of those above it, whose limits bind it too."""
    own_group = {}
    for line in _text(process / "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own_group["cgroup" if controllers else "cgroup2"] = Path(path)
    folders = []
    for line in _text(process / "mountinfo").splitlines():
        mount, _, system = (part.split() for part in line.partition(" - "))
        if not system or system[0] not in own_group:
            continue
        if system[0] == "cgroup2" or controller in system[-1].split(","):
            own, root, top = own_group[system[0]], mount[3], Path(mount[4].replace("\\040", " "))
            # A container mounts its own group as the top, and may still name it by the host's path.
            inside = own.relative_to(root) if own.is_relative_to(root) else Path()
            folders += [top / folder for folder in (inside, *inside.parents)]
    return tuple(folders)


def _numbers(path: Path) -> list[int]:
    """Leaves out "max" and -1, which stand for no limit."""
    return [int(word) for word in _text(path).split() if word.isdecimal()]


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(errors="surrogateescape")
    return ""
