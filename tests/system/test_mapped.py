"""Persistent mappings: a trace has all that calls read from them, and little else."""
import json
import re
import signal
from collections import Counter

from harness import PROGRAMS, Case, glwitness

SCENES = PROGRAMS / "scene_mapped"
STEPS = 18


class Mapped(Case):
    def writes(self, trace):
        """The frame, offset and size of each mapped write."""
        events = map(json.loads, glwitness("dump", "--full", "--json", trace).stdout.splitlines())
        return [(event["frame"], int(found[2]), int(found[1])) for event in events
                if (found := re.match(r"mapped write of (\d+) bytes at (\d+)", event["text"]))]

    def assert_replays(self, trace):
        report = self.report("replay", trace, "--driver", "llvmpipe", "--verify")
        self.assertGreater(report["verified"], 0)

    def assert_all_is_small(self, trace, frames):
        sizes = Counter()
        for frame, _, size in self.writes(trace):
            sizes[frame] += size
        self.assertEqual(sorted(sizes), list(range(frames)))
        self.assertLess(max(sizes.values()), 2000, sizes)

    def test_each_kind_of_reader_records_what_it_reads(self):
        trace = self.record(SCENES, "readers", "killed", status=128 + signal.SIGKILL)
        self.assert_replays(trace)
        self.assert_all_is_small(trace, STEPS)
        self.assertEqual(self.report("validate", trace)["findings"], [])

    def test_es_indices_that_cannot_be_mapped(self):
        trace = self.record(SCENES, "es")
        self.assert_replays(trace)
        self.assert_all_is_small(trace, 1)

    def test_a_display_list_may_read_anything(self):
        self.assert_replays(self.record(SCENES, "display_list"))

    def test_a_partial_trace_misses_nothing(self):
        for scene, flags in (("written_back", ["--frames", "1-2"]),
                             ("written_back", ["--last", "2"]), ("readers", ["--frames", "3-9"])):
            with self.subTest(flags):
                self.assert_replays(self.record(SCENES, scene, flags=flags))

    def test_what_gl_writes_is_not_the_programs(self):
        trace = self.record(SCENES, "gl_writes")
        self.assert_replays(trace)
        # Transform feedback need not fill its range, so that is recorded before the draw.
        self.assertEqual(self.writes(trace), [(0, 20, 4), (0, 8, 4)])

    def test_a_write_before_the_wait_is_seen_though_nothing_reads_it(self):
        [finding] = self.report("validate", self.record(SCENES, "early_write", "bad"),
                                status=1)["findings"]
        self.assertEqual((finding["rule"], finding["function"]),
                         ("mapping/overwritten-in-use", "glClientWaitSync"))
        self.report("validate", self.record(SCENES, "early_write", "good"))
