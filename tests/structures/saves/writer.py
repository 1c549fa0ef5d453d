"""Writes small saves for tests. It shares no code with the reader."""

import gzip
import io
import struct
import time
import zlib
from pathlib import Path

import lz4.block
import nbtlib
import numpy as np
from nbtlib import Byte, Compound, Int, List, Long, LongArray, String

from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

V1_15, V1_16, V1_18, V1_20_1, V1_21_1 = 2230, 2586, 2975, 3465, 3955
COMPRESSIONS = {"gzip": 1, "zlib": 2, "none": 3, "lz4": 4}


def meadow(size=(48, 8, 48), ground=4):
    """Flat land whose lowest air is layer `ground`."""
    cells = np.zeros(size, np.uint8)
    cells[:, :ground], cells[:, ground - 1] = 1, 2
    return Structure.from_indices(cells, [Block.of(n) for n in ("air", "dirt", "grass_block")])


def turtle(facing="east", id=None, label=None, fuel=0, items=(), pickaxe=True):
    """A value for `blocks`."""
    tags = {"id": String("computercraft:turtle_normal"), "Fuel": Int(fuel), "Items": _stacks(items)}
    tags |= {"ComputerId": Int(id)} if id is not None else {}
    tags |= {"Label": String(label)} if label else {}
    tags |= {"LeftUpgrade": String("minecraft:diamond_pickaxe")} if pickaxe else {}
    return Block.of("computercraft:turtle_normal", facing=facing, waterlogged="false"), tags


def chest(items=(), state="chest[facing=east,type=single]"):
    """A value for `blocks`. `items` are (name, count) stacks."""
    return Block.parse(state), {"id": String("minecraft:chest"), "Items": _stacks(items)}


def _stacks(items):
    return List[Compound](
        Compound(Slot=Byte(slot), id=String(name), Count=Byte(count))
        for slot, (name, count) in enumerate(items)
    )


def write_save(
    folder,
    land=None,
    corner=(0, 60, 0),
    blocks=None,
    *,
    version=V1_20_1,
    compression="zlib",
    oversize=False,
    status="minecraft:full",
    saved_at=None,
    dimension="",
    level=True,
):
    """`land` (by default a meadow, with air from y 64) lies at `corner`, in whole chunks of air.

    `blocks` maps cells of the world to a Block, or to one with its block entity. `dimension` is a
    folder such as DIM-1. `saved_at` is a time, or a function of a chunk's x and z.
    """
    folder, land = Path(folder), land or meadow()
    regions = folder / dimension / "region"
    regions.mkdir(parents=True, exist_ok=True)
    low = np.array(corner) // 16 * 16
    cells = np.pad(
        land.cells, [(c % 16, -(c + n) % 16) for c, n in zip(corner, land.size, strict=True)]
    )
    palette, entities = list(land.palette), {}
    for (x, y, z), value in (blocks or {}).items():
        block, tags = value if isinstance(value, tuple) else (value, None)
        cells[tuple((x, y, z) - low)] = len(palette)
        palette.append(block)
        if tags:
            entity = Compound(tags, x=Int(x), y=Int(y), z=Int(z))
            entities.setdefault((x >> 4, z >> 4), []).append(entity)
    files = {}
    for i, k in np.ndindex(cells.shape[0] // 16, cells.shape[2] // 16):
        x, z = int(low[0]) // 16 + i, int(low[2]) // 16 + k
        column = cells[16 * i : 16 * i + 16, :, 16 * k : 16 * k + 16]
        sections = [
            _section(column[:, y : y + 16], palette, (int(low[1]) + y) // 16, version)
            for y in range(0, column.shape[1], 16)
        ]
        root = _chunk(x, z, sections, entities.get((x, z), []), version, status)
        data, kind = _compressed(_nbt(root), compression), COMPRESSIONS[compression]
        if oversize:
            (regions / f"c.{x}.{z}.mcc").write_bytes(data)
            data, kind = b"", kind + 128
        when = saved_at(x, z) if callable(saved_at) else saved_at or time.time()
        file = files.setdefault(f"r.{x >> 5}.{z >> 5}.mca", bytearray(8192))
        stored = struct.pack(">IB", len(data) + 1, kind) + data
        stored += bytes(-len(stored) % 4096)
        slot = 4 * (x % 32 + 32 * (z % 32))
        struct.pack_into(">I", file, slot, len(file) // 4096 << 8 | len(stored) // 4096)
        struct.pack_into(">I", file, 4096 + slot, int(when))
        file += stored
    for name, file in files.items():
        (regions / name).write_bytes(file)
    if level:
        write_level(folder, version)
    return folder


def write_level(folder, version=V1_20_1, name="Test world", last_played=0, brands=("forge",)):
    data = Compound(
        LevelName=String(name),
        DataVersion=Int(version),
        LastPlayed=Long(int(1000 * last_played)),
        ServerBrands=List[String](map(String, brands)),
    )
    Path(folder).mkdir(parents=True, exist_ok=True)
    (Path(folder) / "level.dat").write_bytes(gzip.compress(_nbt({"Data": data})))


def _chunk(x, z, sections, entities, version, status):
    tags = {"xPos": Int(x), "zPos": Int(z), "Status": String(status)}
    sections, entities = List[Compound](sections), List[Compound](entities)
    if version < V1_18:
        tags = {"Level": Compound(tags, Sections=sections, TileEntities=entities)}
    else:
        tags |= {"sections": sections, "block_entities": entities}
    return tags | {"DataVersion": Int(version)}


def _section(cells, palette, height, version):
    used, indices = np.unique(cells.transpose(1, 2, 0).ravel(), return_inverse=True)
    entries = List[Compound](_entry(palette[index]) for index in used)
    bits = max(4, (len(used) - 1).bit_length())
    stream = (indices[:, None] >> np.arange(bits) & 1).astype(np.uint8).ravel()
    if version >= V1_16:
        width = 64 // bits * bits
        rows = np.pad(stream, (0, -len(stream) % width)).reshape(-1, width)
        stream = np.pad(rows, [(0, 0), (0, 64 - width)])
    longs = LongArray(np.packbits(stream, bitorder="little").view("<i8"))
    if version < V1_18:
        return Compound(Y=Byte(height), Palette=entries, BlockStates=longs)
    states = Compound({"palette": entries} | ({"data": longs} if len(used) > 1 else {}))
    return Compound(Y=Byte(height), block_states=states)


def _entry(block):
    properties = Compound({key: String(value) for key, value in block.properties})
    return Compound(
        {"Name": String(block.name)} | ({"Properties": properties} if properties else {})
    )


def _nbt(tags):
    buffer = io.BytesIO()
    nbtlib.File(tags).write(buffer)
    return buffer.getvalue()


def _compressed(data, compression):
    if compression != "lz4":
        return {"gzip": gzip.compress, "zlib": zlib.compress, "none": bytes}[compression](data)
    stream = b""
    for start in (*range(0, len(data), 2048), len(data)):  # the last block is empty
        plain = data[start : start + 2048]
        packed = lz4.block.compress(plain, store_size=False)
        method, body = (0x21, packed) if len(packed) < len(plain) else (0x11, plain)
        stream += struct.pack("<8sBIII", b"LZ4Block", method, len(body), len(plain), 0) + body
    return stream
