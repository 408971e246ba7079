"""Replaying and judging the traces of shipping programs, beside llvmpipe's replay of them."""
import math
import os
import sys
from pathlib import Path
from statistics import geometric_mean

import shipping
from measuring import GLWITNESS, options, row
from watching import Cost, watch

BASELINE = ["replay", "--driver", "llvmpipe"]
WORKS = {"reference": ["replay", "--driver", "reference"], "validate": ["validate"],
         "diff": ["diff", "--driver", "llvmpipe"]}


def find_traces(scratch: Path) -> dict[str, Path]:
    folder = options.traces.resolve() if options.traces else scratch
    folder.mkdir(parents=True, exist_ok=True)
    traces = {name: folder / f"{name}.glw" for name in options.only or shipping.SHIPPING}
    for name, trace in traces.items():
        if not trace.exists() and name not in shipping.SHIPPING:
            sys.exit(f"benchmark: there is no {trace}, and no program of that name")
        if not trace.exists():
            shipping.record(shipping.SHIPPING[name], GLWITNESS, trace)
    return traces


def measure(words: list[str], trace: Path, environment: dict[str, str], rounds: int) -> Cost:
    """The first round warms the caches. Looking at the memory takes time, so only the last does."""
    command = [str(GLWITNESS), *words, str(trace)]
    least = math.inf
    for left in reversed(range(rounds)):
        cost = watch(command, environment, options.timeout, measures_memory=not left)
        least = min(least, cost.seconds)
    return cost._replace(seconds=least)


def cell(value: float, is_lower_bound: bool) -> str:
    digits = max(0, min(2, 2 - math.floor(math.log10(value))))
    return f"{'>' * is_lower_bound}{value:,.{digits}f}"


def print_table(unit: str, results: dict[str, list[Cost]], amounts: dict[str, list[float]]) -> None:
    """What a timeout cut short is a lower bound, and so is all that follows from it."""
    row(unit, "llvmpipe", *WORKS, *WORKS)
    cut = {name: [cost.timed_out for cost in costs] for name, costs in results.items()}
    ratios = {name: [ours / theirs for ours in rest] for name, (theirs, *rest) in amounts.items()}
    for name in results:
        row(name, *map(cell, amounts[name] + ratios[name], cut[name] + cut[name][1:]))
    any_cut = [any(column) for column in zip(*cut.values())][1:]
    columns = list(zip(*ratios.values()))
    for label, summary in (("geometric mean", [geometric_mean(column) for column in columns]),
                           ("worst", [max(column) for column in columns])):
        row(label, *[""] * (1 + len(WORKS)), *map(cell, summary, any_cut))


def programs(folder: Path) -> None:
    """Shipping programs' traces: seconds and peak MiB, and each over llvmpipe's replay"""
    # The caches start empty, and llvmpipe's is warmed before anything is measured.
    environment = {**os.environ, "XDG_CACHE_HOME": str(folder / "cache"),
                   "MESA_SHADER_CACHE_DIR": str(folder / "cache"),
                   "MESA_SHADER_CACHE_DISABLE": "false"}
    results = {}
    for name, trace in find_traces(folder).items():
        print(f"measuring {name}", file=sys.stderr, flush=True)
        if measure(BASELINE, trace, environment, 1).timed_out:
            sys.exit(f"benchmark: llvmpipe did not replay {trace} within the timeout")
        results[name] = [measure(words, trace, environment, options.rounds)
                         for words in (BASELINE, *WORKS.values())]
    print_table("seconds", results,
                {name: [cost.seconds for cost in costs] for name, costs in results.items()})
    print()
    print_table("peak MiB", results,
                {name: [cost.peak_mib for cost in costs] for name, costs in results.items()})
