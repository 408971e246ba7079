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


class State(Case):
    """Programs that never clear, and change their state at random."""

    def setUp(self):
        super().setUp()
        self.small = self.folder / "small.glw"

    def frames(self, trace, driver, *flags):
        return self.report("replay", trace, "--driver", driver, *flags)["frames"]

    def draws(self, trace, *flags):
        lines = glwitness("dump", trace, *flags).stdout.splitlines()
        return sum("glDrawArrays" in line or "glCallList(list = 1" in line for line in lines)

    def test_late_frames_come_out_the_same_with_no_earlier_draw(self):
        for scene, in_lists in (("core", 0), ("es", 0), ("fixed_function", 1)):
            for seed in ("1", "2"):
                with self.subTest(scene=scene, seed=seed):
                    trace = self.record(PROGRAMS / "scene_history", scene, seed,
                                        flags=["--snapshots"])
                    result = self.report("trim", trace, "-o", self.small, "--frames", "10-11")
                    self.assertEqual(result["state_from"], "llvmpipe")
                    self.assertEqual(self.frames(self.small, "llvmpipe", "--verify"),
                                     self.frames(trace, "llvmpipe")[10:])
                    self.assertEqual(self.draws(self.small),
                                     self.draws(trace, "--frames", "10-11") + in_lists)
                    findings = self.report("validate", self.small)["findings"]
                    self.assertLessEqual({each["kind"] for each in findings}, {"portability"})

    def test_the_state_of_another_driver_is_not_held_against_the_recorded_one(self):
        trace = self.record(PROGRAMS / "scene_history", "core", "4", flags=["--snapshots"])
        self.report("trim", trace, "-o", self.small, "--frames", "11", "--driver", "reference")
        report = self.report("replay", self.small, "--verify")
        self.assertEqual((report["frames"], report["verified"]),
                         (self.frames(trace, "reference")[11:], 0))

    def test_a_buffer_that_is_mapped_keeps_its_bytes(self):
        trace = self.record(PROGRAMS / "scene_history", "open_mapping", flags=["--snapshots"])
        self.report("trim", trace, "-o", self.small, "--frames", "1", "--state")
        self.assertEqual(self.frames(self.small, "llvmpipe", "--verify"),
                         self.frames(trace, "llvmpipe")[1:])

    def test_history_keeps_the_earlier_draws(self):
        trace = self.record(PROGRAMS / "scene_history", "core", "4")
        self.report("trim", trace, "-o", self.small, "--frames", "11", "--history")
        self.assertEqual(self.draws(self.small), self.draws(trace))

    def test_history_stays_where_the_state_would_not_do(self):
        trace = self.record(PROGRAMS / "scene_history", "old_condition")
        done = glwitness("trim", trace, "-o", self.small, "--frames", "1")
        self.assertEqual(done.returncode, 0)
        self.assertIn("the result of an earlier query", done.stderr)
        self.assertEqual(self.frames(self.small, "llvmpipe"), self.frames(trace, "llvmpipe")[1:])
        self.report("trim", trace, "-o", self.small, "--frames", "1", "--state", status=3)
