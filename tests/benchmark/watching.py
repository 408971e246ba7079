"""Runs a command that judges a trace, for its time and for the memory of all its processes."""
import os
import re
import select
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

SECONDS_BETWEEN_LOOKS = 0.1
# Findings, and things that could not be judged, are results too.
VERDICTS = (0, 1, 3)
# Among the fields of /proc/PID/stat that follow the name.
EXIT_SIGNAL = 35


class Cost(NamedTuple):
    seconds: float
    peak_mib: float
    timed_out: bool


def session_kib(leader: int) -> int:
    """A page that the processes share counts once. One that was cloned with no exit signal shares
    all of its parent's memory."""
    total = 0
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if os.getsid(int(process.name)) != leader:
                continue
            fields = (process / "stat").read_text().rpartition(")")[2].split()
            share = re.search(r"^Pss: *(\d+)", (process / "smaps_rollup").read_text(), re.M)
            total += int(share[1]) if share and int(fields[EXIT_SIGNAL]) else 0
    return total


def watch(command: list[str], environment: dict[str, str], timeout: float,
          measures_memory: bool) -> Cost:
    """Ends the benchmark if the command fails."""
    with tempfile.TemporaryFile("w+", errors="replace") as errors:
        start = time.monotonic()
        process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL,
                                   stderr=errors, start_new_session=True)
        ending = os.pidfd_open(process.pid)
        peak_kib, has_ended = 0, False
        try:
            while not has_ended and time.monotonic() - start < timeout:
                peak_kib = max(peak_kib, session_kib(process.pid) if measures_memory else 0)
                has_ended = bool(select.select([ending], [], [], SECONDS_BETWEEN_LOOKS)[0])
            seconds = time.monotonic() - start
        finally:
            os.close(ending)
            os.killpg(process.pid, signal.SIGKILL)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if has_ended and process.returncode not in VERDICTS:
            errors.seek(0)
            sys.exit(f"benchmark: failed: {' '.join(command)}\n{errors.read()}")
    # The kernel knows the peak of the largest process, which a look may miss.
    return Cost(seconds, max(peak_kib, usage.ru_maxrss) / 1024, not has_ended)
