"""import, on what apitrace records of programs that check their own pixels."""
import gzip
import random

from harness import LIBRARIES, PROGRAMS, Case, glwitness, run


def string(text):
    return bytes([len(text)]) + text.encode()


def old_call(number, name, arguments, result=b""):
    """A call of format version 2, which has no threads and spells out every enum."""
    signature = bytes([number]) + string(name) + bytes([len(arguments)])
    signature += string("x") * len(arguments)
    details = b"".join(bytes([1, index]) + value for index, value in enumerate(arguments))
    return b"\0" + signature + details + b"\0" + bytes([1, number]) + result + b"\0"


OLD_TRACE = (b"\2" + old_call(0, "glXMakeCurrent", [b"\x0d\1", b"\4\2", b"\x0d\3"], b"\2\2")
             + old_call(1, "glDepthFunc", [b"\x09\0" + string("GL_LESS") + b"\4\x81\4"]))


class Import(Case):
    def convert(self, data):
        (self.folder / "in.trace").write_bytes(data)
        return glwitness("import", self.folder / "in.trace", "-o", self.folder / "out.glw")

    def apitrace(self, api, command):
        foreign = self.folder / f"{command[1]}.trace"
        done = run("apitrace", "trace", "--api", api, "-o", foreign, *command)
        self.assertEqual(done.returncode, 0, done.stderr)
        return foreign

    def test_frames_are_those_of_our_own_recording(self):
        imported = self.folder / "imported.glw"
        # apitrace does not see the GLX of GLFW 3.4, so another program stands for GLX.
        runs = [("egl", [PROGRAMS / "replay_cases", case, "egl"])
                for case in ("locations", "blocks", "frames")]
        for api, command in [*runs, ("gl", [PROGRAMS / "replay_windows", "lists"])]:
            with self.subTest(command[1]):
                ours = self.record(*command, name=f"{command[1]}.glw")
                result = self.report("import", self.apitrace(api, command), "-o", imported)
                self.assertTrue(result["complete"])
                renaming = LIBRARIES / "librenaming_egl.so"
                self.assertEqual(self.report("replay", imported, "--driver", renaming)["frames"],
                                 self.report("replay", ours, "--driver", "llvmpipe")["frames"])

    def test_an_old_version_in_gzip(self):
        self.assertEqual(self.convert(gzip.compress(OLD_TRACE)).returncode, 0)
        self.assertIn("1 glDepthFunc(func = GL_LESS)",
                      glwitness("dump", self.folder / "out.glw").stdout)

    def test_a_wait_through_the_window_system_is_noted(self):
        self.convert(gzip.compress(OLD_TRACE + old_call(2, "glXWaitGL", [])))
        [notice] = self.report("info", self.folder / "out.glw")["notices"]
        self.assertIn("waits for GL", notice)

    def test_a_cut_file_gives_its_intact_part(self):
        done = self.convert(gzip.compress(OLD_TRACE + old_call(2, "glFinish", [])[:5]))
        self.assertEqual((done.returncode, done.stdout), (0, "imported 2 calls and 0 frames\n"))
        self.assertIn("cut short", done.stderr)

    def test_calls_without_a_context_are_explained(self):
        done = self.convert(gzip.compress(b"\2" + old_call(0, "glFinish", [])))
        self.assertEqual(done.returncode, 2)
        self.assertIn("not how it made a context current", done.stderr)

    def test_a_newer_version_is_refused(self):
        done = self.convert(gzip.compress(b"\7" + OLD_TRACE[1:]))
        self.assertEqual(done.returncode, 2)
        self.assertIn("version 7", done.stderr)

    def test_changed_bytes_never_crash_it(self):
        chance = random.Random(1)
        for _ in range(30):
            data = bytearray(OLD_TRACE)
            data[chance.randrange(len(data))] = chance.choice([0, 1, 0x0b, 0x0c, 0x7f, 0xff])
            self.assertIn(self.convert(gzip.compress(data)).returncode, (0, 2, 3), data)
