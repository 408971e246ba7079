"""How soon `view` answers in headless Chromium, and how much memory it takes."""
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import shipping
from browser import Browser, Server
from measuring import CALLS, GLWITNESS, glwitness_prefix, row, run


@contextmanager
def viewing(trace: Path, folder: Path) -> Iterator[tuple[Server, Browser]]:
    server, browser = Server(GLWITNESS, trace, "--no-browser"), Browser(folder / "profile")
    try:
        browser.resize(1440, 900)
        while not server.json("status")["listed"]:
            time.sleep(0.1)
        yield server, browser
    finally:
        browser.close()
        server.stop()


def record_race(folder: Path) -> Path:
    shipping.record(shipping.supertuxkart("512x384"), GLWITNESS, folder / "race.glw")
    return folder / "race.glw"


def seconds_until_idle(browser: Browser, action: Callable[[], object]) -> float:
    start = time.monotonic()
    action()
    browser.wait("document.body?.ariaBusy === 'false'")
    seconds = time.monotonic() - start
    failures = browser.texts("#call .error, .panel .error")
    assert not failures, failures
    return seconds


def summary(name: str, seconds: list[float]) -> None:
    row(name, str(len(seconds)), median(seconds), max(seconds))


def stepping(folder: Path) -> None:
    """view, in the busiest frame of a SuperTuxKart race or of $VIEW_TRACE: seconds to answer"""
    trace = Path(os.environ.get("VIEW_TRACE") or record_race(folder))
    with viewing(trace, folder) as (server, browser):
        frames = [server.json("outline", frame=frame)
                  for frame in range(server.json("status")["frames"])]
        frame = max(frames, key=lambda outline: len(outline["rows"]))
        steps = sum(each["kind"] not in ("push", "pop") for each in frame["rows"]) - 1
        start = time.monotonic()
        server.json("open", call=frame["last"])
        row("", "count", "median", "worst")
        summary(f"open frame {frame['frame']}", [time.monotonic() - start])

        # The page is loaded anew for each direction, or it would have the pictures already.
        for name, key in ("step backwards", "k"), ("step forwards", "j"):
            place = browser.value("location.hash") or f"#call={frame['last']}"
            seconds_until_idle(browser, lambda: browser.open(server.url + place))
            summary(name, [seconds_until_idle(browser, lambda: browser.press(key))
                           for _ in range(steps)])

        def histories(call: int) -> list[float]:
            seconds_until_idle(browser, lambda: browser.open(f"{server.url}#call={call}"))
            return [seconds_until_idle(browser, lambda: browser.click("#reference canvas", x, y))
                    for x in (-0.25, 0, 0.25) for y in (-0.25, 0, 0.25)]

        passes: list[list[int]] = []
        for each in frame["rows"]:
            if each.get("starts_pass"):
                passes.append([])
            if each["kind"] == "draw" and passes:
                passes[-1].append(each["call"])
        summary("history, of the window", histories(frame["last"]))
        summary("history, longest pass", histories(max(passes, key=len)[-1]))


def peak_mib(process: int) -> float:
    return int(Path(f"/proc/{process}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def scrolling(folder: Path) -> None:
    """view, scrolling to 200 places among the calls: seconds, and MiB of the server and the page"""
    row("", "listing", "worst jump", "server", "page")
    for count in 1_000_000, 10_000_000:
        run(*glwitness_prefix(folder / "long.glw"), CALLS, "cheap", count)
        start = time.monotonic()
        with viewing(folder / "long.glw", folder) as (server, browser):
            listing = time.monotonic() - start
            seconds_until_idle(browser, lambda: browser.open(f"{server.url}#call=100&list=calls"))
            jumps = []
            for place in range(1, 201):
                start = time.monotonic()
                browser.value("(list => list.scrollTop = list.scrollHeight * "
                              f"{place / 201})(document.querySelector('#calls'))")
                browser.wait("(row => row.querySelector('.text') && row.dataset.index > "
                             f"{count * (place - 0.5) / 201})"
                             "(document.querySelector('#calls .row:last-child'))")
                jumps.append(time.monotonic() - start)
            browser.command("HeapProfiler.collectGarbage")
            row(f"{count:,} calls", listing, max(jumps), peak_mib(server.process.pid),
                browser.command("Runtime.getHeapUsage")["usedSize"] / 2**20)
