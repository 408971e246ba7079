"""Debian's 32-bit glxgears, recorded by the installed package."""
import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

GEARS = {32: "glxgears.i386-linux-gnu", 64: "glxgears.x86_64-linux-gnu"}
FRAMES = 6
STRAY_PIXELS = 20  # of 90,000


class Gears(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def glwitness(self, *arguments):
        return subprocess.run(["glwitness", *map(str, arguments), "--json"], timeout=600,
                              capture_output=True, text=True)

    def report(self, *arguments):
        done = self.glwitness(*arguments)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return json.loads(done.stdout)

    def record(self, *command, traces, **env):
        """The gears turn for ever, so they are stopped when each trace has its frames."""
        env = {**os.environ, "GLWITNESS_OUTPUT": str(self.folder / "gears.glw"),
               "GLWITNESS_FRAMES": f"0-{FRAMES - 1}", "GLWITNESS_SNAPSHOTS": "1", **env}
        with subprocess.Popen(command, env=env, start_new_session=True) as launcher:
            try:
                for _ in range(300):
                    time.sleep(2)
                    found = list(self.folder.glob("*.glw"))
                    infos = [self.glwitness("info", trace).stdout or "{}" for trace in found]
                    if [json.loads(info).get("complete") for info in infos] == [True] * traces:
                        return found
            finally:
                os.killpg(launcher.pid, signal.SIGTERM)
        self.fail("the traces were not completed")

    def assert_replays(self, trace):
        """The 32-bit and 64-bit llvmpipes do not always agree, so a stray pixel may differ."""
        self.assertEqual(self.report("diff", trace, "--driver", "llvmpipe")["findings"], [])
        replay = json.loads(self.glwitness("replay", trace, "--driver", "llvmpipe",
                                           "--verify").stdout)
        self.assertEqual((replay["verified"], replay["unsupported"]), (FRAMES, []))
        most = STRAY_PIXELS if GEARS[32] in self.report("info", trace)["program"] else 0
        for mismatch in replay["mismatches"]:
            self.assertLessEqual(int(mismatch["message"].split()[0]), most, mismatch)

    def test_it_replays_on_the_64_bit_driver_and_is_within_bounds(self):
        [trace] = self.record("glwitness", "record", "--backtraces", "--", GEARS[32], traces=1)
        self.assert_replays(trace)

    def test_a_launcher_of_both_kinds_under_a_bare_preload(self):
        for trace in self.record("sh", "-c", f"{GEARS[32]} & {GEARS[64]}", traces=2,
                                 LD_PRELOAD="/usr/$LIB/libglwitness.so"):
            self.assert_replays(trace)


unittest.main()
