"""Pixels that come from outside GL or from another context, and bindless handles."""
import os
import re
import unittest

from harness import LIBRARIES, PROGRAMS, SHIM, Case, glwitness

SCENE = PROGRAMS / "scene_outside"
PROXY = LIBRARIES / "libproxy_outside.so"
# The proxy stands behind the shim, where a driver would.
PROXIED = ["env", f"LD_PRELOAD={SHIM} {PROXY}", SCENE]
PICTURE, ROW = 8 * 8 * 4, 8 * 4


class Outside(Case):
    def capture(self, *scene, flags=(), name="trace.glw"):
        return self.record(*PROXIED, *scene, flags=["--snapshots", *flags], name=name,
                           env={"MESA_EXTENSION_OVERRIDE": "+GL_EXT_semaphore"})

    def frames(self, trace, driver="llvmpipe"):
        """The frames of a replay that gives all the recorded readbacks and snapshots."""
        report = self.report("replay", trace, "--driver", driver, "--verify")
        self.assertGreater(report["verified"], 0)
        return report["frames"]

    def stored(self, trace):
        """The size and offset of each update that has contents."""
        lines = glwitness("dump", "--full", trace).stdout
        return [(int(size), int(offset)) for size, offset in
                re.findall(r"from outside GL: GL_(?!BUFFER).* (\d+) bytes at (\d+)", lines)]

    def check(self, *scene, firsts=(0, 0, 2, 2)):
        trace = self.capture(*scene)
        frames = self.frames(trace)
        self.assertEqual(tuple(frames.index(frame) for frame in frames), firsts)
        self.assertEqual(self.frames(trace, "reference"), frames)
        for command in (["validate"], ["diff", "--driver", "llvmpipe"]):
            report = self.report(*command, trace)
            self.assertEqual((report["findings"], report["unsupported"]), ([], []))
        return trace

    def check_parts(self, trace, flags, *scene):
        """The last frame is the same in a partial recording, and in what trim makes."""
        part, trimmed = self.capture(*scene, flags=flags, name="part.glw"), self.folder / "trim.glw"
        self.report("trim", trace, "-o", trimmed, "--frames", "3")
        self.assertEqual(self.frames(part, "reference")[-1], self.frames(trimmed, "reference")[0])

    def test_only_changed_rows_of_a_dma_buf_are_stored(self):
        self.assertEqual(self.stored(self.check("dma_buf", "es")), [(PICTURE, 0), (ROW, 5 * ROW)])

    def test_an_external_texture_is_stored_when_it_changes(self):
        trace = self.check("dma_buf", "external")
        self.assertEqual(self.stored(trace), [(PICTURE, 0)] * 2)
        self.check_parts(trace, ["--last", "1"], "dma_buf", "external")

    def test_an_external_texture_in_an_image_unit(self):
        self.check("dma_buf", "image_unit")

    def test_a_picture_that_comes_back_after_drawing_is_stored_again(self):
        self.check("drawn_dma_buf", "renderbuffer")

    def test_an_image_of_another_context_is_shared_and_not_stored(self):
        trace = self.check("other_context", "es")
        self.assertEqual(self.stored(trace), [])
        self.check_parts(trace, ["--frames", "3"], "other_context", "es")

    def test_a_pbuffer_as_a_texture(self):
        self.assertEqual(self.stored(self.check("pbuffer", firsts=(0, 0, 0, 0))), [(PICTURE, 0)])

    @unittest.skipUnless(os.environ.get("DISPLAY"), "it needs an X display")
    def test_a_pixmap_as_a_texture(self):
        self.assertEqual(self.stored(self.check("pixmap", "rectangle")),
                         [(PICTURE, 0), (ROW, 5 * ROW)])

    def test_memory_objects(self):
        trace = self.check("memory_object", "es")
        self.check_parts(trace, ["--frames", "3"], "memory_object", "desktop")


class Bindless(Case):
    def environment(self, first_handle):
        return {"MESA_EXTENSION_OVERRIDE": "+GL_ARB_bindless_texture", "CHANGE": "bindless",
                "FIRST_HANDLE": hex(first_handle)}

    def capture(self, first_handle, *variant):
        return self.record(*PROXIED, "bindless", *variant, env=self.environment(first_handle))

    def replay(self, trace, status=0):
        return self.report("replay", trace, "--driver", PROXY, "--verify", status=status,
                           env=self.environment(0x700000000))

    def test_handles_are_mapped_in_uniforms_uploads_and_mappings(self):
        self.assertEqual(self.replay(self.capture(0x100000a00))["verified"], 3)

    def test_a_small_handle_is_mapped_in_a_uniform(self):
        self.assertEqual(self.replay(self.capture(0, "uniform"))["verified"], 1)

    def test_a_small_handle_in_a_buffer_is_named(self):
        done = glwitness("replay", self.capture(0), "--driver", PROXY,
                         env=self.environment(0x700000000))
        self.assertEqual(done.returncode, 3)
        self.assertIn("may be a bindless handle", done.stdout + done.stderr)

    def test_a_driver_without_handles_and_the_reference_name_them(self):
        trace = self.capture(0x100000a00)
        for command in (["replay", "--driver", "llvmpipe"], ["validate"]):
            report = self.report(*command, trace, status=3)
            self.assertIn("glGetTextureHandleARB",
                          [gap["function"] for gap in report["unsupported"]])
