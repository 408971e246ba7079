"""What recording costs, beside apitrace and RenderDoc."""
import re
from pathlib import Path
from statistics import geometric_mean

from measuring import (BUILD, MAPPINGS, apitrace_prefix, glwitness_prefix, options, row, run,
                       seconds_a_call)
from programs import PROGRAMS, Program, install, launch, window_manager
from shipping import SHIPPING

# Those that go on drawing by themselves.
GAMES = ("glxgears", "neverball", "extremetuxracer", "chromium-bsu", "sdl2")


def calls(folder: Path) -> None:
    """Recording single calls: ns a call, and apitrace's added time and size over ours"""
    ours, theirs = folder / "ours.glw", folder / "theirs.trace"
    prefixes: list[list[object]] = [[], glwitness_prefix(ours), apitrace_prefix(theirs, "egl"),
                                    ["env", "LD_PRELOAD=librenderdoc.so"]]
    row("", "untraced", "glwitness", "apitrace", "RenderDoc", "time", "size")
    for work, count in (("cheap", 1_500_000), ("repeated", 100), ("fresh", 100)):
        plain, recorded, traced, idle = (1e9 * seconds_a_call(prefix, work, count)
                                         for prefix in prefixes)
        row(work, plain, recorded, traced, idle, (traced - plain) / (recorded - plain),
            theirs.stat().st_size / ours.stat().st_size)


def frame_rates(prefix: list[object], frames: int) -> dict[str, float]:
    output = run(*prefix, "glmark2", "-b", f":nframes={frames}:duration=1").output
    found = re.findall(r"^\[(\w+)\] (.*): FPS: \d+ FrameTime: ([\d.]+)", output, re.M)
    return {f"{scene} {re.sub(r'(nframes|duration)=[0-9]+:?', '', given)} {i}": 1000 / float(ms)
            for i, (scene, given, ms) in enumerate(found)}


def scenes(folder: Path) -> None:
    """Recording glmark2 at 800x600: frames a second, and percent of untraced"""
    ours, theirs = folder / "ours.glw", folder / "theirs.trace"
    prefixes: list[list[object]] = [[], glwitness_prefix(ours), apitrace_prefix(theirs, "gl")]
    # In turns, so that a slow spell of the machine's does not fall on one of them.
    rounds = [[frame_rates(prefix, 200) for prefix in prefixes] for _ in range(3)]
    row("", "untraced", "glwitness", "apitrace")
    shares = []
    for scene in rounds[0][0]:
        plain, *traced = (max(rates[way][scene] for rates in rounds) for way in range(3))
        shares.append([100 * rate / plain for rate in traced])
        row(scene.rpartition(" ")[0], plain, *shares[-1])
    row("geometric mean", "", *(geometric_mean(column) for column in zip(*shares)))
    row("apitrace's size over ours", "", theirs.stat().st_size / ours.stat().st_size)


def frame_times(game: Program, prefix: list[object], log: Path) -> list[float]:
    log.write_text("")
    launch(game, [str(word) for word in prefix],
           {"LD_PRELOAD": str(BUILD / "tests/lib/libframe_clock.so"), "FRAME_CLOCK": str(log)})
    return [float(line) for line in log.read_text().split()]


def steady_rate(times: list[float]) -> float:
    times = times[len(times) // 3:]  # once it has started up
    return (len(times) - 1) / (times[-1] - times[0])


def timed_games() -> list[Program]:
    return [program._replace(seconds=6) for program in PROGRAMS if program.name in GAMES]


def programs(folder: Path) -> None:
    """Recording real programs: frames a second, percent of untraced, apitrace's size over ours"""
    ours, theirs = folder / "ours.glw", folder / "theirs.trace"
    games = timed_games()
    install(games)
    prefixes: list[list[object]] = [[], glwitness_prefix(ours), apitrace_prefix(theirs, "gl")]
    row("", "untraced", "glwitness", "apitrace", "size")
    shares = []
    for game in games:
        rates, counts = [0.0] * 3, [0] * 3
        for way, prefix in 2 * list(enumerate(prefixes)):
            times = frame_times(game, prefix, folder / "frames")
            counts[way] = len(times)
            rates[way] = max(rates[way], steady_rate(times))
        shares.append([100 * rates[1] / rates[0], 100 * rates[2] / rates[0],
                       theirs.stat().st_size / counts[2] / (ours.stat().st_size / counts[1])])
        row(game.name, rates[0], *shares[-1])
    row("geometric mean", "", *(geometric_mean(column) for column in zip(*shares)))


def mappings(folder: Path) -> None:
    """Draws beside a persistent mapping of 64 MiB: microseconds a draw, and bytes of trace"""
    trace, count = folder / "ring.glw", 20_000
    prefixes: list[list[object]] = [[], glwitness_prefix(trace)]
    row("", "untraced", "glwitness", "bytes")
    for work in "untouched", "arrays", "indexed":
        row(work, *(1e6 * seconds_a_call(prefix, work, count, MAPPINGS) for prefix in prefixes),
            trace.stat().st_size / count)


def live(folder: Path) -> None:
    """record --validate: ns a cheap call; then frames a second, and percent of untraced"""
    trace = folder / "live.glw"
    prefixes: list[list[object]] = [[], glwitness_prefix(trace),
                                    glwitness_prefix(trace, "--validate"),
                                    glwitness_prefix(trace, "--trap")]
    row("", "untraced", "record", "--validate", "--trap")
    row("cheap", *(1e9 * seconds_a_call(prefix, "cheap", 1_500_000) for prefix in prefixes))
    # Minetest, Firefox and Blender are paced by timers.
    games = [game for game in timed_games() + [SHIPPING["openarena-gl2"], SHIPPING["supertuxkart"]]
             if not options.only or game.name in options.only]
    install(games)
    shares = []
    with window_manager():
        for game in games:
            rounds = [[steady_rate(frame_times(game, prefix, folder / "frames"))
                       for prefix in prefixes[:3]] for _ in range(options.rounds)]
            plain, *traced = (max(column) for column in zip(*rounds))
            shares.append([100 * rate / plain for rate in traced])
            row(game.name, plain, *shares[-1])
    row("geometric mean", "", *(geometric_mean(column) for column in zip(*shares)))
    row("worst", "", *(min(column) for column in zip(*shares)))
