"""Shaders that only some drivers accept, that fail to build, or that glslang does not survive."""
import os
import shutil
from unittest import mock

from harness import BUILD, PROGRAMS, SOURCE, Case, glwitness, run

SCENES = PROGRAMS / "scene_shaders"
GREEN = "0 255 0\n"
OLD_VERTEX = "attribute vec4 corner; void main() { gl_Position = corner; }"
OLD_FRAGMENT = "void main() { gl_FragColor = vec4(0, 1, 0, 1); }"
BROKEN = "#version 120\n// <b>\nvoid main() {\n\tgl_FragColor = missing; // \x1b[2J\n}"
# glslang 12 does not survive a call to an old lookup in core, and an overload hides this one from
# our rewriting.
CRASHING = ("#version 330\nuniform sampler2D t; out vec4 o;\n"
            "void main() { o = texture2D(t, vec2(0)); }\n"
            "vec4 texture2D(float x) { return vec4(x); }")


def vertex(version, more=""):
    return f"#version {version}\nin vec4 corner; {more} void main() {{ gl_Position = corner; }}"


# The API, the shaders, the options that make Mesa accept them, and what the finding must say.
ACCEPTED = {
    "old lookup in core": (
        "core", vertex(330),
        "#version 330\nuniform sampler2D texture; out vec4 o;\nvoid main() {\n"
        "o = texture2D(texture, vec2(0)); }", [],
        ["0:4: 'texture2D' is deprecated", "4 | o = texture2D("]),
    "old lookup in ES 3": (
        "es", vertex("300 es"),
        "#version 300 es\n#define GET texture2D\nuniform sampler2D t; out lowp vec4 o;\n"
        "void main() { o = GET(t, vec2(0)); }", [], ["0:4: 'texture2D' is not in GLSL ES 3.00"]),
    "old output and qualifier in core": (
        "core", "#version 150\n" + OLD_VERTEX, "#version 150\n" + OLD_FRAGMENT, [],
        ["'attribute' is deprecated", "'gl_FragColor' is deprecated"]),
    "fixed-function state in core": (
        "", "#version 420\nvoid main() { gl_Position = gl_ModelViewMatrix * gl_Vertex; }",
        "#version 420\n" + OLD_FRAGMENT, ["force_compat_shaders"],
        ["'gl_Vertex' is not in core GLSL 4.20", "'gl_FragColor' is not in"]),
    "late extension": (
        "", OLD_VERTEX, "float f;\n#extension GL_ARB_draw_buffers : enable\n" + OLD_FRAGMENT,
        ["allow_glsl_extension_directive_midshader"], ["0:2: #extension must come before"]),
    "conversion in 1.10": (
        "", OLD_VERTEX, "void main() {\nfloat one = 1;\ngl_FragColor = vec4(0, one, 0, 1); }",
        ["allow_glsl_120_subset_in_110"], ["2 | float one = 1;"]),
    "extension not enabled": (
        "", OLD_VERTEX,
        "uniform sampler2D t;\nvoid main() { gl_FragColor = texture2DLod(t, vec2(0), 0.0); }",
        ["force_glsl_extensions_warn"], ["texture2DLod"]),
    "stray semicolon": (
        "es", OLD_VERTEX, "struct s { int i; };\n" + OLD_FRAGMENT + ";", [], ["0:2:", "semicolon"]),
    "redeclared built-in": (
        "core", vertex(330, "\nin int gl_VertexID;"),
        "#version 330\nout vec4 o; void main() { o = vec4(0, 1, 0, 1); }",
        ["allow_glsl_builtin_variable_redeclaration"], ["3 | in int gl_VertexID;"]),
    "interpolation that differs": (
        "core", "#version 330\nin vec4 corner;\nout vec4 tint;\n"
        "void main() { gl_Position = corner; tint = vec4(0, 1, 0, 1); }",
        "#version 330\nflat in vec4 tint; out vec4 o; void main() { o = tint; }",
        ["allow_glsl_cross_stage_interpolation_mismatch"],
        ["interpolated differently", "fragment shader, 2 | flat in vec4 tint;"]),
}


def shaders(fragment, vertex_source=OLD_VERTEX):
    return {"VERTEX": vertex_source, "FRAGMENT": fragment, "FALLBACK": OLD_FRAGMENT,
            "MESA_SHADER_CACHE_DISABLE": "true"}


