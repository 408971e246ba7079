"""`state` and `image`, and the PNGs of a program that draws off screen."""
import json
import os
import re

from harness import PROGRAMS, SOURCE, Case, glwitness
from picture_files import read_exr, read_png

DRIVERS = ("reference", "llvmpipe")


class Inside(Case):
    def open(self, *scene):
        self.trace = self.record(PROGRAMS / "scene_inside", *scene, name="-".join(scene) + ".glw")
        self.dump = glwitness("dump", self.trace, "--json").stdout.splitlines()

    def calls(self, word):
        return [json.loads(line)["call"] for line in self.dump if word in line]

    def moment(self, name):
        [call] = set(self.calls("glDebugMessageInsert")) & set(self.calls(name))
        return call

    def save(self, call, name, *flags):
        self.facts = self.report("image", self.trace, "--call", call, "-o", self.folder / name,
                                 *flags)
        return self.folder / name

    def state(self, call, *flags):
        return self.report("state", self.trace, "--call", call, *flags)["state"]

    def check(self, leaf, value, function, which=-1):
        call = self.calls(f'"{function}"')[which] if function else None
        self.assertEqual((leaf["value"], leaf["call"], leaf.get("function")),
                         (value, call, function))


class Images(Inside):
    def setUp(self):
        super().setUp()
        self.open("images")
        self.cleared = self.moment("cleared")

    def test_textures_are_written_upright_and_exactly(self):
        for driver in DRIVERS:
            def texture(file, *flags):
                return self.save(self.cleared, file, "--driver", driver, "--texture", *flags)

            self.assertEqual(read_png(texture("a.png", "corners")),
                             [[(0, 0, 255, 255), (9, 8, 7, 128)],
                              [(255, 0, 0, 255), (0, 255, 0, 255)]])
            self.assertEqual(read_exr(texture("a.exr", "floats", "--level", 1, "--layer", 1)),
                             {"R": [[0.25], [-1.5]], "G": [[3], [1e10]]})
            self.assertEqual(self.facts["channels"]["R"], {"least": -1.5, "greatest": 0.25})
            self.assertEqual(read_exr(texture("a.exr", "unsigned")), {"R": [[4000000001]]})
            self.assertEqual(read_exr(texture("a.exr", "signed")), {"R": [[-300]]})
            self.assertEqual(read_png(texture("a.png", "compressed")), [[(255, 0, 0)] * 3] * 2)

    def test_attachments_samples_and_buffers(self):
        sampled = self.moment("sampled")
        for driver in DRIVERS:
            def first(call, channel, *flags):
                return read_exr(self.save(call, "a.exr", "--driver", driver, *flags))[channel][0][0]

            self.assertEqual(first(self.cleared, "G", "--attachment", "color0"), 1)
            self.assertEqual((self.facts["label"], self.facts["layer"]), ("cube", 3))
            self.assertEqual(first(self.cleared, "Z", "--attachment", "depth"), 0.375)
            self.assertEqual(first(self.cleared, "S", "--attachment", "stencil"), 42)
            self.assertEqual(first(sampled, "R", "--renderbuffer", "samples", "--sample", 2), 2)
            self.assertEqual(first(sampled, "R"), 1.5)
            bytes_file = self.save(sampled, "a.bin", "--buffer", "bytes", "--driver", driver)
            self.assertEqual(bytes_file.read_bytes(), b"hello")

    def test_a_png_shows_the_chosen_channel_and_range(self):
        file = self.save(self.cleared, "a.png", "--texture", "floats", "--level", 1, "--layer", 1,
                         "--channels", "r", "--range", "-1.5,2")
        self.assertEqual(read_png(file), [[(128,)], [(0,)]])

    def test_the_list_has_numbers_that_choose_and_labels_that_are_inert(self):
        listed = self.report("image", self.trace, "--call", self.cleared, "--list")
        [cube] = [each for each in listed["textures"] if each["label"] == "cube"]
        self.assertEqual((cube["layers"], listed["buffers"][0]["size"]), (6, 5))
        file = self.save(self.cleared, "a.png", "--texture", cube["name"], "--layer", 3)
        self.assertEqual(read_png(file)[0][0], (0, 255, 255, 255))
        self.assertIn('"bell\\x07"',
                      glwitness("image", self.trace, "--call", self.cleared, "--list").stdout)

    def test_what_cannot_be_had_is_named_and_nothing_is_written(self):
        for flags, cause in ((["--texture", "lost"], 'no texture "lost"'),
                             (["--texture", "twin"], "more than one"),
                             (["--texture", "floats"], "has no image"),
                             (["--texture", "cube", "--layer", 6], "no layer 6"),
                             (["--texture", "cube", "--sample", 1], "no sample 1"),
                             (["--attachment", "color1"], "nothing at GL_COLOR_ATTACHMENT1"),
                             (["--attachment", "colour"], "--attachment needs"),
                             (["--texture", 1, "--renderbuffer", 1], "only one"),
                             (["--call", 10 ** 6], "has no call 1000000"),
                             (["-o", self.folder / "a.jpg"], ".png or .exr"),
                             (["--buffer", "bytes", "-o", self.trace], "it is the input")):
            done = glwitness("image", self.trace, "--call", self.cleared, "-o",
                             self.folder / "a.png", *flags)
            self.assertEqual((done.returncode, done.stdout), (2, ""))
            self.assertIn(cause, done.stderr)
        self.assertEqual(os.listdir(self.folder), [self.trace.name])


