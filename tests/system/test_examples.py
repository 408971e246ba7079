"""The man pages' example framebuffers are valid, and llvmpipe and the reference agree on them."""
from harness import PROGRAMS, Case, glwitness

EXAMPLE = PROGRAMS / "example_attachments"


class Examples(Case):
    def check(self, kind):
        trace = self.record(EXAMPLE, kind)
        for command in (["validate"], ["diff", "--driver", "llvmpipe"]):
            report = self.report(*command, trace)
            self.assertEqual((report["findings"], report["unsupported"]), ([], []))
        self.assertEqual(glwitness("run", "--", EXAMPLE, kind).returncode, 0)

    def test_textures(self):
        self.check("textures")

    def test_renderbuffers(self):
        self.check("renderbuffers")
