"""Reads the PNG and OpenEXR files that glwitness writes, without the libraries that wrote them."""
import struct
import zlib


def paeth(left, above, corner):
    return min((left, above, corner), key=lambda value: abs(left + above - corner - value))


def read_png(path):
    """The rows from the top, each a list of tuples."""
    data = path.read_bytes()
    width, height, _, kind = struct.unpack_from(">IIBB", data, 16)
    size, packed, at = {0: 1, 2: 3, 6: 4}[kind], b"", 8
    while at < len(data):
        length, name = struct.unpack_from(">I4s", data, at)
        packed += data[at + 8:at + 8 + length] if name == b"IDAT" else b""
        at += length + 12
    raw, stride = zlib.decompress(packed), width * size + 1
    rows, above = [], [0] * (stride + size)
    for start in range(0, height * stride, stride):
        row = [0] * size
        for i, byte in enumerate(raw[start + 1:start + stride]):
            left, up = row[i], above[i + size]
            guess = (0, left, up, (left + up) // 2, paeth(left, up, above[i]))[raw[start]]
            row.append((byte + guess) % 256)
        rows.append([tuple(row[i:i + size]) for i in range(size, len(row), size)])
        above = row
    return rows


def read_exr(path):
    """For each channel, its rows from the top. The file has scan lines, and no compression."""
    data, at, header = path.read_bytes(), 8, {}
    assert data[:4] == b"v/1\x01"
    while data[at]:
        name, kind, _ = data[at:].split(b"\0", 2)
        at += len(name) + len(kind) + 6
        [size] = struct.unpack_from("<i", data, at - 4)
        header[name.decode()] = data[at:at + size]
        at += size
    _, _, right, bottom = struct.unpack("<4i", header["dataWindow"])
    codes, rest = {}, header["channels"]
    while rest[0]:
        name, rest = rest.split(b"\0", 1)
        codes[name.decode()], rest = {0: "I", 2: "f"}[rest[0]], rest[16:]
    channels = {name: [] for name in codes}
    for start in struct.unpack_from(f"<{bottom + 1}Q", data, at + 1):
        for i, (name, code) in enumerate(codes.items()):
            place = start + 8 + 4 * i * (right + 1)
            channels[name].append(list(struct.unpack_from(f"<{right + 1}{code}", data, place)))
    return channels
