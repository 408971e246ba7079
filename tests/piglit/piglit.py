"""Running one of Debian's piglit tests without a display."""
import functools
import os
import re
import subprocess


@functools.cache
def piglit_root() -> str:
    files = subprocess.check_output(["dpkg", "-L", "piglit"], text=True).split("\n")
    return next(f for f in files if f.endswith("/bin/shader_runner")).rsplit("/", 2)[0]


def verdict(prefix: list[str], test: str) -> str:
    root = piglit_root()
    program, *args = test.split()
    env = dict(os.environ, PIGLIT_SOURCE_DIR=root, PIGLIT_PLATFORM="surfaceless_egl",
               LIBGL_ALWAYS_SOFTWARE="1")
    command = [*prefix, f"{root}/bin/{program}", *args, "-auto", "-fbo"]
    try:
        done = subprocess.run(command, env=env, cwd=root, capture_output=True,
                              text=True, errors="replace", timeout=60)
    except subprocess.TimeoutExpired:
        return "timeout"
    results: list[str] = re.findall(r'"result": "(\w+)"', done.stdout)
    return results[-1] if results else "crash"
