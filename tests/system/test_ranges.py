"""Parts of a trace, and runs that are long or do not end."""
import json
import os
import pty
import signal
import subprocess

from harness import GLWITNESS, LIBRARIES, PROGRAMS, Case, glwitness

SCENES = PROGRAMS / "scene_ranges"
STALLING = LIBRARIES / "libproxy_stalling.so"


class Ranges(Case):
    def setUp(self):
        super().setUp()
        self.trace = self.record(SCENES, "accumulates", flags=["--snapshots"])
        dump = glwitness("dump", self.trace, "--json").stdout.splitlines()
        self.calls = [json.loads(line) for line in dump]

    def numbers(self, function):
        return [call["call"] for call in self.calls if call["function"] == function]

    def test_replay_gives_the_frames_of_a_whole_run_under_their_numbers(self):
        for driver in ("reference", "llvmpipe"):
            whole = self.report("replay", self.trace, "--driver", driver)["frames"]
            part = self.report("replay", self.trace, "--driver", driver, "--frames", "1-2",
                               "--png", self.folder / driver)
            self.assertEqual((len(set(whole)), part["frames"]), (4, whole[1:3]))
            self.assertEqual(sorted(os.listdir(self.folder / driver)),
                             ["frame-000001.png", "frame-000002.png"])
        self.assertEqual(self.report("replay", self.trace, "--driver", "llvmpipe", "--verify",
                                     "--frames", "3")["verified"], 1)

    def test_validate_reports_and_counts_only_what_is_in_the_range(self):
        mistakes = self.numbers("glLineWidth")
        for flags, first, count in ((["--frames", "2-"], mistakes[2], 2),
                                    (["--frames", "-0"], mistakes[0], 1),
                                    (["--calls", f"{mistakes[1]}-{mistakes[2]}"], mistakes[1], 2)):
            [finding] = self.report("validate", self.trace, *flags, status=1)["findings"]
            self.assertEqual((finding["call"], finding["count"]), (first, count))
        self.report("validate", self.trace, "--calls", f"{mistakes[0] + 1}-{mistakes[1] - 1}")

    def test_diff_judges_all_of_a_late_frame(self):
        one, two = (self.report("diff", self.trace, "--driver", "llvmpipe", "--frames", frames)
                    for frames in ("2", "2-3"))
        self.assertEqual((one["frames"], one["texels"]["unknown"]), (1, 0))
        self.assertGreater(sum(one["texels"].values()), 0)
        self.assertEqual(2 * sum(one["texels"].values()), sum(two["texels"].values()))

    def test_diff_finds_a_fault_in_the_range_and_not_before(self):
        draw = self.numbers("glDrawArrays")[5]
        for flags in (["--frames", "2"], ["--calls", str(draw)]):
            report = self.report("diff", self.trace, "--driver", LIBRARIES / "libproxy_anywhere.so",
                                 *flags, status=1, env={"CHANGE": "dark"})
            self.assertEqual([finding["call"] for finding in report["findings"]], [draw])

    def test_a_range_past_the_end_is_wrong_usage(self):
        for command in (["replay"], ["validate"], ["diff", "--driver", "llvmpipe"]):
            done = glwitness(*command, self.trace, "--frames", "9-")
            self.assertEqual(done.returncode, 2)
            self.assertIn("has no call in that range", done.stderr)

    def test_the_profile_lists_calls_of_the_range_with_the_slowest_first(self):
        profile = self.report("replay", self.trace, "--profile", "--frames", "1")["profile"]
        self.assertCountEqual([call["call"] for call in profile["calls"]],
                              [call["call"] for call in self.calls if call["frame"] == 1])
        seconds = [call["seconds"] for call in profile["calls"]]
        self.assertEqual(seconds, sorted(seconds, reverse=True))
        self.assertAlmostEqual(sum(seconds), profile["seconds"])


class Stalls(Case):
    def setUp(self):
        super().setUp()
        self.trace = self.record(SCENES, "makes_mipmaps_late")

    def start(self, command, *flags, stderr=subprocess.PIPE):
        process = subprocess.Popen(
            [GLWITNESS, command, self.trace, "--driver", STALLING, *flags], text=True,
            stdout=subprocess.PIPE, stderr=stderr,
            env={**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", "CHANGE": "clear_white,stall"},
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def test_replay_gives_up_on_a_call_and_keeps_the_frames_before(self):
        report = self.report("replay", self.trace, "--driver", STALLING, "--timeout", "3",
                             status=3, env={"CHANGE": "stall"})
        [gap] = report["unsupported"]
        self.assertEqual((gap["function"], len(report["frames"])), ("glGenerateMipmap", 1))

    def test_an_interrupted_run_reports_what_it_has(self):
        for command, key, status in (("replay", "frames", 3), ("diff", "findings", 1)):
            process = self.start(command, "--json")
            self.assertIn("stalled\n", process.stderr)
            process.send_signal(signal.SIGINT)
            report = json.loads(process.stdout.read())
            self.assertEqual((process.wait(), len(report[key])), (status, 1))
            self.assertIn("interrupted", report["unsupported"][0]["reason"])

    def test_a_long_diff_prints_a_finding_before_it_ends_and_only_once(self):
        process = self.start("diff")
        self.assertIn("driver/pixels-wrong", process.stdout.readline())
        process.send_signal(signal.SIGINT)
        self.assertNotIn("divergence driver/pixels-wrong", process.stdout.read())

    def test_a_terminal_is_shown_how_far_a_run_is(self):
        for command in ("replay", "diff"):
            screen, terminal = pty.openpty()
            self.start(command, "--timeout", "30", stderr=terminal)
            os.close(terminal)
            shown = b""
            with open(screen, "rb", buffering=0) as output:
                while b", frame 1, " not in shown:
                    shown += output.read(100)
