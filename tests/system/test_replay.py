"""replay, info and dump, on programs that check their own pixels."""
import json
import struct

from harness import LIBRARIES, PROGRAMS, Case, glwitness

CASES = PROGRAMS / "replay_cases"
RENAMING = LIBRARIES / "librenaming_egl.so"
NO_DISPLAY = {"DISPLAY": ""}


class Replay(Case):
    def case(self, name):
        return self.record(CASES, name, flags=["--snapshots"], name=f"{name}.glw")

    def verify(self, trace, driver="llvmpipe"):
        report = self.report("replay", trace, "--driver", driver, "--verify", env=NO_DISPLAY)
        self.assertEqual((report["mismatches"], report["unsupported"]), ([], []))
        self.assertGreater(report["verified"], len(report["frames"]))
        return report

    def test_a_driver_with_other_names_and_locations_gives_the_same_pixels(self):
        for name in ("locations", "binary", "blocks", "names", "query_buffer"):
            with self.subTest(name):
                self.verify(self.case(name), RENAMING)

    def test_client_arrays_on_two_drivers(self):
        trace = self.case("arrays")
        self.assertEqual(self.verify(trace)["frames"], self.verify(trace, "softpipe")["frames"])
        self.verify(trace, "reference")

    def test_front_and_back_buffers_are_kept_apart(self):
        self.verify(self.case("front"))

    def test_a_resized_window_gives_pictures_of_each_size(self):
        trace, pictures = self.case("resize"), self.folder / "new/folder"
        self.assertEqual(len(set(self.verify(trace)["frames"])), 4)  # GLFW presents the first
        done = glwitness("replay", trace, "--driver", "llvmpipe", "--png", pictures, "--window")
        self.assertEqual(done.returncode, 0, done.stderr)
        sizes = [struct.unpack(">II", path.read_bytes()[16:24])
                 for path in sorted(pictures.glob("frame-00000[123].png"))]
        self.assertEqual(sizes, [(32, 32), (64, 96), (64, 96)])

    def test_a_driver_that_draws_otherwise_is_a_mismatch(self):
        # This driver writes no pixel, so a frame shows what its memory began as: with the heap
        # full of litter, that must still be the same every time.
        report = self.report("replay", self.case("locations"), "--driver", "llvmpipe", "--verify",
                             status=1, env={"LP_NO_RAST": "1", "MALLOC_PERTURB_": "165"})
        self.assertEqual([(each["kind"], each["function"]) for each in report["mismatches"]],
                         [("readback", "glReadPixels"), ("snapshot", "glXSwapBuffers")])

    def test_a_driver_that_lacks_a_function_is_named(self):
        older = {"MESA_GL_VERSION_OVERRIDE": "3.0",
                 "MESA_EXTENSION_OVERRIDE": "-GL_ARB_copy_image -GL_NV_copy_image"}
        report = self.report("replay", self.case("names"), "--driver", "llvmpipe", status=3,
                             env=older)
        self.assertEqual([each["function"] for each in report["unsupported"]],
                         ["glCopyImageSubData"])

    def test_info_and_dump_agree(self):
        trace = self.case("front")
        info = self.report("info", trace)
        self.assertEqual((info["frames"], info["snapshots"], info["complete"]), (3, 3, True))
        calls = list(map(json.loads, glwitness("dump", trace, "--json").stdout.splitlines()))
        self.assertEqual([each["call"] for each in calls], list(range(info["calls"])))
        lines = glwitness("dump", trace, "--frames", "2", "--grep", "glClear(").stdout.splitlines()
        self.assertEqual([line.split(" ", 1)[1] for line in lines],
                         ["glClear(mask = GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT)"] * 2)
        number = lines[0].split()[0]
        self.assertEqual(glwitness("dump", trace, "--calls", f"{number}-{number}").stdout,
                         lines[0] + "\n")

    def test_bad_input_names_its_cause(self):
        (self.folder / "empty").write_bytes(b"")
        (self.folder / "foreign").write_bytes(b"not a trace, but long enough for a header" * 9)
        output = self.folder / "out.glw"
        for command in (["info"], ["dump"], ["replay"], ["trim", "--call", "0", "-o", output],
                        ["import", "-o", output]):
            for name, cause in (("missing", "No such file"), ("empty", "is empty"),
                                ("foreign", "not a")):
                done = glwitness(*command, self.folder / name)
                self.assertEqual(done.returncode, 2, command)
                self.assertIn(cause, done.stderr)
        self.assertFalse(output.exists())
        done = glwitness("replay", self.case("front"), "--driver", self.folder / "libEGL.so")
        self.assertEqual(done.returncode, 2)
        self.assertIn("libEGL.so", done.stderr)

    def test_wrong_usage(self):
        for words, cause in ((["replays"], "unknown command"), (["info"], "missing TRACE"),
                             (["info", "a", "b"], "unexpected"), (["info", "--jsn"], "--jsn"),
                             (["dump", "a", "--calls", "9-2"], "range"),
                             (["dump", "a", "--grep"], "needs a value"),
                             (["trim", "a", "--call=1"], "--output"),
                             (["trim", "a", "-ob"], "either")):
            done = glwitness(*words)
            self.assertEqual((done.returncode, done.stdout), (2, ""), words)
            self.assertIn(cause, done.stderr)

    def test_every_command_has_help_with_an_example(self):
        listing = glwitness("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        for command in [line.split()[0] for line in listing.splitlines()]:
            examples = glwitness(command, "--help").stdout.split("Examples:")[1]
            self.assertIn(f"glwitness {command}", examples)
        self.assertRegex(glwitness("--version").stdout, r"^glwitness \d+\.\d+\.\d+\n$")
