"""Writes apitrace files by hand, which is the way to give glwitness calls that no driver took."""
import struct


class Address(int):
    """A pointer that is not followed."""


def number(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)


def string(text):
    return number(len(text)) + text.encode()


def encode(value):
    if value is None:
        return b"\0"
    if isinstance(value, Address):
        return b"\x0d" + number(value)
    if isinstance(value, int):
        return (b"\3" if value < 0 else b"\4") + number(abs(value))
    if isinstance(value, float):
        return b"\5" + struct.pack("<f", value)
    if isinstance(value, str):
        return b"\7" + string(value)
    if isinstance(value, bytes):
        return b"\x08" + number(len(value)) + value
    return b"\x0b" + number(len(value)) + b"".join(map(encode, value))


class Writer:
    """Version 6, uncompressed."""

    def __init__(self):
        self.parts, self.functions, self.frames, self.calls = [b"\6\6\0"], {}, {}, 0

    def frame(self, function, file, line):
        if (function, line) in self.frames:
            return number(self.frames[function, line])
        self.frames[function, line] = len(self.frames)
        return (number(len(self.frames) - 1) + b"\2" + string(function) + b"\3" + string(file)
                + b"\4" + number(line) + b"\0")

    def enter(self, name, *arguments, thread=0, backtrace=()):
        """Returns the call's number. A backtrace lists functions, files and lines."""
        data = b"\0" + number(thread) + number(self.functions.get(name, len(self.functions)))
        if name not in self.functions:
            self.functions[name] = len(self.functions)
            data += string(name) + number(len(arguments)) + string("x") * len(arguments)
        data += b"".join(b"\1" + number(i) + encode(each) for i, each in enumerate(arguments))
        if backtrace:
            data += b"\4" + number(len(backtrace)) + b"".join(self.frame(*at) for at in backtrace)
        self.parts.append(data + b"\0")
        self.calls += 1
        return self.calls - 1

    def leave(self, call, result=None):
        returned = b"" if result is None else b"\2" + encode(result)
        self.parts.append(b"\1" + number(call) + returned + b"\0")

    def add(self, calls, **options):
        """A call is a name and its arguments, or that and a result."""
        for call in calls:
            made, result = call if isinstance(call[0], tuple) else (call, None)
            self.leave(self.enter(*made, **options), result)
        return self

    def data(self):
        return b"".join(self.parts)


def stream(calls):
    return Writer().add(calls).data()


# What a program does before it draws.
OPENING = [(("glXCreateContext", Address(1), Address(2), None, 1), Address(3)),
           (("glXMakeCurrent", Address(1), 7, Address(3)), 1), ("glViewport", 0, 0, 64, 64)]
SWAP = ("glXSwapBuffers", Address(1), 7)
