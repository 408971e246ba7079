"""Traces that ask for absurd things end in a verdict or a message, soon and in little memory."""
import gzip
import resource

from apitrace_file import OPENING, SWAP, Address, stream
from harness import SOURCE, Case, glwitness

TEXTURE_2D, TEXTURE_3D, RGBA, BYTE, FLOAT = 0x0DE1, 0x806F, 0x1908, 0x1401, 0x1406
ARRAY_BUFFER, STATIC_DRAW, RGBA32F, VERTEX_ARRAY, HUGE = 0x8892, 0x88E4, 0x8814, 0x8074, 2**31 - 1
BOUND = [("glGenBuffers", 1, [1]), ("glBindBuffer", ARRAY_BUFFER, 1)]


def shader(source):
    return [(("glCreateShader", 0x8B31), 1), ("glShaderSource", 1, 1, [source], None),
            ("glCompileShader", 1)]


CASES = {
    "short image": [("glTexImage2D", TEXTURE_2D, 0, RGBA, 4096, 4096, 0, RGBA, BYTE, b"four")],
    "huge images": [("glTexImage3D", TEXTURE_3D, level, RGBA32F, 2048 >> level, 2048 >> level,
                     2048 >> level, 0, RGBA, FLOAT, None) for level in range(3)],
    "huge mipmaps": [("glTexImage2D", TEXTURE_2D, 0, RGBA32F, 16384, 16384, 0, RGBA, FLOAT, None),
                     ("glGenerateMipmap", TEXTURE_2D)],
    "huge buffer": BOUND + [("glBufferData", ARRAY_BUFFER, 2**40, None, STATIC_DRAW),
                            ("glBufferSubData", ARRAY_BUFFER, 2**39, 4, b"four")],
    "short buffer": BOUND + [("glBufferData", ARRAY_BUFFER, HUGE, b"four", STATIC_DRAW)],
    "huge readback": [("glReadPixels", 0, 0, 30000, 30000, RGBA, BYTE, Address(64))],
    "many names": [("glGenTextures", HUGE, [1]), ("glDeleteTextures", HUGE, [1]),
                   (("glGenLists", HUGE), 1), ("glDeleteLists", 1, HUGE)],
    "wild array": [("glEnableClientState", VERTEX_ARRAY),
                   ("glVertexPointer", 4, FLOAT, 0, Address(4096)), ("glDrawArrays", 4, 0, 300)],
    "short array": [("glEnableClientState", VERTEX_ARRAY),
                    ("glVertexPointer", 4, FLOAT, 0, bytes(48)),
                    ("glDrawElements", 4, 3, 0x1405, b"\xff\xff\xff\x0f" * 3)],
    "write past a map": BOUND + [
        ("glBufferData", ARRAY_BUFFER, 16, None, STATIC_DRAW),
        (("glMapBuffer", ARRAY_BUFFER, 0x88B9), Address(4096)),
        ("memcpy", Address(4100), bytes(4096), 4096), (("glUnmapBuffer", ARRAY_BUFFER), 1)],
    "huge window": [("glViewport", 0, 0, HUGE, HUGE), ("glClear", 0x4000)],
    "list that calls itself": [("glNewList", 1, 0x1300), ("glCallList", 1), ("glEndList",),
                               ("glCallList", 1)],
    "deep shader": shader("void main() " + "{" * 200000 + "}" * 200000),
    "shader of macros": shader("#define a0 x\n" + "".join(
        f"#define a{i + 1} a{i} a{i}\n" for i in range(40)) + "a40"),
    "shader of nested macros": shader("#define f(x) x x\n" + "f(" * 40 + ")" * 40),
}

# The others are sound requests, and how long those take is the driver's affair.
SAFE_FOR_DRIVERS = [name for name in CASES if name.split()[0] in ("short", "wild", "write", "huge")
                    and name != "huge mipmaps"]


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))


class Hostile(Case):
    def check(self, trace, commands):
        for command in commands:
            done = glwitness(*command, trace, preexec_fn=cap_memory, timeout=60,
                             env={"GLWITNESS_MEMORY_MIB": "1024"})
            self.assertIn(done.returncode, (0, 1, 2, 3), (command, done.stderr))

    def test_absurd_calls(self):
        foreign, trace = self.folder / "hostile.trace", self.folder / "hostile.glw"
        for name, calls in CASES.items():
            with self.subTest(name):
                foreign.write_bytes(gzip.compress(stream(OPENING + calls + [SWAP])))
                self.assertIn(glwitness("import", foreign, "-o", trace).returncode, (0, 3))
                self.check(trace, [["dump"], ["validate"], ["replay"]] +
                           [["replay", "--driver", "llvmpipe"]] * (name in SAFE_FOR_DRIVERS))

    def test_passing_the_memory_cap_is_not_a_clean_replay(self):
        foreign, trace = self.folder / "hostile.trace", self.folder / "hostile.glw"
        foreign.write_bytes(gzip.compress(stream(OPENING + CASES["huge images"])))
        self.report("import", foreign, "-o", trace)
        [gap] = self.report("replay", trace, status=3)["unsupported"]
        self.assertIn("GLWITNESS_MEMORY_MIB", gap["reason"])

    def test_what_fuzzing_found(self):
        found = sorted((SOURCE / "tests/fuzz/found").glob("*.glw"))
        self.assertTrue(found)
        for trace in found:
            with self.subTest(trace.name):
                self.check(trace, [["dump"], ["validate"], ["replay"],
                                   ["diff", "--driver", "reference"]])
