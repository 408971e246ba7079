"""Commands on apitrace's files: their numbers, and what they do and do not tell."""
import gzip
import json
import struct

from apitrace_file import OPENING, SWAP, Address, Writer, stream
from harness import LIBRARIES, Case, glwitness, run

COLOR_BIT, DEPTH_BIT, TRIANGLES, NEAREST, RGBA, BYTE = 0x4000, 0x100, 4, 0x2600, 0x1908, 0x1401
FRAMEBUFFER, READ, DRAW, RENDERBUFFER, COLOR0 = 0x8D40, 0x8CA8, 0x8CA9, 0x8D41, 0x8CE0
TEXTURE_2D, RGBA8, VERSION, EXTENSIONS, MAX_SAMPLES = 0x0DE1, 0x8058, 0x1F02, 0x1F03, 0x8D57
UNIFORM_BUFFER, STATIC_DRAW, LINK_STATUS, INVALID_ENUM = 0x8A11, 0x88E4, 0x8B82, 0x500
RENAMING = LIBRARIES / "librenaming_egl.so"
DISPLAY, WRONG_CALL = Address(1), ("glEnable", 0x1234)
FILL = ("#version 330\nvoid main() { gl_Position = "
        "vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4. - 1., 0, 1); }")


def clear(red=0.0, green=1.0):
    return [("glClearColor", red, green, 0.0, 1.0), ("glClear", COLOR_BIT)]


def program(body):
    calls = [(("glCreateProgram",), 3)]
    for name, stage, source in ((1, 0x8B31, FILL), (2, 0x8B30, body)):
        calls += [(("glCreateShader", stage), name), ("glShaderSource", name, 1, [source], None),
                  ("glCompileShader", name), ("glAttachShader", 3, name)]
    return calls + [("glLinkProgram", 3), ("glUseProgram", 3)]


def renderbuffer(samples, internal_format, attachment):
    return [("glGenFramebuffers", 1, [1]), ("glBindFramebuffer", FRAMEBUFFER, 1),
            ("glGenRenderbuffers", 1, [1]), ("glBindRenderbuffer", RENDERBUFFER, 1),
            ("glRenderbufferStorageMultisample", RENDERBUFFER, samples, internal_format, 64, 64),
            ("glFramebufferRenderbuffer", FRAMEBUFFER, attachment, RENDERBUFFER, 1)]


def blit(mask):
    return [("glBindFramebuffer", DRAW, 0),
            ("glBlitFramebuffer", 0, 0, 64, 64, 0, 0, 64, 64, mask, NEAREST)]


def get_error(error=0):
    return (("glGetError",), error)


class FileCase(Case):
    def file(self, calls, name="game.trace"):
        path = self.folder / name
        path.write_bytes(gzip.compress(calls if isinstance(calls, bytes) else stream(calls), 1))
        return path

    def findings(self, calls, status):
        report = self.report("validate", self.file(calls), status=status)
        return [(each["kind"], each["function"]) for each in report["findings"]]

    def gaps(self, *arguments):
        return json.dumps(self.report(*arguments, status=3)["unsupported"])

    def assert_green(self, calls, *drivers, status=0):
        green = self.report("replay", self.file(OPENING + clear() + [SWAP]))["frames"]
        for driver in drivers:
            report = self.report("replay", self.file(calls), "--driver", driver, status=status)
            self.assertEqual(report["frames"], green, driver)


