"""A 32-bit program's trace says the same as a 64-bit one's, and each kind gets its own shim."""
import json
import os
import shlex
import shutil
import unittest

from harness import BUILD, LIBRARIES, PROGRAMS, Case, glwitness, run

NATIVE, NARROW = PROGRAMS / "kind_native", PROGRAMS / "kind_32"
BLIND = {"LD_LIBRARY_PATH": f"{LIBRARIES / 'blind_native'}:{LIBRARIES / 'blind_32'}"}
UNKNOWN = "glNoSuchFunctionANYWHERE"


def calls(trace):
    return [json.loads(line) for line in glwitness("dump", trace, "--json").stdout.splitlines()]


class Native(Case):
    program = [NATIVE]

    def test_a_call_of_an_unknown_function_is_named(self):
        trace = self.record(*self.program, UNKNOWN, env=BLIND)
        self.assertIn(f"{UNKNOWN} was called", glwitness("info", trace).stdout)

    def test_offsets_and_handles_replay(self):
        if run(*self.program).returncode:
            self.skipTest("there is no GL driver of this kind")
        trace = self.record(*self.program)
        for driver in ("reference", "llvmpipe"):
            report = self.report("replay", trace, "--driver", driver, "--verify")
            self.assertEqual(report["verified"], 1)


@unittest.skipUnless(NARROW.exists(), "the compiler makes no 32-bit programs")
class Narrow(Native):
    program = [NARROW]

    def setUp(self):
        super().setUp()
        try:
            run(NARROW, env=BLIND)
        except OSError:
            if not shutil.which("qemu-i386"):
                self.skipTest("this kernel runs no 32-bit programs, and there is no QEMU")
            self.program = ["qemu-i386", NARROW]

    def test_its_calls_are_those_of_a_64_bit_program(self):
        traces = [self.record(NATIVE, name="64.glw", env=BLIND),
                  self.record(*self.program, name="32.glw", env=BLIND)]
        self.assertEqual(*map(calls, traces))
        text = glwitness("dump", traces[1]).stdout.lower()
        for part in ("offsets = {256, 512}, sizes = {48, 64}", "offsets = {32, 16}", "0xf0001230",
                     "0xf0005670"):
            self.assertIn(part, text)

    def assert_both_recorded(self, *launcher, **env):
        script = f'{shlex.join(map(str, self.program))} && "$0"'
        done = run(*launcher, "sh", "-c", script, NATIVE, env={**BLIND, **env})
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("ld.so", done.stderr)
        reports = [self.report("info", trace) for trace in sorted(self.folder.glob("*.glw"))]
        self.assertEqual([(report["complete"], report["functions"]["glFenceSync"])
                          for report in reports], [(True, 1)] * 2)

    def test_record_serves_a_launcher_of_both_kinds(self):
        self.assert_both_recorded(BUILD / "bin/glwitness", "record", "-o", self.folder / "t.glw",
                                  "--")

    def test_so_does_an_installation_with_a_space_in_its_path(self):
        prefix = self.folder / "a prefix"
        run("cmake", "--install", BUILD, "--prefix", prefix, check=True)
        self.assert_both_recorded(prefix / "bin/glwitness", "record", "-o", self.folder / "t.glw",
                                  "--")

    @unittest.skipUnless(os.path.exists("/etc/debian_version"), "$LIB names other folders here")
    def test_and_a_bare_preload(self):
        self.assert_both_recorded(LD_PRELOAD=f"{BUILD}/$LIB/libglwitness.so",
                                  GLWITNESS_OUTPUT=self.folder / "t.glw")
