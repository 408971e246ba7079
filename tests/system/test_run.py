"""Programs with windows on the reference, held against what llvmpipe shows."""
from harness import PROGRAMS, Case, glwitness, run

SCREEN = PROGRAMS / "scene_screen"
ORANGE, BLUE, WHITE = "ff6600", "0000ff", "ffffff"


class Windows(Case):
    def shown(self, *scene):
        done = glwitness("run", "--", SCREEN, *scene, timeout=60)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_the_server_gets_each_picture_upright_and_at_the_window_size(self):
        for scene, side in (("swapped", 16), ("single_buffered", 16), ("grown", 32),
                            ("through_egl", 16), ("through_egl default", 16)):
            with self.subTest(scene):
                rows = [row.split() for row in self.shown(*scene.split()).splitlines()]
                self.assertEqual(rows, [[BLUE if x < 3 and y >= side - 2 else ORANGE
                                         for x in range(side)] for y in range(side)])

    def test_an_x_font_looks_as_on_llvmpipe(self):
        letters = self.shown("lettered")
        self.assertIn(WHITE, letters)
        self.assertEqual(letters, run(SCREEN, "lettered", timeout=60).stdout)

    def test_a_window_that_is_gone_raises_no_x_error(self):
        self.assertEqual(self.shown("gone"), "alive\n")

    def test_saved_frames_are_those_of_llvmpipe(self):
        def pictures(folder):
            return {path.name: path.read_bytes() for path in folder.iterdir()}

        for scene in ("several_surfaces", "draw_and_read_apart", "resized", "egl_surfaces es"):
            with self.subTest(scene):
                command = [PROGRAMS / "replay_windows", *scene.split()]
                ours, theirs = self.folder / scene / "ours", self.folder / scene / "theirs"
                done = glwitness("run", "--png", ours, "--", *command, timeout=60)
                self.assertEqual((done.returncode, done.stderr), (0, ""))
                self.report("replay", self.record(*command, timeout=60), "--driver", "llvmpipe",
                            "--png", theirs)
                self.assertTrue(pictures(ours))
                self.assertEqual(pictures(ours), pictures(theirs))

    def test_glxinfo_describes_the_reference(self):
        done = glwitness("run", "--", "glxinfo", timeout=60)
        self.assertIn("OpenGL core profile version string: 4.6", done.stdout)
        self.assertIn("OpenGL renderer string: glwitness", done.stdout)
