"""`record --validate`: the validator that follows a running program."""
import shutil
import subprocess

from harness import BUILD, GLWITNESS, PROGRAMS, SHIM, Case, run

SCENES = PROGRAMS / "scene_endings"


class Live(Case):
    def setUp(self):
        super().setUp()
        self.trace = self.folder / "live.glw"
        self.preload = {"LD_PRELOAD": str(SHIM), "GLWITNESS_OUTPUT": str(self.trace),
                        "GLWITNESS_VALIDATE": "1"}

    def assert_all_told(self, told, count):
        findings = self.report("validate", self.trace, status=1)["findings"]
        self.assertEqual(len(findings), count, findings)
        for finding in findings:
            self.assertEqual(told.count(f"{finding['rule']}: frame 0, call {finding['call']} "), 1,
                             told)

    def told_by_the_end(self, *command, env=None):
        """Unlike a pipe, a file does not wait for a process that is left behind."""
        log = self.folder / "log"
        run("sh", "-c", 'exec "$@" 2>"$0"', log, *command, env=env, cwd=self.folder)
        return log.read_text()

    def test_record_ends_after_the_last_finding(self):
        for ending in ("return", "_exit", "exec", "abort", "kill"):
            with self.subTest(ending):
                told = self.told_by_the_end(GLWITNESS, "record", "--validate", "-o", self.trace,
                                            "--", SCENES, "after_many_calls", ending)
                self.assert_all_told(told, 2)
                self.assertEqual(list(self.folder.glob(".*journal")), [])

    def test_a_program_that_exits_waits_for_the_last_finding(self):
        for ending in ("return", "_exit"):
            with self.subTest(ending):
                self.assert_all_told(
                    self.told_by_the_end(SCENES, "after_many_calls", ending, env=self.preload), 2)

    def test_the_validator_outlives_a_process_group_that_is_killed(self):
        done = run(SCENES, "after_many_calls", "kill_group", env=self.preload,
                   start_new_session=True)
        self.assert_all_told(done.stderr, 2)

    def test_the_call_that_a_program_dies_in_is_judged(self):
        self.assert_all_told(run(SCENES, "inside_a_call", env=self.preload).stderr, 1)

    def test_without_its_process_each_call_is_judged_before_it_returns(self):
        shutil.copytree(BUILD / "lib", self.folder / "lib", copy_function=shutil.copy,
                        ignore=shutil.ignore_patterns("glwitness-live", "*EGL*", "*GLX*", "*.a"))
        done = run(SCENES, "after_many_calls", "kill",
                   env={**self.preload, "LD_PRELOAD": str(self.folder / "lib" / SHIM.name)})
        self.assert_all_told(done.stderr, 2)
        self.assertLess(done.stderr.index("glLineWidth"), done.stderr.index("has returned"))

    def test_a_pipe_is_recorded_but_not_validated(self):
        done = subprocess.run([GLWITNESS, "record", "--validate", "-o", "/dev/stdout", "--", SCENES,
                               "after_many_calls"], capture_output=True, timeout=60)
        self.assertIn(b"recorded but not validated", done.stderr)
        self.trace.write_bytes(done.stdout)
        self.assertTrue(self.report("info", self.trace)["complete"])
