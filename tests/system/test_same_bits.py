"""The reference's frames depend on no thread count, instruction set or compiler."""
import json
import os
import unittest
from pathlib import Path

from harness import GLWITNESS, PROGRAMS, Case, run

OTHER_BUILD = os.environ.get("GLWITNESS_TEST_OTHER_BUILD")


class SameBits(Case):
    PROGRAM = (PROGRAMS / "fault_scenery",)
    FRAMES = 7

    def setUp(self):
        super().setUp()
        self.trace = self.record(*self.PROGRAM)
        self.expected = self.frames(GLWITNESS, GLWITNESS_THREADS="1")
        self.assertEqual(len(set(self.expected)), self.FRAMES)

    def frames(self, command, **env):
        done = run(command, "replay", self.trace, "--json", env=env)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return json.loads(done.stdout)["frames"]

    def test_threads_and_simd(self):
        for threads in ("1", "2", "5"):
            for simd in ("", "off"):
                with self.subTest(threads=threads, simd=simd):
                    self.assertEqual(
                        self.frames(GLWITNESS, GLWITNESS_THREADS=threads, GLWITNESS_SIMD=simd),
                        self.expected)

    def test_compiled_and_interpreted_shaders(self):
        for simd, jit in (("", "off"), ("", "always"), ("avx2", "always")):
            with self.subTest(simd=simd, jit=jit):
                self.assertEqual(self.frames(GLWITNESS, GLWITNESS_SIMD=simd, GLWITNESS_JIT=jit),
                                 self.expected)

    @unittest.skipUnless(OTHER_BUILD, "GLWITNESS_TEST_OTHER_BUILD names no second build")
    def test_another_compiler(self):
        self.assertEqual(self.frames(Path(OTHER_BUILD) / "bin/glwitness"), self.expected)


class SameBitsOfShaderWrites(SameBits):
    PROGRAM = (PROGRAMS / "scene_compute", "orders")
    FRAMES = 4


class SameBitsOfTessellation(SameBits):
    PROGRAM = (PROGRAMS / "scene_bounds_stages", "patches")
    FRAMES = 8
