"""Running commands for their time and memory, and printing tables."""
import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

BUILD = Path(__file__).resolve().parents[2] / "build"
GLWITNESS = BUILD / "bin/glwitness"
CALLS = BUILD / "tests/bin/benchmark_calls"
MAPPINGS = BUILD / "tests/bin/benchmark_mappings"
ROUNDS = 3
# What the command line has asked for.
options = argparse.Namespace()


class Usage(NamedTuple):
    output: str
    seconds: float
    peak_mib: float


def run(*command: object, quiet: bool = False) -> Usage:
    """Ends the benchmark if the command fails. With `quiet`, its output is dropped."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.monotonic()
        process = subprocess.Popen([str(word) for word in command], stderr=subprocess.DEVNULL,
                                   stdout=subprocess.DEVNULL if quiet else output)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - start
        if process.returncode:
            sys.exit(f"benchmark: failed: {' '.join(str(word) for word in command)}")
        output.seek(0)
        return Usage(output.read(), seconds, usage.ru_maxrss / 1024)


def fastest(*command: object) -> float:
    return min(run(*command, quiet=True).seconds for _ in range(ROUNDS))


def seconds_a_call(prefix: list[object], work: str, count: int, program: Path = CALLS) -> float:
    """As the program itself measures it, in its best round."""
    return min(float(run(*prefix, program, work, count).output.split()[-1])
               for _ in range(ROUNDS)) / count


def glwitness_prefix(trace: Path, *flags: str) -> list[object]:
    return [GLWITNESS, "record", *flags, "-o", trace, "--"]


def apitrace_prefix(trace: Path, api: str) -> list[object]:
    return ["apitrace", "trace", "--api", api, "-o", trace]


def row(name: str, *cells: float | str) -> None:
    print(f"{name:28.28}", *(f"{cell:>11}" if isinstance(cell, str) else
                             f"{cell:11,.{0 if cell >= 100 else 1 if cell >= 10 else 2}f}"
                             for cell in cells), flush=True)
