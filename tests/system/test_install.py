"""The installed tree works wherever it is put, and reads the traces of earlier versions."""
import struct

from harness import BUILD, PROGRAMS, SOURCE, Case, glwitness, run

STORED = SOURCE / "tests/traces/version-1.glw"


class Install(Case):
    def test_a_moved_installation_does_the_whole_job(self):
        done = run("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        self.assertEqual(done.returncode, 0, done.stderr)
        prefix = (self.folder / "first").rename(self.folder / "other prefix")
        link, trace = self.folder / "link", self.folder / "t.glw"
        link.symlink_to(prefix / "bin/glwitness")
        for words in (["record", "-o", trace, "--validate", "--", PROGRAMS / "habits", "nothing"],
                      ["replay", trace, "--verify"], ["validate", trace],
                      ["diff", trace, "--driver", "llvmpipe"],
                      ["run", "--", PROGRAMS / "habits", "nothing"]):
            done = run(link, *words, env={"LD_DEBUG": "files"})
            self.assertEqual(done.returncode, 0, done.stdout)
            self.assertNotIn(f"{BUILD}/lib", done.stderr)


class StoredTrace(Case):
    def test_version_1_still_replays(self):
        report = self.report("replay", STORED, "--driver", "llvmpipe", "--verify")
        self.assertEqual((report["complete"], report["verified"]), (True, 3))

    def test_a_newer_version_is_named(self):
        newer, data = self.folder / "newer.glw", STORED.read_bytes()
        newer.write_bytes(data[:20] + struct.pack("<I", 99) + data[24:])
        for command in ("info", "dump", "replay", "validate", "diff"):
            done = glwitness(command, newer)
            self.assertEqual(done.returncode, 2)
            self.assertIn("version 99", done.stdout + done.stderr)