class Files(FileCase):
    def test_every_compression_is_read(self):
        calls = OPENING + clear() + [SWAP]
        plain = self.file(calls)
        for name, flags in (("snappy.trace", []), ("packed.trace.br", ["--brotli=2"])):
            self.assertEqual(
                run("apitrace", "repack", *flags, plain, self.folder / name).returncode, 0)
        data = stream(calls)
        # Two frames of one raw block each, and a skippable one, as the seekable format has.
        frames = b"".join(b"\x28\xb5\x2f\xfd\0\0" + struct.pack("<I", len(part) << 3 | 1)[:3] + part
                          for part in (data[:40], data[40:]))
        (self.folder / "zstd.trace").write_bytes(frames + b"\x5e\x2a\x4d\x18\0\0\0\0")
        (self.folder / "notes.trace").write_text("no trace at all")
        runs = self.report("diff", self.folder, "--driver", "reference")["runs"]
        self.assertEqual([each["trace"] for each in runs],
                         [str(self.folder / name) for name in
                          ("game.trace", "packed.trace.br", "snappy.trace", "zstd.trace")])
        for each in runs:
            info = self.report("info", each["trace"])
            self.assertEqual((info["calls"], info["frames"], info["complete"]), (6, 1, True))
        (self.folder / "zstd.trace").write_bytes(frames[:-4])
        self.assertFalse(self.report("info", self.folder / "zstd.trace")["complete"])

    def test_a_file_that_cannot_be_converted_is_named(self):
        for command in ("dump", "diff"):
            done = glwitness(command, self.file(b"\7"))
            self.assertEqual(done.returncode, 2)
            self.assertIn("game.trace: it has apitrace's format version 7",
                          done.stdout + done.stderr)

    def test_findings_have_its_numbers_and_backtraces(self):
        writer = Writer().add([(("glXQueryVersion", DISPLAY, [1], [4]), 1)] + OPENING)
        writer.add([WRONG_CALL], backtrace=[("draw", "/src/scene.c", 88), ("main", "main.c", 9)])
        path, imported = self.file(writer.data()), self.folder / "imported.glw"
        self.report("import", path, "-o", imported)
        for trace in (path, imported):
            [finding] = self.report("validate", trace, status=1)["findings"]
            self.assertEqual((finding["call"], finding["stack"]),
                             (4, "draw (scene.c:88)\nmain (main.c:9)"))
        self.assertEqual(glwitness("dump", path, "--calls", "4").stdout,
                         "4 glEnable(cap = 0x1234)\n  at draw (scene.c:88)\n  by main (main.c:9)\n")
        self.assertEqual(glwitness("dump", path, "--calls", "0").stdout,
                         "0 glXQueryVersion(x = 0x1, x = {1}, x = {4}) = 1\n")
        self.report("trim", path, "--call", 4, "-o", imported)
        [finding] = self.report("validate", imported, status=1)["findings"]
        self.assertIn("scene.c:88", finding["stack"])

    def test_a_call_that_returns_late_keeps_its_number_and_result(self):
        for overtakers in (2, 21000):
            writer = Writer().add(OPENING)
            slow = writer.enter("glCreateProgram")
            writer.add([("glXIsDirect", DISPLAY)] * overtakers, thread=1)
            writer.leave(slow, 77)
            path = self.file(writer.add([WRONG_CALL]).data())
            self.assertEqual(glwitness("dump", path, "--grep", "glCreateProgram").stdout,
                             "3 glCreateProgram() = 77\n")
            self.assertEqual(glwitness("dump", path, "--calls", 4 + overtakers).stdout,
                             f"{4 + overtakers} glEnable(cap = 0x1234)\n")


