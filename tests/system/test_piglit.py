"""A quick sample of piglit: on the reference, and recorded on llvmpipe and then judged."""
import sys

from harness import GLWITNESS, SOURCE, Case, run

PIGLIT = SOURCE / "tests/piglit"


class Sample(Case):
    def check(self, script, listing, step, *arguments):
        known = (PIGLIT / "expected.txt").read_text()
        tests = [test for test in (PIGLIT / listing).read_text().splitlines()[::step]
                 if f"\n{test.strip()} |" not in known]
        self.assertGreater(len(tests), 5)
        sample = self.folder / listing
        sample.write_text("\n".join(tests))
        done = run(sys.executable, "-B", PIGLIT / script, sample, GLWITNESS, *arguments,
                   env={"TRACES": str(self.folder)}, timeout=800)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_the_reference_passes(self):
        for listing in ("transfer.txt", "draw.txt", "shader.txt"):
            with self.subTest(listing):
                self.check("run-piglit", listing, 9, "run", "--")

    def test_traces_replay_validate_and_diff_clean(self):
        both = [["replay", "--driver", "llvmpipe", "--verify"], ["validate"]]
        # Many of draw.txt are multisampled, which `diff` names as unsupported.
        for listing, commands in (("transfer.txt", [*both, ["diff", "--driver", "llvmpipe"]]),
                                  ("draw.txt", both)):
            for command in commands:
                with self.subTest(listing=listing, command=command[0]):
                    self.check("check-traces", listing, 17, *command)
