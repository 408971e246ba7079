"""The rows of docs/bounds.md on shaders: what GLSL leaves undefined, and its precision."""
from allowances import Allowance
from harness import LIBRARIES, PROGRAMS, Case

# One shader for each row. Its scene has several more, and they are all drawn together.
ROWS = [Allowance(row, scene, "edge", "beyond") for row, scene in [
    ("Unwritten variables", "undefined local"),
    ("Unwritten variables", "point_size"),
    ("Operands outside a domain", "undefined remainder_by_zero"),
    ("Operands outside a domain", "stray_vertices"),
    ("Indices out of range", "undefined write_past_vector"),
    ("Undefined derivatives", "undefined lookup_after_discard"),
    ("Sums and products", "rough reordered"),
    ("Roots, powers and logarithms", "rough exp2"),
    ("Trigonometry", "rough far_sine"),
    ("Trigonometry", "es mediump_asin"),
    ("Texels", "texel_bits"),
    ("Rounding", "rough negative_quotient"),
    ("Denormals, infinities and NaNs", "rough denormal"),
    ("Derivatives", "rough coarse_derivative"),
    ("Branches and indices", "rough fetch"),
    ("Doubles", "wide sum"),
    ("Doubles", "captured_doubles"),
    ("Doubles", "stored_doubles"),
    ("Votes, ballots and the clock", "wide any"),
    ("`highp`", "es highp"),
    ("`mediump`", "es mediump"),
    ("`mediump`", "old_es"),
    ("`lowp`", "es lowp"),
]]


class Values(Case):
    def test_each_allowance_holds_from_both_sides(self):
        """Each shader has a frame, with one change that is allowed and one that is not."""
        driver = LIBRARIES / "libproxy_bounds_values.so"
        for scene in sorted({each.scene.split()[0] for each in ROWS}):
            with self.subTest(scene):
                trace = self.record(PROGRAMS / "scene_bounds_values", scene)
                self.report("diff", trace, "--driver", driver, env={"CHANGE": "edge"})
                report = self.report("diff", trace, "--driver", driver, env={"CHANGE": "beyond"},
                                     status=1)
                findings = report["findings"]
                self.assertEqual({(each["kind"], each["function"]) for each in findings},
                                 {("divergence", "glDrawArrays")})
                self.assertEqual(sum(each["count"] for each in findings), report["frames"],
                                 [each["frame"] for each in findings])

    def test_a_shared_block_is_read_as_the_driver_laid_it_out(self):
        trace = self.record(PROGRAMS / "scene_bounds_values", "shared_block")
        self.report("diff", trace, "--driver", "llvmpipe")
        self.report("diff", trace, "--driver", LIBRARIES / "libproxy_bounds_values.so",
                    env={"CHANGE": "beyond"}, status=1)