class State(Inside):
    def test_each_value_names_the_call_that_last_set_it(self):
        self.open("bound")
        [draw] = self.calls("glDrawArrays")
        state = self.state(draw)
        corner, uniforms = state["vertices"]["corner"], state["uniforms"]
        self.check(corner["enabled"], True, "glEnableVertexAttribArray")
        self.check(corner["offset"], 8, "glVertexAttribPointer")
        self.check(state["vertices"]["weight"]["current value"], [0.5, 0, 0, 1], "glVertexAttrib1f")
        self.check(uniforms["turn"], [1, 2, 3, 4], "glUniformMatrix2fv")
        self.check(uniforms["gains[0]"], 0, None)
        self.check(uniforms["gains[2]"], 0.2, "glUniform1fv")
        self.check(uniforms["value"], 0, None)
        paint = state["textures"]["paint"]
        self.check(paint["unit"], 5, "glProgramUniform1i")
        self.check(paint["texture"], 'texture 1 "paint"', "glBindTextureUnit")
        self.check(paint["image"], "GL_RGBA8, 4 x 2", "glTexStorage2D")
        self.check(paint["GL_TEXTURE_WRAP_S"], "GL_REPEAT", "glTextureParameteri")
        self.check(paint["GL_TEXTURE_WRAP_T"], "GL_REPEAT", None)
        self.check(state["images"]["marks"]["access"], "GL_WRITE_ONLY", "glBindImageTexture")
        look, store = state["uniform blocks"]["Look"], state["storage blocks"]["Store"]
        self.check(look["members"]["tint"], [1, 0.5, 0.25, 1], "glBufferData", 1)
        self.check(look["members"]["glow"], 3, "glBufferSubData")
        self.check(store["buffer"], 'buffer 3 "store", 20 bytes from 0', "glBindBuffersBase")
        self.check(store["members"]["total"], 7, "glDrawArrays")
        self.check(store["binding"], 2, "glLinkProgram")
        self.assertEqual(store["members"]["items[1].id"]["value"], 9)
        self.check(state["blending and colour"]["GL_BLEND"], True, "glEnable")
        self.check(state["blending and colour"]["GL_BLEND[1]"], False, "glDisablei")
        tests = state["depth and stencil"]
        self.check(tests["GL_DEPTH_FUNC"], "GL_LESS", "glDepthFunc", 0)
        self.check(tests["GL_STENCIL_BACK_REF"], 3, "glStencilFuncSeparate")
        self.check(tests["GL_STENCIL_REF"], 0, None)
        self.check(state["primitives"]["GL_LINE_WIDTH"], 1, None)
        self.assertEqual(list(state["sources"]),
                         ["vertex shader", "geometry shader", "fragment shader"])
        text = glwitness("state", self.trace, "--call", draw).stdout
        self.assertRegex(text, rf"glow \(float\) +3 +call {self.calls('glBufferSubData')[0]} ")
        self.assertIn("EmitVertex", text)
        self.assertNotIn("GL_LINE_WIDTH", text)

    def test_against_leaves_only_what_differs_in_either_order(self):
        self.open("bound")
        [draw], after = self.calls("glDrawArrays"), self.moment("after")
        state = self.state(after, "--against", draw)
        self.assertEqual(list(state), ["uniforms", "textures", "depth and stencil", "bindings"])
        self.assertEqual(list(state["uniforms"]), ["gains[2]"])
        function = state["depth and stencil"]["GL_DEPTH_FUNC"]
        self.check(function, "GL_GREATER", "glDepthFunc")
        self.check(function["against"], "GL_LESS", "glDepthFunc", 0)
        self.check(state["textures"]["paint"]["texture"], "the default texture", "glDeleteTextures")
        self.check(self.state(draw, "--against", after)["uniforms"]["gains[2]"]["against"], 0.75,
                   "glUniform1f")
        self.assertEqual(self.state(draw, "--against", draw), {})
        self.assertEqual(glwitness("state", self.trace, "--call", draw, "--against",
                                   10 ** 6).returncode, 2)

    def test_lists_and_attribute_stacks_set_state_when_they_run(self):
        self.open("fixed_function")
        compiled = self.state(self.moment("compiled"))
        self.check(compiled["primitives"]["GL_FRONT_FACE"], "GL_CCW", None)
        state = self.state(self.moment("popped"))
        self.check(state["primitives"]["GL_SHADE_MODEL"], "GL_FLAT", "glCallList")
        self.check(state["primitives"]["GL_FRONT_FACE"], "GL_CCW", "glCallList")
        self.check(state["depth and stencil"]["GL_DEPTH_FUNC"], "GL_LESS", "glPopAttrib")
        self.check(state["depth and stencil"]["GL_DEPTH_WRITEMASK"], False, "glDepthMask")
        fixed = state["fixed function"]
        self.check(fixed["light 1"]["GL_DIFFUSE"], [1, 0, 0, 1], "glLightfv")
        self.check(fixed["GL_MODELVIEW_MATRIX"], [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1],
                   "glTranslatef")
        self.check(fixed["unit 1"]["GL_TEXTURE_ENV_MODE"], "GL_MODULATE", "glTexEnvi")
        self.assertFalse(state["textures"]["unit 1"]["complete"]["value"])
        state = self.state(self.moment("assembled"))
        self.assertEqual(list(state["textures"]), ["texture[2]"])
        self.check(state["uniforms"]["fragment: program.local[1]"], [1, 2, 3, 4],
                   "glProgramLocalParameter4fARB")


