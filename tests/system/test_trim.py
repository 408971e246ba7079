"""trim keeps the pixels and the findings, and little else."""
from harness import PROGRAMS, Case, glwitness


class Trim(Case):
    def setUp(self):
        super().setUp()
        self.trace = self.record(PROGRAMS / "replay_cases", "frames", flags=["--snapshots"])
        self.small = self.folder / "small.glw"

    def test_frames_keep_their_pixels(self):
        calls = self.report("info", self.trace)["calls"]
        for frames, count in (("200", 1), ("3-5", 3), ("120", 1)):
            kept = self.report("trim", self.trace, "-o", self.small, "--frames", frames)["calls"]
            self.assertLess(kept, calls / 20)
            report = self.report("replay", self.small, "--driver", "llvmpipe", "--verify")
            self.assertEqual(len(report["frames"]), count)
            self.assertGreaterEqual(report["verified"], count)

    def test_a_call_keeps_its_finding(self):
        def errors(trace):
            findings = self.report("validate", trace, status=1)["findings"]
            return [each for each in findings if each["kind"] == "error"]

        [before] = errors(self.trace)
        result = self.report("trim", self.trace, "-o", self.small, "--call", before["call"])
        [after] = errors(self.small)
        self.assertEqual((after["rule"], after["call"]), (before["rule"], result["calls"] - 1))
        self.assertLess(result["calls"], before["call"] / 20)

    def test_deletions_that_were_cut_away_are_not_missed(self):
        self.report("trim", self.record(PROGRAMS / "demo"), "-o", self.small, "--frames", "3")
        findings = self.report("validate", self.small, status=1)["findings"]
        self.assertNotIn("object/never-deleted", [each["rule"] for each in findings])

    def test_nothing_is_lost_to_a_wrong_request(self):
        original = self.trace.read_bytes()
        for output, frames, cause in ((self.small, "900", "201 frames"),
                                      (self.trace, "1", "input")):
            done = glwitness("trim", self.trace, "-o", output, "--frames", frames)
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stderr)
        self.assertEqual(list(self.folder.iterdir()), [self.trace])
        self.assertEqual(self.trace.read_bytes(), original)
