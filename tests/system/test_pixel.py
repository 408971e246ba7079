"""`pixel`, on scenes whose histories are worked out by hand."""
import json
import shlex

from harness import PROGRAMS, Case, glwitness

SCENE = PROGRAMS / "scene_pixel"
BLUE, GREEN = [0, 0, 1, 1], [0, 1, 0, 1]


def outcomes(report):
    return [(entry["function"], entry["outcome"]) for entry in report["history"]]


def by_name(values):
    return {value["name"]: value["value"] for value in values}


def codes(value):
    return [round(255 * number) for number in value]


class Pixel(Case):
    def start(self, *scene):
        self.trace = self.record(SCENE, *scene, name="a trace.glw")

    def calls_of(self, function):
        lines = glwitness("dump", self.trace, "--json").stdout.splitlines()
        return [event["call"] for event in map(json.loads, lines)
                if event.get("function") == function]

    def pixel(self, *arguments):
        return self.report("pixel", self.trace, *arguments)

    def after(self, function, *arguments):
        return self.pixel("--call", self.calls_of(function)[-1], *arguments)

    def follow(self, place):
        return self.report(*shlex.split(place["command"])[1:])


class FixedFunction(Pixel):
    def setUp(self):
        super().setUp()
        self.start("outcomes")

    def test_each_outcome_with_its_reason(self):
        report = self.after("glFinish", "--at", "4,5")
        self.assertEqual(outcomes(report), [
            ("glClear", "written"), ("glEnd", "scissor"), ("glEnd", "culled"),
            ("glEnd", "discarded"), ("glEnd", "stencil-test"), ("glEnd", "depth-test"),
            ("glEnd", "masked"), ("glClear", "masked"), ("glClear", "scissor"),
            ("glEnd", "written"), ("glCallList", "written"), ("glDrawPixels", "written")])
        history = report["history"]
        for entry in history[1:9]:
            self.assertEqual((entry["before"], entry["after"]), (BLUE, BLUE))
        self.assertIn("alpha test is GL_GREATER 0.5, and the fragment's alpha is 0.2",
                      history[3]["reason"])
        self.assertIn("holds 3", history[4]["reason"])
        self.assertIn("has 0.25, and the buffer holds 0.5", history[5]["reason"])

        # Red with an alpha of 0.2 over blue; its own alpha is 0.2 * 0.2 + 0.8.
        blended = history[9]
        self.assertEqual(codes(blended["after"]), [51, 0, 204, 214])
        self.assertEqual(by_name(blended["fragments"][0]["inputs"])["gl_Color"], [1, 0, 0, 0.2])
        for low, value, high in zip(*map(codes, (blended["allowed"]["low"], blended["after"],
                                                 blended["allowed"]["high"]))):
            self.assertTrue(value - 3 <= low <= value <= high <= value + 3)

        first, second = history[10]["fragments"]
        self.assertEqual((first["outcome"], first["primitive"]["id"], first["after"]),
                         ("written", 0, GREEN))
        self.assertEqual((second["outcome"], second["depth"]), ("depth-test", 0.375))
        self.assertEqual([vertex["index"] for vertex in second["primitive"]["vertices"]], [3, 4, 5])
        self.assertEqual(report["value"], [0.2, 0.4, 0.6, 1])

    def test_depth_and_stencil(self):
        depth = self.after("glFinish", "--at", "4,5", "--attachment", "depth")["history"]
        written = [(entry["function"], round(entry["after"][0], 5)) for entry in depth
                   if entry["outcome"] == "written"]
        self.assertEqual(written, [("glClear", 0.5), ("glCallList", 0.25)])
        self.assertIn("GL_DEPTH_TEST is off", depth[-1]["reason"])
        stencil = self.after("glFinish", "--at", "4,5", "--attachment", "stencil")["history"]
        self.assertEqual([(entry["outcome"], entry["after"]) for entry in stencil
                          if entry["before"] != entry["after"]],
                         [("written", [3]), ("stencil-test", [4])])

    def test_text(self):
        done = glwitness("pixel", self.trace, "--call", self.calls_of("glFinish")[0], "--at", "4,5")
        self.assertIn("glEnd: culled: GL_CULL_FACE removes GL_FRONT faces", done.stdout)
        self.assertIn("its value is (0.2, 0.4, 0.6, 1)", done.stdout)

    def test_mistakes(self):
        last = self.calls_of("glFinish")[0]
        for arguments, message in ((["--call", last, "--at", "8,0"], "its size is 8x8"),
                                   (["--call", last, "--at", "-1,0"], "two whole numbers"),
                                   (["--call", last, "--at", "1"], "two whole numbers"),
                                   (["--at", "0,0"], "one of --frame and --call"),
                                   (["--call", 9999, "--at", "0,0"], "no call 9999"),
                                   (["--frame", 7, "--at", "0,0"], "no frame 7"),
                                   (["--call", last, "--at", "0,0", "--texture", 9], "no texture")):
            with self.subTest(message):
                done = glwitness("pixel", self.trace, *arguments)
                self.assertEqual(done.returncode, 2)
                self.assertIn(message, done.stderr)


