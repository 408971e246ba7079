"""validate on the demo program, suppression files, and the catalogue."""
import json
import re
import signal

from harness import PROGRAMS, SOURCE, Case, glwitness


class Validate(Case):
    def setUp(self):
        super().setUp()
        self.trace = self.record(PROGRAMS / "demo", flags=["--snapshots", "--backtraces"])

    def suppressed(self, content, status):
        path = self.folder / "known.json"
        path.write_bytes(content)
        done = glwitness("validate", self.trace, "--suppress", path)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stderr

    def test_findings_are_told_while_the_program_runs(self):
        done = glwitness("record", "-o", self.folder / "live.glw", "--validate", "--",
                         PROGRAMS / "demo")
        self.assertEqual(done.returncode, 0, done.stderr)
        for finding in self.report("validate", self.folder / "live.glw", status=1)["findings"]:
            self.assertIn(finding["message"].splitlines()[0], done.stderr)

    def test_the_trap_stops_the_program_in_the_first_wrong_call(self):
        trace = self.folder / "trapped.glw"
        done = glwitness("record", "-o", trace, "--trap", "--", PROGRAMS / "demo")
        self.assertIn(done.returncode, (-signal.SIGTRAP, 128 + signal.SIGTRAP), done.stderr)
        self.assertIn("glBlitFramebuffer", glwitness("dump", trace).stdout.splitlines()[-1])

    def test_the_demo_has_its_bug_named_with_label_count_and_source_line(self):
        report = self.report("validate", self.trace, status=1)
        self.assertEqual(report["unsupported"], [])
        first = next(each for each in report["findings"] if each["kind"] == "error")
        # GLFW presents frame 0 while it makes the window.
        self.assertEqual((first["function"], first["errors"], first["frame"], first["count"]),
                         ("glBlitFramebuffer", ["GL_INVALID_FRAMEBUFFER_OPERATION"], 1, 30))
        self.assertIn('"inset"', first["message"])
        line = int(re.match(r"shrink_chart \(demo\.c:(\d+)\)", first["stack"])[1])
        source = (SOURCE / "tests/programs/demo/demo.c").read_text().splitlines()
        self.assertIn("glBlitFramebuffer", source[line - 1])
        self.assertEqual(self.report("diff", self.trace, "--driver", "llvmpipe")["findings"], [])

    def test_another_api_has_its_own_rules(self):
        findings = self.report("validate", self.trace, "--api", "webgl1", status=1)["findings"]
        self.assertIn(("glFramebufferTexture2D", ["GL_INVALID_VALUE"]),
                      [(each["function"], each.get("errors")) for each in findings])
        self.assertNotIn("divergence", [each["kind"] for each in findings])

    def test_written_suppressions_work_in_any_encoding(self):
        path = self.folder / "written.json"
        self.report("validate", self.trace, "--write-suppressions", path, status=1)
        text = path.read_text().replace("\n", "\r\n")
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
            with self.subTest(encoding):
                self.suppressed(text.encode(encoding), 0)
        self.suppressed(b'[{"function": "glClear"}]', 1)

    def test_a_bad_suppression_file_is_named_with_its_place(self):
        cases = [
            (b'[\n {"label": "a\\"b"},\n {"rule": "framebuffer-texture/level-negativ"}]',
             ':3:3: no rule is called "framebuffer-texture/level-negativ"; '
             'did you mean "framebuffer-texture/level-negative"'),
            (b'[\r\n{"rule" "x"}]', ":2:9: this is not valid JSON"),
            (b'[{"rules": "x"}]', ':1:3: unknown key "rules"'),
            (b'[{"label": "caf\xe9"}]', ":1:16: this is not UTF-8"),
            (b"[{}]", "would hide every finding"),
            (b"", "the file is empty"),
        ]
        for content, message in cases:
            with self.subTest(message):
                self.assertIn(message, self.suppressed(content, 2))


class Rules(Case):
    def test_the_manual_has_the_catalogue(self):
        self.assertEqual(glwitness("rules", "--markdown").stdout,
                         (SOURCE / "docs/rules.md").read_text(),
                         "run: glwitness rules --markdown > docs/rules.md")

    def test_one_rule_is_explained(self):
        done = glwitness("rules", "framebuffer-texture/level-negative", "--json")
        [rule] = json.loads(done.stdout)["rules"]
        self.assertEqual(rule["apis"]["gl"], ["GL_INVALID_VALUE"])
        self.assertEqual(glwitness("rules", "no-such/rule").returncode, 2)
