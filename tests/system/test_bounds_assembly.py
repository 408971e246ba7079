"""Assembly programs and ES 1.1, from recording to judging; and their rows of docs/bounds.md."""
from allowances import Allowance, AllowanceCase
from harness import LIBRARIES, PROGRAMS, glwitness, run

ROWS = [Allowance("Assembly programs", "rough_power", "ten_bits", "eight_bits", "glRecti")]


class Assembly(AllowanceCase):
    def scene(self, name):
        program = PROGRAMS / "scene_bounds_assembly"
        if name == "es1" and "cannot make a context" in run(program, name, timeout=60).stderr:
            self.skipTest("this Mesa is built without ES 1, as Debian 13's is")
        return self.record(program, name, flags=["--snapshots"], timeout=60)

    def test_each_allowance_holds_from_both_sides(self):
        self.check_allowances("assembly", ROWS)

    def test_llvmpipe_is_judged_in_full_and_a_trimmed_frame_is_the_same(self):
        for name in ("lit_and_fogged", "es1"):
            with self.subTest(name):
                trace, trimmed = self.scene(name), self.folder / "trimmed.glw"
                report = self.report("diff", trace, "--driver", "llvmpipe")
                self.assertEqual(report["texels"]["unknown"], 0)
                self.assertGreater(report["texels"]["bounded"], 100)
                self.assertEqual(self.report("validate", trace)["findings"], [])
                done = glwitness("trim", trace, "--frames", "1-1", "-o", trimmed)
                self.assertEqual(done.returncode, 0, done.stderr)
                self.report("replay", trimmed, "--driver", "llvmpipe", "--verify")

    def test_an_es1_driver_that_loses_a_draw_is_caught(self):
        report = self.report("diff", self.scene("es1"), "--driver",
                             LIBRARIES / "libproxy_bounds_assembly.so", status=1,
                             env={"CHANGE": "lost_draw"})
        self.assertEqual(report["findings"][0]["function"], "glDrawArrays")

    def test_a_program_that_fails_to_load_is_quoted(self):
        finding, = self.report("validate", self.scene("misspelt"), status=1)["findings"]
        self.assertEqual(finding["rule"], "assembly-program/load-failed")
        self.assertIn("2 | MOV result.colour, 1;", finding["message"])

    def test_a_temporary_that_was_never_written_is_named(self):
        done = glwitness("validate", self.scene("unwritten"))
        self.assertIn("TEMP_tint", done.stdout)
