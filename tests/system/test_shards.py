"""Sharing out the work of diff, and joining the results."""
import json
import re
import shutil
import xml.etree.ElementTree as ElementTree

from harness import PROGRAMS, glwitness
from spots import SpotsCase


class Sharded(SpotsCase):
    def shards(self, count, *arguments, name="shard"):
        paths = [self.folder / f"{name}-{index + 1}.json" for index in range(count)]
        for index, path in enumerate(paths):
            done = glwitness("diff", *arguments, "--shard", f"{index + 1}/{count}", "--json")
            path.write_text(done.stdout)
        return paths

    def check_equal(self, count, *arguments, status):
        paths = self.shards(count, *arguments)
        whole = self.report("diff", *arguments, status=status)
        self.assertEqual(self.report("merge", *reversed(paths), status=status), whole)
        return whole, [json.loads(path.read_text()) for path in paths]


class Joining(Sharded):
    def test_repeats_fold_across_shards_and_counts_add_up(self):
        whole, shards = self.check_equal(3, self.scene("even"), "--driver", self.driver("left"),
                                         "--driver", "reference", status=1)
        self.assertEqual([finding["count"] for finding in whole["findings"]], [12])
        for shard in shards:
            self.assertIn(shard["runs"][0]["frames"], (3, 4, 5))

    def test_frames_that_depend_on_earlier_ones(self):
        trace = self.record(PROGRAMS / "scene_ranges", "accumulates")
        self.check_equal(2, trace, "--driver", "llvmpipe", status=0)

    def test_the_cuts_follow_the_work(self):
        _, shards = self.check_equal(3, self.scene("heavy_at_the_end"), "--driver", "reference",
                                     status=0)
        self.assertEqual([shard["frames"] for shard in shards], [10, 1, 1])

    def test_a_range_is_shared_out_and_a_spare_shard_is_empty(self):
        _, shards = self.check_equal(3, self.scene("even"), "--driver", "reference", "--frames",
                                     "4-5", status=0)
        self.assertEqual([shard["frames"] for shard in shards], [1, 1, 0])

    def test_a_crash_that_later_shards_meet_too_is_one_finding(self):
        whole, _ = self.check_equal(3, self.scene("even"), "--driver", self.driver("early_crash"),
                                    status=1)
        self.assertEqual([(each["rule"], each["frame"], each["count"])
                          for each in whole["findings"]], [("driver/crash", 2, 1)])

    def test_a_cause_in_an_earlier_shard_is_not_named_again(self):
        paths = self.shards(2, self.scene("mistaken"), "--driver", self.driver("error_missing"))
        self.assertIn("an earlier call", paths[1].read_text())
        merged = self.report("merge", *paths, status=1)
        self.assertNotIn("without a range", str(merged["unsupported"]))

    def test_damage_is_named_by_the_last_shard(self):
        trace = self.scene("even")
        trace.write_bytes(trace.read_bytes()[:-40] + bytes(40))
        self.check_equal(2, trace, "--driver", "reference", status=3)

    def test_many_traces_go_whole_unless_frames_are_asked_for(self):
        traces = [self.scene("even")]
        traces += [shutil.copy(traces[0], self.folder / name) for name in ("b.glw", "c.glw")]
        for flags, frames in (([], [[12, 12], [12]]), (["--shard-by", "frames"], [[6] * 3] * 2)):
            _, shards = self.check_equal(2, *traces, "--driver", "reference", *flags, status=0)
            self.assertEqual([[run["frames"] for run in shard["runs"]] for shard in shards], frames)

    def test_the_page_and_the_xml_are_those_of_a_whole_run(self):
        arguments = self.scene("even"), "--driver", self.driver("late_right")
        outputs = []
        for command in (["diff", *arguments], ["merge", *self.shards(2, *arguments)]):
            html, junit = self.folder / "report.html", self.folder / "results.xml"
            done = glwitness(*command, "--html", html, "--junit", junit)
            outputs.append((done.returncode, html.read_text(), junit.read_text()))
        self.assertEqual(outputs[0], outputs[1])
        self.assertIn('"pictures":{', outputs[1][1])

    def test_shards_have_a_baseline_each(self):
        whole, _ = self.check_equal(2, self.scene("even"), "--driver",
                                    self.driver("left,late_right"), "--baseline",
                                    self.driver("left"), status=1)
        self.assertEqual(whole["shared"], 9)