DRIVER_ONLY = shaders("uniform float u;\nvoid main() { u = 1.0; gl_FragColor = vec4(1); }")
DRIVER_ONLY["glsl_ignore_write_to_readonly_var"] = "true"


class ShaderCase(Case):
    def validate(self, trace, status=0):
        """The findings, without those for the objects that the scenes leave to their exit."""
        findings = self.report("validate", trace, status=status)["findings"]
        return [each for each in findings if not each["rule"].startswith("object/")]


class Accepted(ShaderCase):
    def test_what_the_driver_accepted_runs_and_is_named(self):
        for name, (api, vertex_source, fragment, options, expected) in ACCEPTED.items():
            with self.subTest(name):
                env = shaders(fragment, vertex_source) | dict.fromkeys(options, "true")
                trace = self.folder / f"{name}.glw"
                done = glwitness("record", "-o", trace, "--", SCENES, "draws", api, env=env)
                self.assertEqual(done.stdout, GREEN, done.stderr)
                findings = self.validate(trace)
                self.assertEqual({each["rule"] for each in findings}, {"shader/nonstandard"})
                for words in expected:
                    self.assertIn(words, "\n".join(each["message"] for each in findings))
                self.assertEqual(self.report("replay", trace, "--verify")["verified"], 1)

    def test_a_program_lives_through_an_old_lookup(self):
        api, vertex_source, fragment, _, _ = ACCEPTED["old lookup in core"]
        env = shaders(fragment, vertex_source)
        done = glwitness("record", "-o", self.folder / "t.glw", "--validate", "--", SCENES, "draws",
                         api, env=env)
        self.assertEqual((done.returncode, done.stdout), (0, GREEN))
        self.assertIn("shader/nonstandard", done.stderr)
        self.assertEqual(glwitness("run", "--", SCENES, "draws", api, env=env).stdout, GREEN)

    def test_a_standard_shader_has_no_finding(self):
        fragment = ("#version 330\nuniform sampler2D t; out vec4 o;\n"
                    "vec4 texture2D(float x) { return texture(t, vec2(x)); }\n"
                    "#if 0\nvarying vec4 v;\n#endif\nvoid main() { o = texture2D(0.5); }")
        trace = self.record(SCENES, "draws", "core", env=shaders(fragment, vertex(330)))
        self.assertEqual(self.validate(trace), [])

    def test_what_only_the_driver_compiles_is_unsupported_with_its_cause(self):
        env = DRIVER_ONLY
        trace = self.record(SCENES, "draws", env=env)
        for command in (["validate"], ["replay"], ["diff", "--driver", "llvmpipe"]):
            report = self.report(command[0], trace, *command[1:], status=3, env=env)
            self.assertRegex(report["unsupported"][0]["reason"], "fragment shader .*0:2: .*uniform")

    def test_built_in_constants_are_the_drivers_limits(self):
        fragment = ("#version 420\nout vec4 o; void main() { o = vec4(gl_MaxVertexAtomicCounters, "
                    "gl_MaxFragmentAtomicCounters, gl_MaxVertexImageUniforms, 1) / 5000.0; }")
        trace = self.record(SCENES, "draws", "core", env=shaders(fragment, vertex(420)))
        self.assertEqual(self.report("diff", trace, "--driver", "llvmpipe")["findings"], [])


class Failed(ShaderCase):
    def findings(self, scene, env, status):
        return self.validate(self.record(SCENES, scene, env=env), status)

    def test_using_the_program_is_one_error_with_the_log_and_the_line(self):
        finding, *others = self.findings("draws", shaders(BROKEN), 1)
        self.assertFalse([each for each in others if each["rule"].startswith("shader/")])
        self.assertEqual(finding["rule"], "program/not-linked")
        self.assertIn("`missing' undeclared", finding["message"])
        self.assertIn("4 | gl_FragColor = missing; // \\x1b[2J", finding["message"])

    def test_a_failed_link_shows_the_declarations(self):
        env = shaders("\nuniform int gain; void main() { gl_FragColor = vec4(gain); }",
                      "uniform float gain; void main() { gl_Position = vec4(gain); }")
        message = self.findings("draws", env, 1)[0]["message"]
        self.assertIn("vertex shader, 1 | uniform float gain;", message)
        self.assertIn("fragment shader, 2 | uniform int gain;", message)

    def test_a_probe_does_not_fail(self):
        [finding] = self.findings("probes", shaders(BROKEN), 0)
        self.assertEqual(finding["rule"], "shader/failure-checked")

    def test_a_failure_that_nobody_looks_at_is_a_hazard_at_its_call(self):
        source = "#version 330\n#line 40 2\nvoid main() {\n  missing(); }"
        first, second = self.findings("ignores", shaders(source), 1)
        self.assertEqual((first["rule"], first["function"], second["function"]),
                         ("shader/failure-ignored", "glCompileShader", "glEnable"))
        self.assertIn("41 | missing(); }", first["message"])


