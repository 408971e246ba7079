"""The shim leaves a program as it is, and loses no call, whatever the program does."""
import os
import random
import resource
import signal
import subprocess
import time

from harness import LIBRARIES, PROGRAMS, SHIM, SOURCE, Case, glwitness, run

HABITS = PROGRAMS / "habits"
LOADING = PROGRAMS / "loading"


def calls(trace, text):
    return glwitness("dump", trace, "--grep", text).stdout.splitlines()


class Record(Case):
    def assert_replays(self, trace, readbacks=2):
        report = self.report("replay", trace, "--driver", "llvmpipe", "--verify")
        self.assertGreaterEqual(report["verified"], readbacks)

    def test_habits_behave_as_untraced_and_replay(self):
        for habit in ("forks", "closes_descriptors", "keeps_errno", "leaves_an_error_pending",
                      "passes_a_bad_pointer_in_a_bad_call", "uses_one_name_in_three_contexts",
                      "uploads_on_another_thread", "shares_an_image",
                      "lets_the_kernel_fill_a_coherent_map", "flushes_a_map_and_recycles_its_name",
                      "ends_an_image_at_a_page", "claims_a_loose_index_range",
                      "packs_and_unpacks_at_offsets_in_es3", "skips_images_of_a_volume",
                      "skips_compressed_blocks", "frees_an_image_and_names_it_in_a_bad_call",
                      "moves_a_client_array_between_draws", "listens_in_core_and_es"):
            with self.subTest(habit):
                trace = self.record(HABITS, habit)
                self.assertTrue(self.report("info", trace)["complete"])
                self.assert_replays(trace)
                self.assertEqual(list(self.folder.iterdir()), [trace])

    def test_any_ending_leaves_the_calls(self):
        for habit, status, unfinished in (("aborts", 134, 0), ("exits_at_once", 7, 0),
                                          ("handles_its_crash", 11, 1),
                                          ("crashes_in_the_driver", 139, 1)):
            with self.subTest(habit):
                trace = self.record(HABITS, habit, status=status)
                info = self.report("info", trace)
                self.assertEqual((info["complete"], len(info["unfinished"])), (False, unfinished))
                self.assertEqual(len(calls(trace, "glReadPixels")), 1)

    def test_every_call_that_returned_survives_sigkill(self):
        trace, chance = self.folder / "killed.glw", random.Random(1)
        environment = {**os.environ, "LD_PRELOAD": str(SHIM), "GLWITNESS_OUTPUT": str(trace)}
        for _ in range(int(os.environ.get("GLWITNESS_TEST_KILLS", 5))):
            with subprocess.Popen([HABITS, "counts_until_killed"], env=environment,
                                  stdout=subprocess.PIPE) as program:
                for _ in range(chance.randrange(1, 30000)):
                    last = program.stdout.readline()
                time.sleep(chance.random() / 1000)
                program.kill()
                last = (last + program.stdout.read()).split()[-1]
            self.assertGreater(self.report("info", trace)["functions"]["glScissor"], int(last))

    def test_a_trace_that_cannot_be_written_does_not_stop_the_program(self):
        def limit_file_size():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (200000, 200000))

        for path in (self.folder / "no/such/folder.glw", "/dev/full"):
            done = glwitness("record", "-o", path, "--", HABITS, "nothing")
            self.assertEqual(done.returncode, 0)
            self.assertIn("cannot write", done.stderr)
        trace = self.record(HABITS, "uploads_one_image_again_and_again", preexec_fn=limit_file_size)
        self.assertFalse(self.report("info", trace)["complete"])

    def test_threads_lose_no_call_to_each_other(self):
        trace = self.record(HABITS, "calls_from_three_threads_at_once")
        self.assertEqual(self.report("info", trace)["functions"]["glScissor"], 600000)

    def test_frames_end_by_a_swap_with_damage_or_never(self):
        trace = self.record(HABITS, "swaps_with_damage", flags=["--snapshots"])
        self.assertEqual(self.report("info", trace)["frames"], 2)
        self.assert_replays(trace, readbacks=6)
        trace = self.record(HABITS, "makes_ten_million_calls_in_a_frame")
        self.assertEqual(self.report("info", trace)["functions"]["glStencilMask"], 10**7)
        self.assert_replays(trace)

    def test_a_32_bit_program_runs_and_is_named_as_the_cause(self):
        program = self.folder / "exit32"
        built = run("cc", "-m32", "-nostdlib", "-static", "-o", program,
                    SOURCE / "tests/programs/recording/exit32.s")
        if built.returncode or run("sh", "-c", program).returncode != 5:
            self.skipTest("this machine runs no 32-bit x86 programs")
        done = glwitness("record", "-o", self.folder / "none.glw", "--", "sh", "-c", program)
        self.assertEqual(done.returncode, 5)
        self.assertIn("32-bit", done.stderr)

    def test_an_image_is_stored_once(self):
        trace = self.record(HABITS, "uploads_one_image_again_and_again")
        self.assertEqual(len(calls(trace, "<1048576 bytes>")), 30)
        self.assertLess(trace.stat().st_size, 1.1 * 2**20)

    def test_each_process_of_a_script_has_a_trace(self):
        done = glwitness("record", "-o", "game.glw", "--", "sh", "-c",
                         'cd / && "$0" nothing && "$0" keeps_errno', HABITS, cwd=self.folder)
        self.assertEqual(done.returncode, 0, done.stderr)
        [second] = self.folder.glob("game.*.glw")
        self.assertIn(second.name, done.stderr)
        self.assertEqual([len(calls(trace, "glTexImage2D"))
                          for trace in (self.folder / "game.glw", second)], [0, 1])

    def test_gl_is_found_however_it_is_loaded(self):
        for command in ([LOADING, "lookups"], [LOADING, "local-plugin"], [LOADING, "deep-plugin"],
                        [PROGRAMS / "through_epoxy"]):
            with self.subTest(command):
                self.assertEqual(len(calls(self.record(*command), "glLineWidth(width = 3)")), 2)

    def test_a_program_without_gl_sees_no_change(self):
        done = glwitness("record", "-o", self.folder / "none.glw", "--", LOADING, "no-gl")
        self.assertEqual(done.stdout, run(LOADING, "no-gl").stdout)
        self.assertIn("no trace was written", done.stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_an_overlay_works_on_either_side(self):
        overlay, trace = LIBRARIES / "libgl_overlay.so", self.folder / "bare.glw"
        for preload in (f"{overlay}:{SHIM}", f"{SHIM}:{overlay}"):
            done = run(HABITS, "nothing", env={"LD_PRELOAD": preload, "GLWITNESS_OUTPUT": trace})
            self.assertEqual((done.returncode, done.stdout), (0, "overlay\n" * 2), done.stderr)
            self.assert_replays(trace)
