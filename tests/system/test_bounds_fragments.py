"""Sample shading, framebuffer fetch, advanced blending and reductions: results and bounds."""
from allowances import Allowance, AllowanceCase
from harness import LIBRARIES, PROGRAMS, glwitness

INSTANCED = "glDrawArraysInstanced"

# Where no change is named, llvmpipe itself is at the edge.
ROWS = [
    Allowance("Interpolation functions", "at_offset", "offset_rounded", "offset_turned"),
    Allowance("Sample shading", "each_sample", "sample_rounded", "sample_at_centre", INSTANCED),
    Allowance("Sample masks", "masked_samples", "", "mask_shifted", INSTANCED),
    Allowance("Framebuffer fetch", "fetched", "fetch_cut", "fetch_stale", INSTANCED),
    Allowance("Framebuffer fetch", "fetched_depth tested", "", "own_depth"),
    Allowance("Framebuffer fetch", "fetched_noncoherently barrier", "", "fetch_black", INSTANCED),
    Allowance("Advanced blending", "advanced", "source_cut", "hard_for_soft"),
    Allowance("Least and greatest texels", "reduced least", "coordinates_cut", "averaged",
              INSTANCED),
]
SCENES = PROGRAMS / "scene_bounds_fragments"


class Fragments(AllowanceCase):
    def test_each_allowance_holds_from_both_sides(self):
        self.check_allowances("fragments", ROWS)

    def test_the_reference_gives_the_specified_values(self):
        others = ["at_offset perspective", "fetched_depth", "reduced", "shadow_lod", "srgb_fetched"]
        for scene in [each.scene for each in ROWS] + others:
            with self.subTest(scene):
                done = glwitness("run", "--", SCENES, *scene.split())
                self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_a_fetch_that_lacks_its_barrier_blames_no_driver(self):
        report = self.report("diff", self.record(SCENES, "fetched_noncoherently"), "--driver",
                             LIBRARIES / "libproxy_bounds_fragments.so",
                             env={"CHANGE": "fetch_black"})
        self.assertGreater(report["texels"]["loose"], 0)

    def test_the_reference_keeps_within_its_own_bounds_on_each_sample(self):
        report = self.report("diff", self.record(SCENES, "each_sample"), "--driver", "reference",
                             env={"GLWITNESS_CHECK_BOUNDS": "1"})
        self.assertGreater(sum(report["texels"].values()), 2 * 4 * 16 * 16)  # a clear and a draw

    def test_frames_are_the_same_at_any_simd_width(self):
        for scene in ("each_sample", "fetched"):
            with self.subTest(scene):
                trace = self.record(SCENES, scene)
                frames = [self.report("replay", trace, env={"GLWITNESS_SIMD": simd})["frames"]
                          for simd in ("", "off")]
                self.assertEqual(frames[0], frames[1])