class WalkThrough(Inside):
    def test_the_manual_shows_what_the_commands_print(self):
        page = (SOURCE / "docs/looking-inside.md").read_text()
        steps = re.findall(r"```text\n\$ glwitness (.*)\n([^`]*)```",
                           page.split("## From a black screen")[1].split("\n## ")[0])
        self.assertEqual(len(steps), 4)
        self.record(PROGRAMS / "scene_inside", "black_screen", name="black.glw")
        self.record(PROGRAMS / "scene_inside", "black_screen", "culled", name="culled.glw")
        for command, output in steps:
            printed = glwitness(*command.split(), cwd=self.folder).stdout.splitlines()
            self.assertLessEqual(set(output.splitlines()), set(printed), command)
        self.assertEqual(self.report("state", self.folder / "culled.glw", "--call", 48)
                         ["draw"]["lost_at"], "culled")

    def test_the_remedy_works(self):
        self.open("black_screen", "mended")
        window = read_png(self.save(self.calls("glDrawArrays")[-1], "window.png"))
        self.assertEqual((window[0][0], window[-1][-1]), ((8, 247, 255), (247, 8, 255)))


class OffScreen(Inside):
    def frames(self, driver):
        folder = self.folder / f"{self.trace.stem}-{driver}"
        self.report("replay", self.trace, "--driver", driver, "--png", folder)
        return [read_png(file)[0][0] for file in sorted(folder.iterdir())]

    def test_frames_show_what_was_drawn_unless_the_window_was(self):
        for variant, frames in (("presents", [(255, 0, 0), (255, 255, 0)]),
                                ("never_presents", [(255, 255, 0)]),
                                ("clears_window", [(0, 0, 0)] * 2)):
            self.open("off_screen", variant)
            for driver in DRIVERS:
                self.assertEqual(self.frames(driver), frames, (variant, driver))
