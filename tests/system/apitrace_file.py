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


def stream(calls):
    """Version 6, uncompressed. A call is a name and its arguments, or that and a result."""
    data, known = b"\6\6\0", {}
    for index, call in enumerate(calls):
        (name, *arguments), result = call if isinstance(call[0], tuple) else (call, None)
        data += b"\0\0" + number(known.get(name, len(known)))
        if name not in known:
            known[name] = len(known)
            data += string(name) + number(len(arguments)) + string("x") * len(arguments)
        data += b"".join(b"\1" + number(i) + encode(each) for i, each in enumerate(arguments))
        returned = b"" if result is None else b"\2" + encode(result)
        data += b"\0\1" + number(index) + returned + b"\0"
    return data


# What a program does before it draws.
OPENING = [(("glXCreateContext", Address(1), Address(2), None, 1), Address(3)),
           (("glXMakeCurrent", Address(1), 7, Address(3)), 1), ("glViewport", 0, 0, 64, 64)]
SWAP = ("glXSwapBuffers", Address(1), 7)
