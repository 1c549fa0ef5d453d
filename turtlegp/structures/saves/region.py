"""Region files: 32 by 32 chunks, each compressed alone, behind a table of places and times."""

import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from turtlegp.errors import InputError
from turtlegp.structures.formats.compression import from_gzip, from_lz4, from_zlib
from turtlegp.structures.formats.limits import Damaged, TooLarge
from turtlegp.structures.formats.nbt import Compound, parse_nbt

ChunkPosition = tuple[int, int]  # x and z, in chunks

MAX_CHUNK_BYTES = 64 << 20
_SECTOR = 4096
_IN_OWN_FILE = 128  # added to the compression's number for a chunk of 1 MiB or more
_UNPACKERS: dict[int, Callable[[bytes, int], bytes]] = {
    1: from_gzip,
    2: from_zlib,
    3: lambda data, limit: data,
    4: from_lz4,
}
_FILE_NAME = re.compile(r"r\.(-?[0-9]{1,7})\.(-?[0-9]{1,7})\.mca")
_PAUSES = (0.02, 0.2)  # seconds, before a chunk that the game may be writing is read again


def read_chunk(folder: Path, position: ChunkPosition) -> Compound | None:
    """None if the game has never saved it."""
    for pause in _PAUSES:
        try:
            return _parsed(folder, position)
        except Damaged:
            time.sleep(pause)
    return _parsed(folder, position)


def _parsed(folder: Path, position: ChunkPosition) -> Compound | None:
    data = chunk_bytes(folder, position)
    return None if data is None else parse_nbt(data, "big")


def chunk_bytes(folder: Path, position: ChunkPosition) -> bytes | None:
    """The chunk's unpacked NBT."""
    path, slot = _place(folder, position)
    entry = _read(path, 4 * slot, 4)
    if not int.from_bytes(entry):
        return None
    first, sectors = divmod(int.from_bytes(entry), 256)
    stored = _read(path, first * _SECTOR, sectors * _SECTOR)
    # The game writes a chunk to new sectors, and then gives the old ones to another chunk.
    if _read(path, 4 * slot, 4) != entry:
        raise Damaged("it has moved")
    length = int.from_bytes(stored[:4])
    if first < 2 or not 0 < length <= len(stored) - 4:
        raise Damaged("it is cut off")
    compression, data = stored[4], stored[5 : 4 + length]
    if compression >= _IN_OWN_FILE:
        own_file = folder / "c.{}.{}.mcc".format(*position)
        if not (data := _read(own_file, 0, MAX_CHUNK_BYTES + 1)):
            raise Damaged(f"its file {own_file.name} is missing")
        if len(data) > MAX_CHUNK_BYTES:
            raise TooLarge(f"it is over the limit of {MAX_CHUNK_BYTES >> 20} MiB")
    if not (unpack := _UNPACKERS.get(compression % _IN_OWN_FILE)):
        raise Damaged(f"it has compression {compression}, which only a mod can read")
    return unpack(data, MAX_CHUNK_BYTES)


def saved_at(folder: Path, position: ChunkPosition) -> int:
    """When the game last wrote the chunk, in seconds since 1970; 0 if it never has."""
    path, slot = _place(folder, position)
    places, times = _table(path)
    return int(times[slot]) if places[slot] else 0


def region_saved_at(folder: Path, position: ChunkPosition) -> int:
    """When the game last wrote any chunk of the same region file."""
    return int(_table(_place(folder, position)[0])[1].max())


def saved_chunks(folder: Path) -> Iterator[tuple[int, ChunkPosition]]:
    """Every chunk in the folder, after the time at which it was written."""
    for path in sorted(folder.glob("r.*.mca")):
        if name := _FILE_NAME.fullmatch(path.name):
            places, times = _table(path)
            x, z = 32 * int(name[1]), 32 * int(name[2])
            slots = np.flatnonzero(places)
            for slot, when in zip(slots.tolist(), times[slots].tolist(), strict=True):
                yield when, (x + slot % 32, z + slot // 32)


def _place(folder: Path, position: ChunkPosition) -> tuple[Path, int]:
    x, z = position
    return folder / f"r.{x >> 5}.{z >> 5}.mca", x % 32 + z % 32 * 32


def _table(path: Path) -> np.ndarray:
    """As in the game, a file that ends early has no further chunks."""
    table = _read(path, 0, 2 * _SECTOR).ljust(2 * _SECTOR, b"\0")
    return np.frombuffer(table, ">u4").reshape(2, -1)


def _read(path: Path, offset: int, length: int) -> bytes:
    try:
        with path.open("rb") as file:
            file.seek(offset)
            return file.read(length)
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}; try again, or use a copy of the save."
        ) from None