class Passes(Pixel):
    def test_a_colour_is_followed_back_to_its_upload(self):
        self.start("passes")
        window = self.pixel("--frame", 1, "--at", "5,3")
        self.assertEqual(outcomes(window), [("glBlitFramebuffer", "written")])
        self.assertEqual(window["earlier"]["function"], "glClear")
        source = window["history"][0]["source"]
        self.assertEqual((source["texture"], source["x"], source["y"]), (2, 2, 3))

        drawn = self.follow(source)
        self.assertEqual(outcomes(drawn), [("glDrawArrays", "written")])
        self.assertEqual(codes(drawn["value"]), [80, 96, 51, 255])
        fragment, = drawn["history"][0]["fragments"]
        self.assertEqual(by_name(fragment["inputs"]), {"place": [2.5 / 8, 3.5 / 8]})
        variables = by_name(fragment["variables"])
        self.assertEqual(codes(variables.pop("albedo")), [80, 96, 0, 255])
        self.assertEqual(variables, {"x": [0.25], "doubled": [0.5], "tint.gain": [0.5],
                                     "tint.on": [True], "i": [3], "sums[0]": [0], "sums[1]": [10],
                                     "sums[2]": [20]})
        self.assertEqual(codes(by_name(fragment["outputs"])["color"]), [80, 96, 51, 255])
        lookup, = fragment["lookups"]
        self.assertEqual((lookup["sampler"], lookup["coordinates"]), ("picture", [3 / 8, 3.5 / 8]))
        self.assertEqual([(texel["texture"], texel["level"], texel["x"], texel["y"],
                           texel["weight"], codes(texel["value"])) for texel in lookup["texels"]],
                         [(1, 0, 2, 3, 0.5, [64, 96, 0, 255]), (1, 0, 3, 3, 0.5, [96, 96, 0, 255])])

        uploaded = self.follow(lookup["texels"][1])
        self.assertEqual(outcomes(uploaded), [("glTexSubImage2D", "written")])
        self.assertEqual(codes(uploaded["history"][0]["after"]), [96, 96, 0, 255])

    def test_discard_and_mipmaps(self):
        self.start("passes")
        discarded = self.after("glDrawArrays", "--at", "7,0")
        self.assertEqual(outcomes(discarded), [("glDrawArrays", "discarded")])
        self.assertEqual(discarded["history"][0]["fragments"][0]["lookups"], [])
        shrunk = self.pixel("--frame", 1, "--texture", 1, "--level", 1, "--at", "1,2")
        self.assertEqual(outcomes(shrunk), [("glGenerateMipmap", "written")])
        self.assertEqual(codes(shrunk["value"]), [80, 144, 0, 255])

    def test_samples_and_copies(self):
        self.start("samples")
        self.assertEqual(self.after("glEnd", "--at", "3,4")["value"], [0.25] * 4)
        self.assertEqual([outcomes(self.after("glEnd", "--at", "3,4", "--sample", sample))[-1][1]
                          for sample in (0, 1)], ["discarded", "written"])
        copied = self.after("glCopyTexSubImage2D", "--texture", 1, "--at", "1,1")
        self.assertEqual(codes(copied["value"]), [64] * 4)
        source = copied["history"][0]["source"]
        self.assertEqual((source["x"], source["y"]), (3, 4))
        self.assertEqual(outcomes(self.follow(source)), [("glBlitFramebuffer", "written")])

    def test_layers_and_image_stores(self):
        self.start("layers")
        stored = self.after("glDispatchCompute", "--texture", 1, "--layer", 2, "--at", "1,1")
        self.assertEqual([(entry["function"], entry["after"][0]) for entry in stored["history"]],
                         [("glDrawArraysInstanced", 12), ("glDispatchCompute", 17)])
        fragment, = stored["history"][0]["fragments"]
        self.assertEqual(fragment["primitive"]["instance"], 2)
        beside = self.after("glDispatchCompute", "--texture", 1, "--layer", 1, "--at", "1,1")
        self.assertEqual([entry["after"][0] for entry in beside["history"]], [11])

    def test_leaving_draws_out_changes_no_value(self):
        for seed in range(1, 4):
            self.start("tangle", seed)
            whole = list(map(int, glwitness("run", "--", SCENE, "tangle", seed).stdout.split()))
            for x, y in (seed, 2), (6, seed):
                with self.subTest(seed=seed, x=x, y=y):
                    report = self.pixel("--frame", 2, "--texture", 1, "--at", f"{x},{y}")
                    self.assertEqual(codes(report["value"]), whole[4 * (8 * y + x):][:4])
                    for entry in report["history"]:
                        if "fragments" in entry:
                            self.assertEqual(entry["fragments"][-1]["after"], entry["after"])


class Fate(Pixel):
    def test_each_stage_that_loses_everything(self):
        self.start("losses")
        draws = [self.report("state", self.trace, "--call", call)["draw"]
                 for call in self.calls_of("glEnd")]
        self.assertEqual([draw["lost_at"] for draw in draws], [
            "no-vertices", "no-primitives", "rasterizer-discard", "clipped", "degenerate", "culled",
            "scissor", "discarded", "stencil-test", "depth-test", "masked", "unchanged", None])
        for draw in draws[3:10]:
            whole = 1 if draw["lost_at"] in ("clipped", "degenerate", "culled") else 64
            self.assertEqual(draw["counts"][draw["lost_at"]], whole)
        self.assertIn("beyond the far plane", draws[3]["summary"])
        self.assertIn("GL_ZERO and GL_ONE", draws[11]["summary"])
        self.assertEqual({key: count for key, count in draws[12]["counts"].items() if count},
                         {"vertices": 3, "primitives": 1, "fragments": 64, "scissor": 58,
                          "passed": 6, "changed": 6})
