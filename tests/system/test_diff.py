"""diff against llvmpipe with one planted fault at a time, and its outputs."""
import json
import shutil
import xml.etree.ElementTree as ElementTree

from harness import LIBRARIES, PROGRAMS, Case, glwitness

FAULTY = LIBRARIES / "libproxy_faults.so"
PIXELS = "driver/pixels-wrong"
MISSING = "driver/error-missing"

# For each fault: the first call whose result is wrong, which of those calls it is, and the rule.
FAULTS = {
    "upload_bit": ("glTexImage2D", 0, PIXELS),
    "upload_offset": ("glTexSubImage2D", 0, PIXELS),
    "upload_order": ("glTexSubImage2D", 0, PIXELS),
    "mipmap_texel": ("glGenerateMipmap", 0, PIXELS),
    "clear_color": ("glClear", 0, PIXELS),
    "clear_depth": ("glClearBufferfi", 0, PIXELS),
    "clear_stencil": ("glClearBufferfi", 0, PIXELS),
    "blit_flipped": ("glBlitFramebuffer", 0, PIXELS),
    "blit_filter": ("glBlitFramebuffer", 1, PIXELS),
    "copy_image_short": ("glCopyImageSubData", 0, PIXELS),
    "copy_offset": ("glCopyTexSubImage2D", 0, PIXELS),
    "read_order": ("glReadPixels", 0, PIXELS),
    "buffer_byte": ("glGetBufferSubData", 0, "driver/buffer-wrong"),
    "status_incomplete": ("glCheckFramebufferStatus", 0, "driver/status-wrong"),
    "error_missing": ("glLineWidth", 0, MISSING),
    "error_wrong": ("glLineWidth", 0, "driver/error-wrong"),
    "error_unexpected": ("glTexParameteri", 0, "driver/error-unexpected"),
    "parameter_dropped": ("glGetTexParameteriv", 0, "driver/query-wrong"),
    "crash": ("glGenerateMipmap", 0, "driver/crash"),
    "hang": ("glGenerateMipmap", 0, "driver/hang"),
}
DRAW_FAULTS = {fault: ("glDrawArrays", 0, PIXELS) for fault in (
    "uniform_off", "viewport_offset", "blend_factor", "depth_function", "sampling_filter",
    "attribute_size")}


