"""The rows of docs/bounds.md on what shaders write to buffers and images."""
from allowances import Allowance
from harness import LIBRARIES, PROGRAMS, Case, glwitness

DRIVER = LIBRARIES / "libproxy_bounds_values.so"
ROWS = [Allowance(row, scene, "edge", "beyond",
                  "glDispatchCompute" if scene.startswith("dispatch") else "glDrawArrays")
        for row, scene in [
    ("Stored words", "dispatch floats"),
    ("Stored words", "dispatch fractions"),
    ("Stored words", "dispatch integers"),
    ("Stored texels", "dispatch bytes"),
    ("Stored texels", "dispatch halves"),
    ("Stored texels", "dispatch one_group"),
    ("Stored texels", "dispatch overwritten"),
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
    def record_scene(self, *scene):
        """Returns the trace, and the name of each frame's shader."""
        trace = self.folder / "trace.glw"
        done = glwitness("record", "-o", trace, "--", PROGRAMS / "scene_bounds_memory", *scene)
        self.assertEqual(done.returncode, 0, done.stderr)
        return trace, done.stdout.split()

    def test_each_allowance_holds_from_both_sides(self):
        for scene in "dispatch", "vertex", "fragment":
            with self.subTest(scene):
                trace, shaders = self.record_scene(scene)
                self.report("diff", trace, "--driver", DRIVER, env={"CHANGE": "edge"})
                report = self.report("diff", trace, "--driver", DRIVER, env={"CHANGE": "beyond"},
                                     status=1)
                caught = {(f"{scene} {shaders[each['frame']]}", each["function"])
                          for each in report["findings"] if each["kind"] == "divergence"}
                self.assertLessEqual({(each.scene, each.function) for each in ROWS
                                      if each.scene.startswith(scene)}, caught)

    def test_running_only_some_work_groups_changes_no_finding(self):
        trace, _ = self.record_scene("dispatch")
        on, off = (self.report("diff", trace, "--driver", DRIVER, status=1,
                               env={"CHANGE": "beyond", "GLWITNESS_SHORTCUTS": setting})
                   for setting in ("on", "off"))
        # The values in a message depend on the order in which the driver ran the groups.
        self.assertEqual([(each["frame"], each["rule"]) for each in on["findings"]],
                         [(each["frame"], each["rule"]) for each in off["findings"]])

    def test_a_finding_names_the_member_and_its_range(self):
        trace, _ = self.record_scene("dispatch", "members")
        report = self.report("diff", trace, "--driver", DRIVER, env={"CHANGE": "beyond"}, status=1)
        first = report["findings"][0]
        self.assertEqual(first["rule"], "driver/stored-value-wrong")
        self.assertIn('column 1, row 0 of "particles[5].spin" in storage block "Data"',
                      first["message"])
        self.assertRegex(first["message"], r"is 3\.333\d+, where 1\.666\d+ to 1\.666\d+ is allowed")

    def test_validate_finds_only_the_race(self):
        trace, shaders = self.record_scene("dispatch")
        report = self.report("validate", trace, status=1)
        self.assertEqual([(shaders[each["frame"]], each["rule"]) for each in report["findings"]
                          if each["rule"] != "object/never-deleted"],
                         [("race", "race/conflicting-writes")])
        self.assertEqual(report["unsupported"], [])
