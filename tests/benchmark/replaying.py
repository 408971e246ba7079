"""How fast traces are read, replayed and judged."""
from pathlib import Path
from statistics import geometric_mean

from measuring import (CALLS, GLWITNESS, apitrace_prefix, fastest, glwitness_prefix, row, run,
                       seconds_a_call)

# With enough frames that starting up is the lesser part.
SCENES = {
    "build": "build:use-vbo=true:nframes=300",
    "texture with mipmaps": "texture:texture-filter=mipmap:nframes=200",
    "phong shading": "shading:shading=phong:nframes=150",
    "desktop blur": "desktop:blur-radius=5:effect=blur:passes=1:separable=true:windows=4"
                    ":nframes=30",
    "shadow": "shadow:nframes=100",
    "refract": "refract:nframes=15",
    "terrain": "terrain:nframes=5",
}


def cheap_calls(folder: Path) -> None:
    """Replaying cheap calls on llvmpipe: ns a call, apart from starting up"""
    count, ours, theirs = 6_000_000, folder / "ours.glw", folder / "theirs.trace"
    times = []
    for prefix, replay in (
            (glwitness_prefix(ours), [GLWITNESS, "replay", ours, "--driver", "llvmpipe"]),
            (apitrace_prefix(theirs, "egl"), ["eglretrace", "--benchmark", "--headless", theirs])):
        seconds = []
        for calls in 3, count:
            run(*prefix, CALLS, "cheap", calls)
            seconds.append(fastest(*replay))
        times.append(1e9 * (seconds[1] - seconds[0]) / count)
    row("", "glwitness", "apitrace", "ratio")
    row("cheap", *times, times[1] / times[0])


def record_scene(folder: Path, scene: str, program: str = "glmark2") -> Path:
    trace = folder / "scene.glw"
    run(*glwitness_prefix(trace), program, "-s", "640x480", "-b", scene)
    return trace


def replay(trace: Path, driver: str) -> float:
    return fastest(GLWITNESS, "replay", trace, "--driver", driver)


def scenes(folder: Path) -> None:
    """Replaying glmark2 at 640x480: seconds, and each driver's over the reference's"""
    row("", "reference", "softpipe", "llvmpipe", "softpipe", "llvmpipe")
    ratios = []
    for name, scene in SCENES.items():
        trace = record_scene(folder, scene)
        reference, llvmpipe = replay(trace, "reference"), replay(trace, "llvmpipe")
        softpipe = run(GLWITNESS, "replay", trace, "--driver", "softpipe").seconds
        ratios.append([softpipe / reference, llvmpipe / reference])
        row(name, reference, softpipe, llvmpipe, *ratios[-1])
    row("geometric mean", "", "", "", *(geometric_mean(column) for column in zip(*ratios)))


def transfers(_: Path) -> None:
    """Transfers of 4 MiB on the reference: microseconds, and that over memcpy's"""
    times = {work: 1e6 * seconds_a_call([GLWITNESS, "run", "--"], work, 500)
             for work in ("memcpy", "repeated", "swizzle", "clear", "blit", "readback")}
    for work, microseconds in times.items():
        row({"repeated": "upload", "swizzle": "upload from BGRA"}.get(work, work), microseconds,
            microseconds / times["memcpy"])


def diff(folder: Path) -> None:
    """diff on llvmpipe at 640x480: seconds, and that over the two replays together"""
    row("", "reference", "llvmpipe", "diff", "ratio")
    works = [(name, "glmark2", scene) for name, scene in SCENES.items()]
    works += [(f"all of {each}", each, ":nframes=10") for each in ("glmark2", "glmark2-es2")]
    for name, program, scene in works:
        trace = record_scene(folder, scene, program)
        replays = [replay(trace, driver) for driver in ("reference", "llvmpipe")]
        seconds = run(GLWITNESS, "diff", trace, "--driver", "llvmpipe").seconds
        row(name, *replays, seconds, seconds / sum(replays))


def scale(folder: Path) -> None:
    """10 and 100 million cheap calls: seconds and peak MiB of each, and the ratio of the times"""
    trace, counts = folder / "long.glw", (10_000_000, 100_000_000)
    usages = [[run(*glwitness_prefix(trace), CALLS, "cheap", count)] +
              [run(GLWITNESS, command, trace, quiet=True)
               for command in ("info", "dump", "validate")]
              for count in counts]
    for name, short, long in zip(("record", "info", "dump", "validate"), *usages):
        row(name, short.seconds, short.peak_mib, long.seconds, long.peak_mib,
            long.seconds / short.seconds)
