"""Unpacking, never to more than a stated number of bytes."""

import gzip
import io
import struct
import zlib

import lz4.block

from turtlegp.structures.formats.limits import MAX_BYTES, Damaged, TooLarge

GZIP = b"\x1f\x8b"
# lz4-java's stream of blocks: its mark, the method, the packed and unpacked lengths, a checksum.
_LZ4_HEADING = struct.Struct("<8sBII4x")
_LZ4_STORED = 0x10
_CUT_OFF, _CORRUPT = "it is cut off", "its compressed data is corrupt"


def from_gzip(data: bytes, limit: int = MAX_BYTES) -> bytes:
    unpacked = io.BytesIO()
    # gzip skips zero padding a byte at a time. The checksum and length may end in zeros too.
    stream = gzip.GzipFile(fileobj=io.BytesIO(data[: len(data.rstrip(b"\0")) + 64]))
    try:
        while piece := stream.read1(1 << 20):
            check_unpacked(unpacked.tell() + len(piece), limit)
            unpacked.write(piece)
    except EOFError:
        raise Damaged(_CUT_OFF) from None
    except (gzip.BadGzipFile, zlib.error) as error:
        # The game ignores what follows the compressed data, once its checksum has passed.
        if not (data.startswith(GZIP) and str(error).startswith("Not a gzipped file")):
            raise Damaged(_CORRUPT) from None
    return unpacked.getvalue()


def from_zlib(data: bytes, limit: int = MAX_BYTES, must_end: bool = True) -> bytes:
    stream = zlib.decompressobj()
    try:
        unpacked = stream.decompress(data, limit + 1)
    except zlib.error:
        raise Damaged(_CORRUPT) from None
    check_unpacked(len(unpacked), limit)
    if must_end and not stream.eof:
        raise Damaged(_CUT_OFF)
    return unpacked


def from_lz4(data: bytes, limit: int = MAX_BYTES) -> bytes:
    unpacked, offset = io.BytesIO(), 0
    while True:
        try:
            mark, method, packed, length = _LZ4_HEADING.unpack_from(data, offset)
        except struct.error:
            raise Damaged(_CUT_OFF) from None
        if mark != b"LZ4Block":
            raise Damaged(_CORRUPT)
        if not length:
            return unpacked.getvalue()
        check_unpacked(unpacked.tell() + length, limit)
        offset += _LZ4_HEADING.size + packed
        block = data[offset - packed : offset]
        try:
            is_stored = method & 0xF0 == _LZ4_STORED
            unpacked.write(block if is_stored else lz4.block.decompress(block, length))
        except lz4.block.LZ4BlockError:
            raise Damaged(_CORRUPT) from None


def check_unpacked(length: int, limit: int = MAX_BYTES) -> None:
    if length > limit:
        raise TooLarge(f"unpacked, it is over the limit of {limit >> 20} MiB")
