"""The cache of compiled shaders changes how long a command takes, and nothing else."""
from harness import Case
from test_shaders import SCENES, shaders

SLOW = "void main() { vec4 v = gl_Color;\n" + "v = sin(v) * cos(v);" * 5000 + "}"


class Cache(Case):
    def setUp(self):
        super().setUp()
        self.trace = self.record(SCENES, "draws", env=shaders(
            "void main() { float green; gl_FragColor = vec4(0, green, 0, 1); }"))

    def validate(self, **env):
        return self.report("validate", self.trace, status=1, env={"GLWITNESS_THREADS": "2", **env})

    def test_the_report_is_the_same_off_cold_warm_and_damaged(self):
        cache = self.folder / "cache"
        expected = self.validate(GLWITNESS_CACHE="off")
        self.assertEqual([each["rule"] for each in expected["findings"]],
                         ["shader/unwritten-variable"])
        for _ in range(2):
            self.assertEqual(self.validate(GLWITNESS_CACHE=str(cache)), expected)
        entries = list(cache.glob("*/*"))
        self.assertGreaterEqual(len(entries), 4)
        for entry in entries:
            entry.write_bytes(entry.read_bytes()[:-1] + b"damage")
        self.assertEqual(self.validate(GLWITNESS_CACHE=str(cache)), expected)

    def test_it_is_in_the_users_folder_of_caches_if_there_can_be_one(self):
        unset = {"GLWITNESS_CACHE": "", "XDG_CACHE_HOME": ""}
        expected = self.validate(**unset, HOME=str(self.folder))
        self.assertTrue(list(self.folder.glob(".cache/glwitness/*/*")))
        for home in "", str(self.folder / "missing"), str(self.trace):
            self.assertEqual(self.validate(**unset, HOME=home), expected)
        self.assertFalse((self.folder / "missing").exists())

    def test_a_shader_that_was_given_up_is_tried_again_and_then_kept(self):
        trace = self.record(SCENES, "draws", name="slow.glw", env=shaders(SLOW))
        patient = {"GLWITNESS_CACHE": str(self.folder / "cache")}
        hurried = {**patient, "GLWITNESS_COMPILE_SECONDS": "0.001"}
        self.report("replay", trace, status=3, env=hurried)
        frames = self.report("replay", trace, env=patient)
        self.assertEqual(self.report("replay", trace, env=hurried), frames)
