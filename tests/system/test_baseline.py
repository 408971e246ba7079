"""diff --baseline, and its use with git bisect."""
import json

from harness import GLWITNESS, glwitness, run
from spots import SpotsCase

SKIP = 125


class Baseline(SpotsCase):
    def setUp(self):
        super().setUp()
        self.trace = self.scene("even")

    def against(self, baseline, changes, *flags, status):
        return self.report("diff", self.trace, "--baseline", self.driver(baseline), "--driver",
                           self.driver(changes), *flags, status=status)

    def test_what_both_do_is_counted_and_not_reported(self):
        for baseline, changes in (("tint", "tint"), ("left,right", "right")):
            report = self.against(baseline, changes, status=0)
            self.assertEqual((report["findings"], report["shared"]), ([], 12))

    def test_a_new_fault_among_the_repeats_of_an_old_one_is_found_at_its_pixel(self):
        for old in ("left", "tint"):
            report = self.against(old, f"{old},late_right", "--fail-fast", status=1)
            [finding] = report["findings"]
            self.assertEqual((finding["frame"], finding["texel"]["x"], finding["texel"]["y"],
                              finding["baseline"], report["shared"]),
                             (9, 40, 30, "otherwise-wrong", 9))

    def test_the_same_call_wrong_in_another_way_is_new(self):
        for baseline, changes in (("left", "right"), ("left", "left_yellow")):
            [finding] = self.against(baseline, changes, status=1)["findings"]
            self.assertEqual(finding["count"], 12)

    def test_a_shared_fault_in_one_image_does_not_hide_a_new_one_in_the_next(self):
        self.trace = self.scene("with_depth")
        for baseline, component in (("left", "depth"), ("depth", "red")):
            [finding] = self.against(baseline, "left,depth", status=1)["findings"]
            self.assertEqual(finding["texel"]["component"], component)

    def test_each_driver_is_held_against_the_baseline_and_the_suppressions(self):
        known = self.folder / "known.json"
        known.write_text(json.dumps([{"rule": "driver/pixels-wrong", "driver": "*=tint"}]))
        report = self.against("left", "left", "--driver", self.driver("right"), "--driver",
                              self.driver("tint"), "--suppress", known, "--jobs", "2", status=1)
        self.assertEqual([(run["status"], run["shared"], run["suppressed"])
                          for run in report["runs"]], [(0, 12, 0), (1, 0, 0), (0, 0, 12)])

    def test_a_crash_is_new_unless_the_baseline_crashes_there(self):
        for baseline, changes in (("", "late_crash"), ("late_crash", "early_crash")):
            [finding] = self.against(baseline, changes, status=1)["findings"]
            self.assertEqual((finding["rule"], finding["baseline"]), ("driver/crash", "right"))
        report = self.against("left,late_crash", "left,late_crash", status=0)
        self.assertEqual((report["shared"], [gap["shared"] for gap in report["unsupported"]]),
                         (10, [True]))

    def test_a_hang_is_not_a_crash(self):
        [finding] = self.against("late_crash", "late_hang", "--timeout", "3", status=1)["findings"]
        self.assertEqual(finding["rule"], "driver/hang")

    def test_a_fault_that_the_baseline_did_not_reach_is_shown_and_skipped(self):
        [finding] = self.against("early_crash", "late_right", status=SKIP)["findings"]
        self.assertEqual(finding["baseline"], "unjudged")
        self.trace = self.scene("mistaken")
        [finding] = self.against("error_missing", "late_right", status=SKIP)["findings"]
        self.assertEqual(finding["baseline"], "unjudged")

    def test_what_cannot_be_opened_is_skipped(self):
        missing = self.folder / "none.so"
        for arguments in ([self.trace, "--driver", missing, "--baseline", "reference"],
                          [self.trace, "--driver", "reference", "--baseline", missing],
                          [missing, "--driver", "reference", "--baseline", "reference"]):
            done = glwitness("diff", *arguments)
            self.assertEqual(done.returncode, SKIP)
            self.assertIn("none.so", done.stderr)

    def test_git_bisect_finds_the_commit(self):
        repository = self.folder / "repository"
        repository.mkdir()

        def git(*arguments):
            done = run("git", "-c", "user.name=test", "-c", "user.email=test@example.com",
                       *arguments, cwd=repository,
                       env={"GIT_CONFIG_GLOBAL": "/dev/null", "GIT_CONFIG_NOSYSTEM": "1"})
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
            return done.stdout

        git("init")
        library = repository / "libEGL.so"
        history = ["left", "left", None, None, "left", "left,late_right", "left,late_crash"]
        for number, changes in enumerate(history):
            library.unlink(missing_ok=True)
            library.symlink_to(self.driver(changes) if changes else "unbuilt")
            git("add", ".")
            git("commit", "--allow-empty", "-m", f"commit {number}")
        git("bisect", "start", "HEAD", "HEAD~6")
        git("bisect", "run", "sh", "-c", '"$0" diff "$1" --baseline "$2" --driver '
            '"$(readlink -f libEGL.so)"', GLWITNESS, self.trace, self.driver("left"))
        self.assertIn("# skip:", git("bisect", "log"))
        self.assertEqual(git("log", "-1", "--format=%s", "refs/bisect/bad"), "commit 5\n")
