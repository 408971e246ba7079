"""Shipping programs from Debian, and how to run each for a short while with no screen."""
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
LONGEST_RUN = 300


class Program(NamedTuple):
    name: str
    packages: str
    command: list[str]
    seconds: float | None = None  # after which it gets SIGTERM, if it would not end by itself
    variables: dict[str, str] = {}
    chatter: str = "^$"  # matches the lines that it prints in some runs only
    home: str | None = None  # the folder of homes/ with which its home folder starts


class Run(NamedTuple):
    status: int
    output: str


def chromium(backend: str) -> Program:
    flags = (f"--use-gl=angle --use-angle={backend} --ignore-gpu-blocklist --no-first-run "
             "--disable-background-networking --disable-component-update --disable-sync "
             "--disable-quic --user-data-dir=profile --window-size=400,300 "
             "--enable-logging=stderr --disable-gpu-sandbox").split()
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND"] + ["--no-sandbox"] * (os.geteuid() == 0)
    return Program(f"chromium-{backend}", "chromium",
                   ["chromium", *flags, f"--app={(HERE / 'webgl.html').as_uri()}"],
                   chatter=r"^\[(?!.*(CONSOLE|gpu|gl_))|^$")


def godot(driver: str) -> Program:
    return Program(f"godot3-{driver.lower()}", "godot3",
                   ["godot3", "--path", str(HERE / "godot"), "--video-driver", driver,
                    "--audio-driver", "Dummy"])


PROGRAMS = [
    Program("glmark2", "glmark2-x11", ["glmark2", "-s", "320x240", "-b", ":nframes=3"]),
    Program("glmark2-es2", "glmark2-es2-x11", ["glmark2-es2", "-s", "320x240", "-b", ":nframes=3"]),
    Program("glxgears", "mesa-utils", ["glxgears"], 1),
    Program("neverball", "neverball", ["neverball"], 4),
    Program("extremetuxracer", "extremetuxracer", ["etr"], 5),
    Program("chromium-bsu", "chromium-bsu", ["chromium-bsu", "--window", "--noaudio"], 3),
    Program("love", "love", ["love", str(HERE / "love")]),
    Program("mpv", "mpv", "mpv --no-config --vo=gpu --gpu-sw --frames=20 --quiet "
                          "av://lavfi:testsrc=size=320x240".split()),
    Program("gtk4-widget-factory", "gtk-4-examples", ["gtk4-widget-factory"], 6,
            {"GSK_RENDERER": "gl", "GTK_A11Y": "none", "GDK_BACKEND": "x11"}),
    godot("GLES3"),
    godot("GLES2"),
    Program("sdl2", "libsdl2-tests",
            ["/usr/libexec/installed-tests/SDL2/testgl2", "--geometry", "320x240"], 1),
    Program("sdl2-egl", "libsdl2-tests",
            ["/usr/libexec/installed-tests/SDL2/testgles2", "--geometry", "320x240"], 1,
            {"SDL_VIDEO_X11_FORCE_EGL": "1"}),
    Program("es2gears_wayland", "mesa-utils weston", ["es2gears_wayland"], 2,
            {"WAYLAND_DISPLAY": "wayland-check"}),
    chromium("gl"),
    chromium("gl-egl"),
]


def install(programs: list[Program]) -> None:
    packages = [name for program in programs for name in program.packages.split()]
    subprocess.run([HERE.parents[1] / "scripts/install-packages", "xvfb", "openbox", *packages],
                   check=True)


@contextmanager
def server(*command: str) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                          text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def displays(programs: list[Program]) -> Iterator[None]:
    """Starts an X server, and weston if it is needed, and points the environment at them."""
    with ExitStack() as stack:
        runtime = stack.enter_context(tempfile.TemporaryDirectory())
        x = stack.enter_context(server("Xvfb", "-displayfd", "1", "-noreset", "-screen", "0",
                                       "1280x1024x24"))
        assert x.stdout
        os.environ.pop("WAYLAND_DISPLAY", None)
        os.environ.update(DISPLAY=f":{x.stdout.readline().strip()}", XDG_RUNTIME_DIR=runtime,
                          LIBGL_ALWAYS_SOFTWARE="1", SDL_AUDIODRIVER="dummy", ALSOFT_DRIVERS="null",
                          PATH=f"{os.environ['PATH']}:/usr/games")
        for socket in {each.variables.get("WAYLAND_DISPLAY", "") for each in programs} - {""}:
            weston = stack.enter_context(server("weston", "--backend=headless-backend.so",
                                                f"--socket={socket}"))
            while weston.poll() is None and not Path(runtime, socket).exists():
                time.sleep(0.05)
        yield


@contextmanager
def window_manager() -> Iterator[None]:
    """For programs that wait for their window to be placed or focused."""
    with server("openbox", "--sm-disable", "--startup", "echo ready") as openbox:
        assert openbox.stdout
        openbox.stdout.readline()
        yield


def end_group(leader: int) -> None:
    """Ends what a program has left running; apitrace passes no signal on."""
    with suppress(ProcessLookupError):
        for nudge in signal.SIGTERM, signal.SIGKILL:
            os.killpg(leader, nudge)
            time.sleep(0.5)


def launch(program: Program, prefix: list[str], variables: dict[str, str]) -> Run:
    """Runs it in a new home folder; the status is the one that a shell would give."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, \
            tempfile.TemporaryFile("w+", errors="replace") as output:
        cache = os.environ.get("MESA_SHADER_CACHE_DIR", os.environ["XDG_RUNTIME_DIR"])
        if program.home:
            shutil.copytree(HERE / "homes" / program.home, home, dirs_exist_ok=True)
        inherited = {name: value for name, value in os.environ.items()
                     if not (name.startswith("XDG_") and name.endswith("_HOME"))}
        environment = {**inherited, "HOME": home, "PWD": home, "MESA_SHADER_CACHE_DIR": cache,
                       **program.variables, **variables}
        with subprocess.Popen(prefix + program.command, cwd=home, env=environment, stdout=output,
                              stderr=output, stdin=subprocess.DEVNULL,
                              start_new_session=True) as process:
            for patience, nudge in ((program.seconds or LONGEST_RUN, signal.SIGTERM),
                                    (10, signal.SIGKILL)):
                try:
                    process.wait(patience)
                except subprocess.TimeoutExpired:
                    process.send_signal(nudge)
        end_group(process.pid)
        output.seek(0)
        return Run(process.returncode if process.returncode >= 0 else 128 - process.returncode,
                   output.read())
