"""The rows of docs/bounds.md on what shaders write to buffers and images."""
from allowances import Allowance
from harness import LIBRARIES, PROGRAMS, Case

DRIVER = LIBRARIES / "libproxy_bounds_values.so"
ROWS = [Allowance(row, scene, "edge", "beyond",
                  "glDispatchCompute" if scene.startswith("dispatch") else "glDrawArrays")
        for row, scene in [
    ("Stored words", "dispatch floats"),
    ("Stored words", "dispatch integers"),
    ("Stored texels", "dispatch bytes"),
    ("Stored texels", "dispatch halves"),
    ("Stored texels", "dispatch recast"),
    ("Stored texels", "dispatch row"),
    ("Other memory", "dispatch stray_word"),
    ("Other memory", "dispatch stray_texel"),
    ("Atomic totals", "dispatch totals"),
    ("Atomic totals", "dispatch maximum"),
    ("Atomic results", "dispatch tickets"),
    ("Atomic results", "fragment ordered_colors"),
    ("Addresses in doubt", "dispatch append"),
    ("Races", "dispatch exchange"),
    ("Races", "dispatch race"),
    ("Work groups", "dispatch reduction"),
    ("Work groups", "dispatch shared_tickets"),
    ("Accesses out of range", "dispatch outside_buffer"),
    ("Accesses out of range", "dispatch outside_image"),
    ("Vertex invocations", "vertex vertices"),
    ("Fragment invocations", "fragment fragments"),
    ("Fragment invocations", "fragment discarded"),
    ("Fragment invocations", "fragment early"),
    ("Loads", "fragment reading"),
    ("Loads", "fragment own_writes"),
]]


class Memory(Case):
    def trace_of(self, scene):
        return self.record(PROGRAMS / "scene_bounds_memory", *scene.split())

    def first_finding(self, trace):
        report = self.report("diff", trace, "--driver", DRIVER, env={"CHANGE": "beyond"}, status=1)
        return report["findings"][0]

    def test_each_allowance_holds_from_both_sides(self):
        for each in ROWS:
            with self.subTest(each.row, scene=each.scene):
                trace = self.trace_of(each.scene)
                self.report("diff", trace, "--driver", DRIVER, env={"CHANGE": "edge"})
                first = self.first_finding(trace)
                self.assertEqual((first["kind"], first["function"]), ("divergence", each.function))

    def test_a_finding_names_the_member_and_its_range(self):
        first = self.first_finding(self.trace_of("dispatch members"))
        self.assertEqual(first["rule"], "driver/stored-value-wrong")
        self.assertIn('column 1, row 0 of "particles[5].spin" in storage block "Data"',
                      first["message"])
        self.assertRegex(first["message"], r"is 3\.333\d+, where 1\.666\d+ to 1\.666\d+ is allowed")

    def test_validate_follows_what_shaders_write(self):
        for scene in "dispatch reduction", "dispatch append", "fragment discarded":
            with self.subTest(scene):
                self.report("validate", self.trace_of(scene))