class Untold(FileCase):
    def test_samples_are_limited_only_if_the_trace_says_so(self):
        calls = renderbuffer(8, RGBA8, COLOR0) + clear() + blit(COLOR_BIT) + [SWAP]
        self.assertEqual(self.findings(OPENING + calls, 0), [])
        self.assert_green(OPENING + calls, "reference")
        self.assertIn(("error", "glRenderbufferStorageMultisample"),
                      self.findings(OPENING + calls + [("glGetIntegerv", MAX_SAMPLES, [4])], 1))

    def test_a_driver_with_fewer_samples_draws_and_says_so(self):
        calls = OPENING + renderbuffer(32, RGBA8, COLOR0) + clear() + blit(COLOR_BIT) + [SWAP]
        self.assert_green(calls, "llvmpipe", status=3)
        self.assertIn("GL_MAX_SAMPLES",
                      self.gaps("replay", self.file(calls), "--driver", "llvmpipe"))

    def test_only_a_whole_list_rules_an_extension_out(self):
        start = OPENING + [(("glGetString", VERSION), "3.0 Vendor"), ("glGetIntegerv", 0x821D, [2]),
                           (("glGetStringi", EXTENSIONS, 1), "GL_ARB_sync")]
        uses = [("glGetIntegerv", 0x82FB, [0x82FC]), ("glEnable", 0x8890)]  # release, depth bounds
        self.assertEqual(self.findings(start + uses, 0), [])
        whole = start + [(("glGetStringi", EXTENSIONS, 0), "GL_EXT_abgr")]
        self.assertEqual(self.findings(whole + uses, 1),
                         [("error", "glGetIntegerv"), ("error", "glEnable")])

    def test_a_window_format_is_held_against_a_blit_only_if_told(self):
        calls = renderbuffer(0, 0x81A5, 0x8D00) + [("glDrawBuffer", 0), ("glReadBuffer", 0),
                                                   ("glClear", DEPTH_BIT)] + blit(DEPTH_BIT)
        for command in ("validate", "replay"):
            self.assertIn("window's format", self.gaps(command, self.file(OPENING + calls)))
        for depth, found in ((16, []), (24, [("error", "glBlitFramebuffer")])):
            sizes = {8: 8, 9: 8, 10: 8, 11: 8, 12: depth, 13: 0, 100001: 0}
            told = [(("glXGetFBConfigAttrib", DISPLAY, Address(2), name, [size]), 0)
                    for name, size in sizes.items()]
            self.assertEqual(self.findings(told + OPENING + calls, len(found)), found)

    def test_a_request_for_a_visual_tells_its_samples_and_buffers(self):
        visual = [[Address(9), 33]]
        info = self.report("info", self.file(
            [(("glXChooseVisual", DISPLAY, 0, [4, 100001, 4, 5, 0]), visual),
             (("glXCreateContext", DISPLAY, visual, None, 1), Address(3))] + OPENING[1:]))
        self.assertIn("4 samples", info["surfaces"][0])

    def test_errors_are_known_from_the_programs_checks_and_blame_no_driver(self):
        calls = OPENING + [get_error(), WRONG_CALL, get_error(INVALID_ENUM),
                           ("glDepthFunc", 0x201), get_error(INVALID_ENUM),
                           ("glFlush",), ("glFinish",), get_error(INVALID_ENUM)]
        failed = glwitness("dump", self.file(calls), "--grep", "// GL_INVALID").stdout
        self.assertEqual([line.split()[0] for line in failed.splitlines()], ["4", "6"])
        report = self.report("validate", self.file(calls), status=1)
        self.assertEqual([(each["kind"], each["call"]) for each in report["findings"]],
                         [("error", 4)])
        self.assertEqual([each["call"] for each in report["unsupported"]], [6])
        report = self.report("replay", self.file(calls), status=3)
        self.assertEqual([each["call"] for each in report["unsupported"]], [6])

    def test_a_link_that_only_this_driver_refuses_is_named(self):
        calls = OPENING + program("#version 330\nvoid main() { only_theirs(); }")
        self.assertIn("does not tell whether",
                      self.gaps("replay", self.file(calls), "--driver", "llvmpipe"))
        told = self.file(calls + [("glGetProgramiv", 3, LINK_STATUS, [1])])
        self.assertIn("linked when recorded", self.gaps("replay", told, "--driver", "llvmpipe"))


