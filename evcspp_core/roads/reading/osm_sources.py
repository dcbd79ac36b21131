"""Hand an OpenStreetMap file to libosmium, which on Windows cannot open a path such as José's."""

import bz2
import gzip
from collections.abc import Iterator
from io import BufferedIOBase
from pathlib import Path

import osmium

_PIECE_BYTES = 1 << 22  # libosmium's time for a buffer grows with the square of its size
_DATA_SIZE = 3  # the number of that field in a PBF block's header
_MOST_BLOCK_BYTES = 1 << 26  # the format allows half of this


def kind_of(path: Path) -> str:
    """The file's format as libosmium names it, by content, since browsers unpack and rename."""
    with path.open("rb") as file:
        head = file.read(32)
    if b"OSMHeader" in head:
        return "pbf"
    return {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}.get(head[:2], "osm")


def open_xml(path: Path, kind: str) -> BufferedIOBase:
    """The file's XML, unpacked if need be."""
    if kind == "osm.gz":
        return gzip.open(path)
    return bz2.open(path) if kind == "osm.bz2" else path.open("rb")


def pieces_of(path: Path, kind: str) -> Iterator[osmium.io.File | osmium.io.FileBuffer]:
    """Sources that hold the file's objects between them, in order."""
    if kind == "pbf":
        yield from _pbf_pieces(path)
    elif str(path.resolve()).isascii():  # XML cannot be cut up, so a stream saves much memory
        yield osmium.io.File(str(path.resolve()), kind)
    else:
        with open_xml(path, kind) as file:
            yield osmium.io.FileBuffer(file.read(), "osm")


def _pbf_pieces(path: Path) -> Iterator[osmium.io.FileBuffer]:
    """Each piece is a whole file: the first block, which describes the rest, and some others."""
    with path.open("rb") as file:
        first = _next_block(file)
        piece = bytearray(first)
        while block := _next_block(file):
            if len(piece) + len(block) > _PIECE_BYTES and len(piece) > len(first):
                yield osmium.io.FileBuffer(bytes(piece), "pbf")
                piece = bytearray(first)
            piece += block
        yield osmium.io.FileBuffer(bytes(piece), "pbf")


def _next_block(file: BufferedIOBase) -> bytes:
    """A block is the length of its header, that header, and its data. At the end there is none."""
    length = file.read(4)
    if not length:
        return b""
    header = _read_exactly(file, int.from_bytes(length))
    return length + header + _read_exactly(file, _data_size(header))


def _read_exactly(file: BufferedIOBase, size: int) -> bytes:
    content = file.read(min(size, _MOST_BLOCK_BYTES))
    if len(content) < size:
        raise ValueError("a block is cut off")
    return content


def _data_size(header: bytes) -> int:
    """Read it from a protocol buffer whose other fields are all strings."""
    stream = iter(header)

    def number() -> int:
        value = 0
        for place, byte in enumerate(stream):
            value |= (byte & 0x7F) << 7 * place
            if byte < 0x80:
                return value
        raise ValueError("a block has no size")

    while number() >> 3 != _DATA_SIZE:
        for _ in range(min(number(), len(header))):
            next(stream, None)
    return number()