class Diff(Case):
    def setUp(self):
        super().setUp()
        self.trace = self.record(PROGRAMS / "fault_scene")

    def faulty(self, fault, *flags, status=1):
        return self.report("diff", self.trace, "--driver", FAULTY, *flags, status=status,
                           env={"CHANGE": fault})

    def check_faults(self, faults):
        dump = glwitness("dump", self.trace, "--json").stdout.splitlines()
        calls = [json.loads(line) for line in dump]
        for fault, (function, which, rule) in faults.items():
            with self.subTest(fault):
                flags = ["--timeout", "3"] if fault == "hang" else []
                [finding] = self.faulty(fault, *flags)["findings"]
                numbers = [call["call"] for call in calls if call.get("function") == function]
                self.assertEqual((finding["kind"], finding["rule"], finding["call"]),
                                 ("divergence", rule, numbers[which]))

    def test_each_fault_gives_one_finding_at_its_call(self):
        self.check_faults(FAULTS)

    def test_faults_in_draws_too(self):
        self.trace = self.record(PROGRAMS / "fault_scene", "draws")
        self.check_faults(DRAW_FAULTS)

    def test_faults_in_multisampled_draws_are_named_at_the_draw(self):
        self.trace = self.record(PROGRAMS / "fault_scene", "multisampled")
        self.faulty("none", status=0)
        self.check_faults({fault: ("glDrawArrays", 0, PIXELS)
                           for fault in ("uniform_off", "blend_factor", "sampling_filter")})

    def test_threads_do_not_change_the_verdict(self):
        self.trace = self.record(PROGRAMS / "fault_scenery")
        one, three = (self.report("diff", self.trace, "--driver", FAULTY, status=1,
                                  env={"CHANGE": "viewport_offset", "GLWITNESS_THREADS": threads})
                      for threads in "13")
        self.assertEqual(one, three)

    def test_a_run_that_is_killed_blames_no_driver(self):
        self.trace = self.record(PROGRAMS / "fault_scene", "draws")
        report = self.report("diff", self.trace, "--driver", FAULTY, status=3,
                             env={"CHANGE": "killed"})
        self.assertEqual(report["findings"], [])
        self.assertIn("SIGKILL", str(report["unsupported"]))

    def test_sound_drivers_are_clean(self):
        self.trace = self.record(PROGRAMS / "fault_scene", "draws")
        report = self.report("diff", self.trace, "--jobs", "2", "--driver", "llvmpipe",
                             "--driver", "softpipe", "--driver", FAULTY, "--driver", "reference")
        self.assertEqual((report["findings"], report["unsupported"]), ([], []))
        for run in report["runs"]:
            self.assertGreater(min(run["texels"]["exact"], run["texels"]["bounded"]), 1000)

    def test_a_finding_names_the_texel(self):
        [finding] = self.faulty("upload_bit")["findings"]
        texel = finding["texel"]
        self.assertEqual([texel[key] for key in ("level", "x", "y", "component", "wrong")],
                         [0, 5, 7, "green", 1])
        self.assertEqual((texel["allowed"], texel["actual"]), ([56, 56], 57))

    def test_exact_fails_on_allowed_differences(self):
        report = self.report("diff", self.trace, "--driver", "llvmpipe", "--exact", status=1)
        self.assertEqual({each["rule"] for each in report["findings"]}, {"driver/pixels-differ"})

    def test_known_divergences_can_be_suppressed(self):
        known = self.folder / "known.json"
        self.faulty("upload_bit", "--write-suppressions", known)
        self.assertEqual(self.faulty("upload_bit", "--suppress", known, status=0)["suppressed"], 1)
        self.faulty("clear_color", "--suppress", known)

    def test_labels_stay_text_in_every_output(self):
        html, junit = self.folder / "r.html", self.folder / "r.xml"
        done = glwitness("diff", self.trace, "--driver", FAULTY, "--html", html, "--junit", junit,
                         env={"CHANGE": "upload_bit"})
        self.assertNotIn("\x1b", done.stdout)
        self.assertIn("</script><b>", ElementTree.parse(junit).findtext(".//failure"))
        self.assertNotIn("<b>", html.read_text())

    def test_shards_cover_a_folder_once(self):
        (self.folder / "more").mkdir()
        for name in ("a.glw", "more/b.glw"):
            shutil.copy(self.trace, self.folder / name)
        shards = [self.report("diff", self.folder, "--driver", "llvmpipe", "--shard", shard)["runs"]
                  for shard in ("1/2", "2/2")]
        self.assertEqual(sorted(run["trace"] for runs in shards for run in runs),
                         sorted(str(path) for path in self.folder.rglob("*.glw")))
        self.assertEqual(glwitness("diff", self.folder, "--shard", "0/2").returncode, 2)

    def test_a_missing_driver_is_named(self):
        done = glwitness("diff", self.trace, "--driver", self.folder / "none.so")
        self.assertEqual(done.returncode, 2)
        self.assertIn("none.so", done.stderr)


class Latitude(Case):
    def test_draws_of_every_kind_are_within_bounds_on_llvmpipe(self):
        report = self.report("diff", self.record(PROGRAMS / "fault_scenery"), "--driver",
                             "llvmpipe")
        self.assertGreater(report["texels"]["bounded"], 50000)

    def test_llvmpipe_converts_and_decodes_every_format_as_the_reference_allows(self):
        trace = self.record(PROGRAMS / "fault_formats")
        report = self.report("diff", trace, "--driver", "llvmpipe")
        self.assertGreater(report["texels"]["bounded"], 30 * 64 * 64)
