"""What a trace must tell of a program beyond its calls, and what `diff` does where it does not."""
from harness import PROGRAMS, Case, glwitness, run

SCENES = PROGRAMS / "scene_programs"
GREEN = "0 255 0\n"


class Programs(Case):
    def assert_judged(self, trace):
        report = self.report("diff", trace, "--driver", "llvmpipe")
        self.assertEqual((report["findings"], report["unsupported"]), ([], []))

    def test_binaries_of_separable_programs_load_and_replay(self):
        trace = self.folder / "trace.glw"
        done = glwitness("record", "-o", trace, "--", SCENES, "separable_binaries")
        self.assertEqual(done.stdout, GREEN, done.stderr)
        self.assert_judged(trace)

    def test_a_trace_without_block_sizes_gets_the_live_drivers(self):
        foreign, trace = self.folder / "in.trace", self.folder / "trace.glw"
        done = run("apitrace", "trace", "--api", "egl", "-o", foreign, SCENES, "shared_block")
        self.assertEqual(done.stdout, GREEN, done.stderr)
        self.report("import", foreign, "-o", trace)
        self.assert_judged(trace)