class Contained(Case):
    UNNOTICED = "signals 0, children 0, descriptors 0, handlers 0\n"

    def setUp(self):
        super().setUp()
        self.enterContext(mock.patch.dict(os.environ, GLWITNESS_CACHE="off"))

    def test_a_slow_compile_is_given_up(self):
        slow = "void main() { vec4 v = gl_Color;\n" + "v = sin(v) * cos(v);" * 5000 + "}"
        trace = self.record(SCENES, "draws", env=shaders(slow))
        report = self.report("replay", trace, status=3, env={"GLWITNESS_COMPILE_SECONDS": "0.001"})
        self.assertIn("takes glslang more than", report["unsupported"][0]["reason"])

    def test_the_program_may_close_everything_and_fork(self):
        done = glwitness("run", "--", SCENES, "daemonizes", env=shaders(OLD_FRAGMENT), timeout=60)
        self.assertEqual((done.stdout, done.stderr), ("linked\n", ""))

    def test_the_program_does_not_notice_a_crash(self):
        env = shaders(CRASHING)
        for launcher in (["run"], ["record", "--trap", "-o", self.folder / "t.glw"],
                         ["record", "--validate", "-o", self.folder / "t.glw"]):
            done = glwitness(*launcher, "--", SCENES, "watches", env=env, timeout=60)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertTrue(done.stdout.endswith(GREEN + self.UNNOTICED), done.stdout)
            self.assertIn("a shader that crashes glslang", done.stderr)
        [gap] = self.report("replay", self.folder / "t.glw", status=3)["unsupported"]
        self.assertEqual((gap["function"], gap["count"]), ("glDrawArrays", 1))

    def test_a_missing_server_is_told_and_done_without(self):
        trace = self.record(SCENES, "draws", env=shaders(OLD_FRAGMENT))
        alone = shutil.copy(BUILD / "bin/glwitness", self.folder)
        done = run(alone, "replay", trace, "--verify")
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertIn("glwitness-compile is missing", done.stderr)


class Imported(ShaderCase):
    def imported(self, scene, env):
        foreign = self.folder / "foreign.trace"
        done = run("apitrace", "trace", "--api", "egl", "-o", foreign, SCENES, scene, env=env)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.report("import", foreign, "-o", self.folder / "imported.glw")
        return self.folder / "imported.glw"

    def test_the_status_that_the_program_asked_for_counts(self):
        report = self.report("validate", self.imported("probes", DRIVER_ONLY), status=3)
        self.assertIn("which the driver accepts", report["unsupported"][0]["reason"])

    def test_without_the_drivers_log_ours_is_shown(self):
        message = self.validate(self.imported("draws", shaders(BROKEN)), 1)[0]["message"]
        self.assertIn("the reference's compiler says", message)
        self.assertIn("4 | gl_FragColor = missing;", message)


class Piglit(Case):
    def test_a_folder_of_its_shaders_builds_as_it_expects(self):
        # Those left out call a prototype that has no body, and count on Mesa to link the call to
        # another overload.
        folders = "piglit/tests/spec/glsl-1.30/(linker|preprocessor)/(?!function-match-implicit)"
        done = run(SOURCE / "tests/piglit/check-shaders", BUILD, "--list", "--match", folders,
                   "--each-folder", "5",
                   env={"PYTHONDONTWRITEBYTECODE": "1"})
        self.assertRegex(done.stdout,
                         r"\A +\d+ offered invalid refused\n +\d+ offered valid accepted\n\Z")
