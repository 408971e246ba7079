"""What the system tests share: the built programs, and a way to run them."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GLWITNESS_TEST_BUILD", SOURCE / "build"))
GLWITNESS = BUILD / "bin/glwitness"
# scripts/check-platforms has tests record programs of another kind than the build's own.
SHIM = Path(os.environ.get("GLWITNESS_TEST_SHIM", BUILD / "lib/libglwitness.so"))
PROGRAMS = Path(os.environ.get("GLWITNESS_TEST_PROGRAMS", BUILD / "tests")) / "bin"
LIBRARIES = PROGRAMS.with_name("lib")

os.environ["GLWITNESS_CACHE"] = str(BUILD / "tests/cache")


def run(*command, env=None, timeout=300, **options):
    environment = {**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", **(env or {})}
    return subprocess.run([str(word) for word in command], env=environment, timeout=timeout,
                          capture_output=True, text=True, errors="replace", **options)


def glwitness(*arguments, **options):
    return run(GLWITNESS, *arguments, **options)


class Case(unittest.TestCase):
    """A test with a scratch folder of its own, self.folder."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="glwitness-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def record(self, *command, flags=(), name="trace.glw", status=0, **options):
        trace = self.folder / name
        done = glwitness("record", "-o", trace, *flags, "--", *command, **options)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return trace

    def report(self, *arguments, status=0, **options):
        """Runs a command with --json, checks its exit status, and returns the object."""
        done = glwitness(*arguments, "--json", **options)
        self.assertEqual(done.returncode, status, done.stdout[:4000] + done.stderr)
        return json.loads(done.stdout)