class BadResults(Sharded):
    def setUp(self):
        super().setUp()
        self.trace = self.scene("even")
        self.first, self.second = self.shards(2, self.trace, "--driver", "reference")

    def check_refused(self, path, cause):
        junit = self.folder / "results.xml"
        done = glwitness("merge", self.first, path, "--junit", junit)
        self.assertEqual(done.returncode, 2, done.stdout)
        self.assertRegex(done.stderr, re.escape(str(path)) + ".*" + cause)
        self.assertIn(cause, ElementTree.parse(junit).find(".//error").get("message"))
        self.assertIn("shard 2/2, whose result is missing", done.stdout)

    def test_a_missing_shard_is_not_judged(self):
        for given, missing, frame in ((self.first, "2/2", 6), (self.second, "1/2", 0)):
            [gap] = self.report("merge", given, status=3)["unsupported"]
            self.assertIn(f"shard {missing}", gap["reason"])
            self.assertEqual(gap["frame"], frame)

    def test_the_traces_of_a_missing_shard_are_named(self):
        other = shutil.copy(self.trace, self.folder / "other.glw")
        first, _ = self.shards(2, self.trace, other, "--driver", "reference")
        [gap] = self.report("merge", first, status=3)["unsupported"]
        self.assertEqual(gap["trace"], str(other))

    def test_a_repeated_shard(self):
        self.check_refused(shutil.copy(self.first, self.folder / "again.json"), "repeats shard 1/2")

    def test_shards_of_another_command(self):
        for count, arguments, cause in (
                (2, [self.scene("mistaken"), "--driver", "reference"], "traces are not the same"),
                (2, [self.trace, "--driver", "llvmpipe"], "drivers are not the same"),
                (2, [self.trace, "--driver", "reference", "--exact"], "options"),
                (3, [self.trace, "--driver", "reference"], "different ways")):
            self.check_refused(self.shards(count, *arguments, name="other")[1], cause)

    def test_whole_sets_of_two_commands_are_joined(self):
        others = self.shards(2, self.trace, "--driver", "llvmpipe", name="other")
        merged = self.report("merge", self.first, *others, self.second)
        self.assertEqual([(run["driver"], run["frames"]) for run in merged["runs"]],
                         [("reference", 12), ("llvmpipe", 12)])

    def test_files_that_are_no_results(self):
        text = self.second.read_text()
        for contents, cause in (
                ("", "empty"), (text[:len(text) // 2], "ends too early"), ("[]", "missing"),
                (glwitness("validate", self.trace, "--json").stdout, "`validate`"),
                (text.replace('"status":0', '"status":1'), "does not fit its findings"),
                (text.replace('"index":2', '"index":3'), "not from 1 to its count")):
            self.second.write_text(contents)
            self.check_refused(self.second, cause)

    def test_no_member_of_the_wrong_kind_passes_or_crashes(self):
        [path] = self.shards(1, self.trace, "--driver", self.driver("late_right,late_crash"))
        result = json.loads(path.read_text())
        unread = {"kind", "advice", "suspects"}
        for holder in (result["shard"], result["runs"][0], result["findings"][0],
                       result["unsupported"][0]):
            for key in holder.keys() - unread:
                value, holder[key] = holder[key], -1.5
                path.write_text(json.dumps(result))
                holder[key] = value
                self.assertEqual(glwitness("merge", path).returncode, 2, key)

    def test_a_result_that_was_saved_again_is_read(self):
        self.second.write_text(json.dumps(json.loads(self.second.read_text()), indent=2), "utf-16")
        self.assertEqual(self.report("merge", self.first, self.second)["frames"], 12)