class Calls(FileCase):
    def test_an_element_buffer_set_directly(self):
        calls = OPENING + clear(1.0, 0.0) + program(
            "#version 330\nout vec4 color; void main() { color = vec4(0, 1, 0, 1); }")
        calls += [("glCreateBuffers", 1, [1]), ("glCreateVertexArrays", 1, [1]),
                  ("glNamedBufferData", 1, 6, bytes([0, 0, 0, 0, 1, 2]), STATIC_DRAW),
                  ("glVertexArrayElementBuffer", 1, 1), ("glBindVertexArray", 1),
                  ("glDrawElements", TRIANGLES, 3, BYTE, Address(3)), SWAP]
        self.assert_green(calls, "reference", "llvmpipe")

    def test_blocks_and_uniforms_found_by_enumeration(self):
        for order in (("Right", "Wrong"), ("Wrong", "Right")):
            calls = OPENING + program(
                "#version 330\nuniform Right { vec4 a; }; uniform Wrong { vec4 b; };"
                "uniform float scale; out vec4 color; void main() { color = a * scale - b; }")
            calls += [("glGenBuffers", 2, [1, 2]),
                      ("glGetProgramResourceiv", 3, 0x92E1, 0, 1, [0x930E], 1, None, [17]),
                      ("glGetProgramResourceName", 3, 0x92E1, 0, 9, None, "scale"),
                      ("glUniform1f", 17, 1.0)]
            for index, name in enumerate(order):
                values = (0, 1, 0, 1) if name == "Right" else (1, 0, 0, 0)
                calls += [("glGetActiveUniformBlockName", 3, index, 9, None, name),
                          ("glUniformBlockBinding", 3, index, index + 1),
                          ("glBindBufferBase", UNIFORM_BUFFER, index + 1, index + 1),
                          ("glBufferData", UNIFORM_BUFFER, 16, struct.pack("4f", *values),
                           STATIC_DRAW)]
            self.assert_green(calls + [("glDrawArrays", TRIANGLES, 0, 3), SWAP],
                              "reference", "llvmpipe", RENAMING)

    def test_a_frame_terminator_ends_a_frame_and_spoils_nothing(self):
        end = ("glFrameTerminatorGREMEDY",)
        self.assert_green(OPENING + clear() + [end], "reference", "llvmpipe")
        self.assertEqual(self.findings(OPENING + clear() + [end, SWAP], 0), [])

    def test_markers_that_apitrace_offers_need_no_driver(self):
        markers = [("glStringMarkerGREMEDY", 0, "here"), ("glPushGroupMarkerEXT", 0, "group"),
                   ("glDebugMessageInsertAMD", 0x914F, 0x9146, 1, 0, "text")]
        self.assert_green(OPENING + markers + clear() + [SWAP], "reference", "llvmpipe")

    def test_wgl_shares_lists_and_draws_to_a_pbuffer(self):
        window, pbuffer, its_dc, first, second = map(Address, range(1, 6))
        calls = [(("wglCreateContext", window), first),
                 (("wglCreatePbufferARB", window, 1, 64, 64, None), pbuffer),
                 (("wglGetPbufferDCARB", pbuffer), its_dc), (("wglCreateContext", its_dc), second),
                 (("wglShareLists", second, first), 1), (("wglMakeCurrent", its_dc, second), 1),
                 *clear(), ("glBindTexture", TEXTURE_2D, 1),
                 ("glCopyTexImage2D", TEXTURE_2D, 0, RGBA, 0, 0, 64, 64, 0), ("glFinish",),
                 (("wglMakeCurrent", window, first), 1), ("glViewport", 0, 0, 64, 64),
                 (("wglDestroyPbufferARB", pbuffer), 1),
                 ("glGenFramebuffers", 1, [1]), ("glBindFramebuffer", READ, 1),
                 ("glFramebufferTexture2D", READ, COLOR0, TEXTURE_2D, 1, 0), *blit(COLOR_BIT),
                 (("wglSwapBuffers", Address(99)), 1)]
        self.assert_green(calls, "reference", "llvmpipe")
        self.assertEqual(self.findings(calls, 0), [])

    def test_a_texture_from_outside_gl_is_the_upload_after_it(self):
        take = OPENING + [("glEGLImageTargetTexture2DOES", TEXTURE_2D, Address(8))]
        upload = ("glTexImage2D", TEXTURE_2D, 0, RGBA, 1, 1, 0, RGBA, BYTE, b"four")
        self.assertEqual(self.findings(take + [upload], 0), [])
        self.assertIn("from outside GL", self.gaps("validate", self.file(take + [SWAP])))
