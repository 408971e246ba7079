"""The rows of docs/bounds.md on tessellation and viewport arrays, and vertex streams."""
from allowances import Allowance, AllowanceCase
from harness import LIBRARIES, PROGRAMS

ROWS = [
    Allowance("Tessellation", "patches quads", "mirrored", "coarse_edge"),
    Allowance("Tessellation", "captured cut", "mirrored", "coarse_inside"),
    Allowance("Tessellation coordinates", "captured", "sixteen_bits", "ten_bits"),
    Allowance("Viewport arrays", "viewports", "first_chooses", "one_viewport"),
]

FAULTS = {
    "patches quads": ["coarse_inside", "lost_patch", "stale_patch", "wound_back"],
    "patches odd": ["lost_patch"],
    "hills": ["lost_patch"],
    "patches isolines": ["lost_patch"],
    "streams": ["wrong_in_stream", "short_stream"],
}


class Stages(AllowanceCase):
    def record_scene(self, scene):
        return self.record(PROGRAMS / "scene_bounds_stages", *scene.split())

    def diff_changed(self, trace, change, **options):
        return self.report("diff", trace, "--driver", LIBRARIES / "libproxy_bounds_stages.so",
                           env={"CHANGE": change}, **options)

    def test_each_allowance_holds_from_both_sides(self):
        self.check_allowances("stages", ROWS)

    def test_llvmpipe_is_judged_in_full(self):
        for scene in ("patches", "hills", "streams"):
            with self.subTest(scene):
                report = self.report("diff", self.record_scene(scene))
                self.assertEqual(report["findings"], [])
                self.assertEqual(report["texels"]["unknown"], 0)

    def test_another_mesh_may_show(self):
        for style in ("wires", "shrunk"):
            with self.subTest(style):
                self.diff_changed(self.record_scene(f"patches {style}"), "mirrored")

    def test_faults_are_caught(self):
        for scene, changes in FAULTS.items():
            trace = self.record_scene(scene)
            for change in changes:
                with self.subTest(scene, change=change):
                    first = self.diff_changed(trace, change, status=1)["findings"][0]
                    self.assertEqual(first["kind"], "divergence")
