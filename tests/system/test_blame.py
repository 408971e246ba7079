"""A driver is blamed only when the program, the replay and the reference are ruled out."""
import os
from unittest import mock

from harness import LIBRARIES, PROGRAMS, Case

PROXY = LIBRARIES / "libproxy_blame.so"


def places(entries):
    return [each["function"] for each in entries]


class BlameCase(Case):
    def scene(self, *words):
        return self.record(PROGRAMS / "scene_blame", *words, flags=["--snapshots"], timeout=60)

    def on_proxy(self, command, trace, change, status, *flags, **variables):
        return self.report(command, trace, "--driver", PROXY, *flags, status=status,
                           env={"CHANGE": change, **variables})


class ForeignSettings(BlameCase):
    def setUp(self):
        """The reference lacks few of llvmpipe's settings, so Mesa is told to offer more."""
        super().setUp()
        more = "GL_EXT_depth_bounds_test GL_NV_fill_rectangle GL_NV_conservative_raster"
        self.enterContext(mock.patch.dict(os.environ, MESA_EXTENSION_OVERRIDE=more))

    def test_only_the_draw_under_a_foreign_setting_is_unknown(self):
        for variant, cause in (("depth_bounds", "GL_DEPTH_BOUNDS_TEST_EXT"),
                               ("stacked", "GL_FILL_RECTANGLE_NV"),
                               ("listed", "GL_CONSERVATIVE_RASTERIZATION_NV")):
            with self.subTest(variant):
                trace = self.scene("foreign_setting", variant)
                gaps = self.report("replay", trace, status=3)["unsupported"]
                self.assertEqual(places(gaps), ["glRectf"])
                self.assertIn(cause, gaps[0]["reason"])
                report = self.report("diff", trace, "--driver", "llvmpipe", status=3)
                self.assertEqual(report["texels"]["unknown"], 16 * 16)
                self.assertIn("glRectf", places(report["unsupported"]))

    def test_draws_are_judged_again_once_it_is_reset(self):
        trace = self.scene("foreign_setting", "depth_bounds")
        report = self.on_proxy("diff", trace, "tinted_later", 1)
        self.assertEqual(places(report["findings"]), ["glRecti"])

    def test_a_primitive_with_an_unimplemented_call_is_unknown(self):
        report = self.report("diff", self.scene("weighted_strip"), "--driver", "llvmpipe",
                             status=3)
        self.assertEqual(places(report["unsupported"]), ["glVertexWeighthNV", "glEnd"])

    def test_harmless_calls_leave_nothing_unknown(self):
        trace = self.scene("harmless_calls")
        self.report("replay", trace, "--verify")
        self.report("diff", trace, "--driver", "llvmpipe")


class NoError(BlameCase):
    def test_mistakes_are_the_programs_whatever_the_driver_does(self):
        trace = self.scene("no_error", "mistakes")
        findings = self.report("validate", trace, status=1)["findings"]
        self.assertEqual([(each["kind"], each["function"]) for each in findings],
                         [("error", "glPointSize"), ("error", "glBindTexture"),
                          ("error", "glLineWidth")])
        self.report("replay", trace, "--driver", "llvmpipe", "--verify")
        self.report("diff", trace, "--driver", "llvmpipe")
        self.report("diff", trace, "--driver", "llvmpipe", env={"MESA_NO_ERROR": "1"})
        for change in ("wrong_clears", "fatal_mistakes"):
            self.assertEqual(self.on_proxy("diff", trace, change, 3)["findings"], [])

    def test_without_a_mistake_the_driver_is_still_judged(self):
        report = self.on_proxy("diff", self.scene("no_error"), "wrong_clears", 1)
        self.assertEqual(places(report["findings"]), ["glClear"])


