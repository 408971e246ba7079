"""Subroutines, whose indices and locations each driver chooses for itself."""
from harness import LIBRARIES, PROGRAMS, Case, glwitness

SCENE = PROGRAMS / "scene_subroutines"
PROXY = LIBRARIES / "libproxy_subroutines.so"


class Subroutines(Case):
    def test_the_reference_runs_them(self):
        done = glwitness("run", "--", SCENE, "chosen")
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_other_numbers_are_no_fault_and_other_choices_are(self):
        trace = self.record(SCENE, "chosen")
        self.assertEqual(self.report("validate", trace)["findings"], [])
        self.report("replay", trace, "--driver", PROXY, "--verify", env={"CHANGE": "backwards"})
        self.report("diff", trace, "--driver", PROXY, env={"CHANGE": "backwards"})
        report = self.report("diff", trace, "--driver", PROXY, status=1, env={"CHANGE": "mixed_up"})
        self.assertEqual(report["findings"][0]["function"], "glDrawArrays")

    def test_a_forgotten_choice_blames_the_program_and_no_driver(self):
        trace = self.record(SCENE, "chosen", "forgotten")
        report = self.report("validate", trace, status=1)
        self.assertEqual([each["rule"] for each in report["findings"]], ["subroutine/not-chosen"])
        report = self.report("diff", trace, "--driver", "llvmpipe", status=3)
        self.assertNotIn("divergence", [each["kind"] for each in report["findings"]])
