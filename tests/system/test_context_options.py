"""The kinds of context that a program can ask the reference for."""
from harness import PROGRAMS, Case, glwitness


class Options(Case):
    def test_a_context_has_the_options_that_were_asked_for(self):
        done = glwitness("run", "--", PROGRAMS / "scene_context_options", "options", timeout=60)
        self.assertEqual(done.stdout.splitlines(), ["plain: flags 0",
                                                    "robust: flags 4, notifies",
                                                    "no error: flags 8",
                                                    "no error, debug: refused with 0x3009",
                                                    "no flush: flags 0, does not flush"])
