"""Recording a part of a run, and recordings whose files or windows go away."""
import json
import os
import random
import subprocess
import time

from harness import GLWITNESS, PROGRAMS, SHIM, Case, glwitness, run

HISTORY, HABITS = PROGRAMS / "scene_history", PROGRAMS / "habits"


class Running(Case):
    def start(self, *command, **variables):
        environment = {**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", **variables}
        process = subprocess.Popen(command, env=environment, text=True, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def start_preloaded(self, *command, **variables):
        self.trace = self.folder / "run.glw"
        return self.start(*command, LD_PRELOAD=str(SHIM), GLWITNESS_OUTPUT=str(self.trace),
                          **variables)

    def verified_frames(self, trace):
        """The program's own pictures are what the replay is held against."""
        report = self.report("replay", trace, "--driver", "llvmpipe", "--verify")
        self.assertEqual(report["verified"], len(report["frames"]))
        return report["frames"]


class Parts(Running):
    def test_a_range_replays_as_in_the_whole_run_with_no_earlier_draw(self):
        for scene, draws in (("core", 2), ("es", 2), ("fixed_function", 3)):
            with self.subTest(scene):
                whole = self.record(HISTORY, scene, "5", flags=["--snapshots"])
                part = self.record(HISTORY, scene, "5", flags=["--snapshots", "--frames", "9-10"],
                                   name="part.glw")
                self.assertEqual(self.verified_frames(part), self.verified_frames(whole)[9:11])
                info = self.report("info", part)
                self.assertEqual((info["complete"], info["functions"]["glDrawArrays"]),
                                 (True, draws))
                self.report("validate", part)

    def test_a_range_that_never_comes_is_named(self):
        done = glwitness("record", "-o", self.folder / "t.glw", "--frames", "50", "--", HISTORY,
                         "core", "1")
        self.assertEqual((done.returncode, list(self.folder.iterdir())), (0, []))
        self.assertIn("presented only 12 frames", done.stderr)

    def test_the_last_frames_are_kept_and_nothing_else(self):
        whole = self.verified_frames(self.record(HISTORY, "core", "6", flags=["--snapshots"]))
        for count, kept in ((1, 1), (5, 7), (20, 12)):
            last = self.record(HISTORY, "core", "6", flags=["--snapshots", "--last", str(count)])
            self.assertEqual(self.verified_frames(last), whole[-kept:])
            self.assertEqual(list(self.folder.iterdir()), [last])

    def test_the_last_frames_survive_sigkill(self):
        chance = random.Random(1)
        for _ in range(int(os.environ.get("GLWITNESS_TEST_KILLS", 3))):
            program = self.start_preloaded(HISTORY, "counted", "7", GLWITNESS_LAST="10",
                                           GLWITNESS_SNAPSHOTS="1")
            for _ in range(chance.randrange(11, 50)):
                last = program.stdout.readline()
            time.sleep(chance.random() / 100)
            program.kill()
            last = int((last + program.stdout.read()).split()[-1])
            program.wait()
            self.assertIn(len(self.verified_frames(self.trace)), range(10, 21))
            marks = glwitness("dump", self.trace, "--grep", "glClearStencil").stdout
            self.assertIn(f"(s = {last})", marks)

    def test_capture_asks_a_running_program_for_frames(self):
        self.trace = self.folder / "run.glw"
        launcher = self.start(GLWITNESS, "record", "--on-demand", "--snapshots",
                              "-o", self.trace, "--", HISTORY, "paced", "8")
        launcher.stdout.readline()
        self.assertEqual(list(self.folder.iterdir()), [])
        first, second = (self.report("capture", launcher.pid, "--count", count) for count in (2, 3))
        self.assertEqual(first["trace"], str(self.trace))
        self.assertGreaterEqual(second["first_frame"], first["first_frame"] + 2)
        self.assertEqual([len(self.verified_frames(each["trace"])) for each in (first, second)],
                         [2, 3])

    def test_wrong_requests_are_refused(self):
        for words in (["record", "--last", "0", "--", "true"],
                      ["record", "--last", "2", "--on-demand", "--", "true"],
                      ["record", "--frames", "2", "--validate", "--", "true"],
                      ["capture", "--count", "0"], ["capture", "me"], ["capture", "2000000000"]):
            self.assertEqual(glwitness(*words, cwd=self.folder).returncode, 2, words)


class Undisturbed(Running):
    def test_a_window_that_is_gone_raises_no_x_error(self):
        trace = self.record(PROGRAMS / "scene_screen", "outlives_its_window", flags=["--snapshots"])
        self.assertTrue(self.report("info", trace)["complete"])

    def test_emptying_the_file_does_not_end_the_program(self):
        program = self.start_preloaded(HABITS, "counts_until_killed")
        program.stdout.readline()
        self.trace.write_bytes(b"")
        for _ in range(50000):
            self.assertTrue(program.stdout.readline())
        program.kill()
        self.assertIn("cut or emptied it", program.stderr.read())
        self.assertEqual(list(self.folder.iterdir()), [self.trace])

    def test_a_pipe_whose_reader_leaves_does_not_stop_the_program(self):
        done = run("bash", "-c", '"$@" | head -c 100 > /dev/null; exit ${PIPESTATUS[0]}', "-",
                   GLWITNESS, "record", "-o", "/dev/stdout", "--", HABITS,
                   "uploads_one_image_again_and_again", timeout=100)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("Broken pipe", done.stderr)

    def test_only_one_process_writes_to_a_pipe(self):
        done = run("bash", "-c", '"$@" | cat > piped', "-", GLWITNESS, "record", "-o",
                   "/dev/stdout", "--", "sh", "-c", '"$0" nothing; "$0" nothing', HABITS,
                   cwd=self.folder)
        [second] = self.folder.glob("habits.*.glw")
        self.assertIn(second.name, done.stderr)
        for trace in (self.folder / "piped", second):
            self.assertTrue(self.report("info", trace)["complete"])

    def test_a_second_recorder_of_one_file_is_told(self):
        self.start_preloaded(HABITS, "counts_until_killed").stdout.readline()
        done = glwitness("record", "-o", self.trace, "--", HABITS, "nothing")
        self.assertEqual(done.returncode, 2)
        self.assertIn("another run", done.stderr)
        bare = run(HABITS, "nothing", env={"LD_PRELOAD": SHIM, "GLWITNESS_OUTPUT": self.trace})
        [other] = self.folder.glob("run.*.glw")
        self.assertIn(other.name, bare.stderr)

    def test_each_trace_of_a_run_is_described_and_named_by_the_others(self):
        done = glwitness("record", "-o", "game.glw", "--", "sh", "-c",
                         '"$0" exits_well_at_once; "$1" core 1', HABITS, HISTORY, cwd=self.folder)
        [second] = self.folder.glob("game.*.glw")
        self.assertRegex(done.stderr, r"game.glw: habits, \d+ calls, 0 frames\n")
        self.assertRegex(done.stderr, second.name + r": scene_history, \d+ calls, 12 frames\n")
        for given, other in ((self.folder / "game.glw", second.name), (second, "game.glw")):
            told = glwitness("info", given, "--json")
            self.assertTrue(json.loads(told.stdout)["complete"])
            self.assertRegex(told.stderr, f"also wrote .*{other}")
