"""Holds docs/divergences.md against Mesa."""
import json
import os
import unittest

from harness import PROGRAMS, SOURCE, Case, glwitness
from mesa import RENDERERS, known_faults, mesa_version

TRACES = SOURCE / "docs/divergences"
BUILD = os.environ.get("GLWITNESS_TEST_MESA")

# The rule of each finding that is not about pixels. Each finding is at its trace's last call,
# unless it is repeated there.
RULES = {
    "array-as-textarget": {"driver/error-missing"},
    "compressed-missing-level": {"driver/error-wrong"},
    "compressed-size-query": {"driver/error-missing"},
    "cull-distance-query": {"driver/error-unexpected"},
    "depth-fetch": {"driver/pixels-wrong", "driver/crash"},
    "indexed-depth-range": {"driver/query-wrong"},
    "interface-query-error": {"driver/error-wrong"},
    "level-outside": {"driver/error-missing"},
    "material-vector": {"driver/error-missing"},
    "scissored-clear": {"driver/wait-missing"},
}


def renderers_to_try(faulty, elsewhere):
    """One that has the fault, or else one that is mended. Zink may not be installed."""
    return RENDERERS if BUILD else [each for each in faulty + elsewhere if each != "zink"][:1]


class Known(Case):
    def test_each_trace_is_on_the_page_and_can_be_made_again(self):
        names = {path.stem for path in TRACES.iterdir()}
        self.assertEqual(names, {*known_faults(), "s3tc-teximage"})
        program = (PROGRAMS / "fault_known").read_bytes()
        self.assertEqual([name for name in names if f"{name}\0".encode() not in program], [])

    def test_the_drivers_that_the_page_names_diverge_and_no_others(self):
        source = BUILD or "system"
        version = mesa_version(f"{source}:llvmpipe")
        for name, columns in known_faults().items():
            if version not in columns:
                raise unittest.SkipTest(f"the page has no column for Mesa {version}")
            for renderer in renderers_to_try(columns[version], sum(columns.values(), [])):
                with self.subTest(name, renderer=renderer):
                    self.check(name, f"{source}:{renderer}", renderer in columns[version])

    def check(self, name, driver, faulty):
        done = glwitness("diff", TRACES / f"{name}.glw", "--driver", driver, "--json")
        self.assertIn(done.returncode, [1] if faulty else [0, 3], done.stdout + done.stderr)
        if faulty:
            report = json.loads(done.stdout)
            [finding] = report["findings"]
            self.assertIn(finding["rule"], RULES.get(name, {"driver/pixels-wrong"}))
            if finding["count"] == 1:
                self.assertEqual(finding["call"], report["runs"][0]["calls"] - 1)