class Misfits(BlameCase):
    def test_a_trace_past_a_limit_does_not_fit(self):
        trace = self.scene("demanding")
        limits = (
            ("alignment", "glBindBufferRange",
             "GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT is 256 here and was 16"),
            ("texture_size", "glTexImage2D", "GL_MAX_TEXTURE_SIZE is 64 here and was 16384"),
            ("samples", "glRenderbufferStorageMultisample",
             "GL_MAX_SAMPLES is 2 here and was 4"),
            ("units", "glActiveTexture", "IMAGE_UNITS is 16 here"),
            ("viewport", "glViewport", "GL_MAX_VIEWPORT_DIMS is 100 here"),
            ("refuse_shader", "glCompileShader", "too new for this driver"))
        changes = ",".join(change for change, _, _ in limits)
        for command, *flags in (["diff"], ["replay", "--verify"]):
            gaps = self.on_proxy(command, trace, changes, 3, *flags)["unsupported"]
            for change, function, words in limits:
                with self.subTest(change, command=command):
                    self.assertIn(words, gaps[places(gaps).index(function)]["reason"])

    def test_what_follows_from_a_misfit_is_not_blamed(self):
        trace = self.scene("demanding")
        for command, *flags in (["diff"], ["replay", "--verify"]):
            gaps = self.on_proxy(command, trace, "alignment", 3, *flags)["unsupported"]
            self.assertEqual(gaps[0]["function"], "glBindBufferRange")

    def test_a_context_that_cannot_be_made_is_named_once(self):
        trace = self.record(PROGRAMS / "fault_known", "s3tc-teximage")
        for command in ("diff", "replay"):
            [gap] = self.report(command, trace, "--driver", "llvmpipe", status=3,
                                env={"MESA_GLES_VERSION_OVERRIDE": "2.0"})["unsupported"]
            self.assertIn("cannot make a context for OpenGL ES 3.0", gap["reason"])
            self.assertGreater(gap["count"], 1)

    def test_asking_for_more_extensions_than_the_driver_has_is_harmless(self):
        self.report("diff", self.scene("listed_extensions"), "--driver", "llvmpipe",
                    env={"MESA_EXTENSION_OVERRIDE": "-GL_EXT_texture_mirror_clamp"})

    def test_drivers_may_differ_in_what_is_active(self):
        fewer = "count_fewer,only_first_attribute,without_spare_block"
        trace = self.scene("introspection")
        self.on_proxy("diff", trace, fewer, 0)
        self.on_proxy("replay", trace, fewer, 0, "--verify")
        [finding] = self.on_proxy("diff", trace, "only_first_attribute", 1)["findings"]
        self.assertEqual((finding["function"], finding["rule"]),
                         ("glGetActiveAttrib", "driver/error-unexpected"))

    def test_a_missing_extension_is_named(self):
        trace = self.scene("demanding")
        for command in ("diff", "replay"):
            gaps = self.report(command, trace, "--driver", "llvmpipe", status=3, env={
                "MESA_EXTENSION_OVERRIDE": "-GL_EXT_texture_mirror_clamp"})["unsupported"]
            self.assertEqual(places(gaps), ["glTexParameteri"])
            self.assertIn("GL_EXT_texture_mirror_clamp", gaps[0]["reason"])


class MissingWaits(BlameCase):
    def test_a_call_that_overtakes_a_draw_is_named(self):
        for variant in ("presented", "read"):
            with self.subTest(variant):
                report = self.on_proxy("diff", self.scene("render_then_use", variant), "queue", 1)
                self.assertEqual([(each["rule"], each["function"]) for each in report["findings"]],
                                 [("driver/wait-missing", "glBlitFramebuffer")])

    def test_a_clear_is_not_blamed_for_a_read_that_the_program_does_not_make(self):
        for variant in ("plain", "samples"):
            with self.subTest(variant):
                self.report("diff", self.scene("scissored_clear", variant), "--driver",
                            LIBRARIES / "libproxy_late_clears.so", env={"CHANGE": "late"})

    def test_a_flush_hides_the_fault(self):
        self.on_proxy("diff", self.scene("render_then_use", "flushed"), "queue", 0)

    def test_a_driver_may_round_otherwise_in_a_batch(self):
        trace = self.scene("two_rectangles")
        self.assertNotEqual(self.on_proxy("replay", trace, "batches", 0)["frames"],
                            self.on_proxy("replay", trace, "", 0)["frames"])
        self.on_proxy("diff", trace, "batches", 0)
        self.on_proxy("diff", self.scene("two_rectangles", "cleared"), "batches", 0)

    def test_a_driver_may_blend_at_a_higher_precision_until_it_has_to_wait(self):
        self.report("diff", self.scene("faint_layers"), "--driver", "softpipe")

    def test_the_programs_own_race_is_not_the_drivers(self):
        trace = self.scene("racing_map")
        self.assertNotEqual(self.on_proxy("replay", trace, "queue", 0)["frames"],
                            self.on_proxy("replay", trace, "", 0)["frames"])
        self.on_proxy("diff", trace, "queue", 0)

    def test_a_driver_that_differs_from_itself_is_not_said_to_miss_a_wait(self):
        marker = self.folder / "first"
        marker.touch()
        report = self.on_proxy("diff", self.scene("render_then_use"), "restless_colours", 3,
                               RESTLESS_FILE=str(marker))
        self.assertIn("from one replay to the next", report["unsupported"][0]["reason"])
