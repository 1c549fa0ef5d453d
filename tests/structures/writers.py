"""Plain writers for each format, from the specifications. They share no code with the readers."""

import base64
import gzip
import io
import itertools
import json
import struct
import zipfile
import zlib

import nbtlib
import numpy as np
from hypothesis import strategies as st
from nbtlib import Byte, ByteArray, Compound, Int, List, LongArray, Short, String

from turtlegp.structures.block import AIR, Block
from turtlegp.structures.formats import parse_structure
from turtlegp.structures.structure import Structure


def built(size, blocks, **details):
    return Structure.from_blocks(size, {c: Block.parse(b) for c, b in blocks.items()}, **details)


def row(*blocks, **details):
    return built((len(blocks), 1, 1), {(x, 0, 0): b for x, b in enumerate(blocks)}, **details)


def shown(structure):
    """Its blocks as short text, by cell."""
    return {cell: str(block).removeprefix("minecraft:") for cell, block in structure.blocks()}


def random_structure(size, kinds, seed=0):
    palette = [AIR, *(Block.of(f"mod:block_{n}", facing="east") for n in range(kinds))]
    return Structure.from_indices(np.random.default_rng(seed).integers(0, kinds + 1, size), palette)


structures = st.builds(
    random_structure,
    st.tuples(*[st.integers(1, 9)] * 3),
    st.sampled_from([0, 1, 3, 4, 7, 31, 130, 600]),
    st.integers(0, 1000),
)


def packed(tags, zipped=True, order="big", name=""):
    file = io.BytesIO()
    nbtlib.File(tags, root_name=name).write(file, order)
    return gzip.compress(file.getvalue(), 1, mtime=0) if zipped else file.getvalue()


def read(tags, **how):
    return parse_structure(tags if isinstance(tags, bytes) else packed(tags, **how), "test")


def snbt(text):
    return nbtlib.parse_nbt(text)


def _bytes(values):
    return ByteArray(np.array(values, np.uint8).view(np.int8))


def _layered(structure):
    return structure.cells.transpose(1, 2, 0).ravel().tolist()


def _sides(size):
    return dict(zip(("Width", "Height", "Length"), map(Short.from_unsigned, size), strict=True))


def _xyz(values):
    return Compound(zip("xyz", map(Int, values), strict=True))


def _palette(structure):
    entries = List[Compound]()
    for block in structure.palette:
        entries.append(Compound(Name=String(block.name)))
        if block.properties:
            entries[-1]["Properties"] = Compound({k: String(v) for k, v in block.properties})
    return entries


def sponge(structure, version=2, number=lambda index: index):
    data = bytearray()
    for value in map(number, _layered(structure)):
        while value > 127:
            data.append(value % 128 + 128)
            value //= 128
        data.append(value)
    palette = Compound({str(b): Int(number(i)) for i, b in enumerate(structure.palette)})
    tags = Compound(Version=Int(version), **_sides(structure.size))
    if version > 1:
        tags["DataVersion"] = Int(structure.data_version or 3465)
    if version == 3:
        tags["Blocks"] = Compound(Palette=palette, Data=_bytes(data))
        return Compound(Schematic=tags)
    return Compound(tags, Palette=palette, BlockData=_bytes(data))


def region(structure, position=(0, 0, 0), signs=(1, 1, 1)):
    bits = 2
    while 1 << bits < len(structure.palette):
        bits += 1
    stream = "".join(f"{index:0{bits}b}"[::-1] for index in _layered(structure))
    longs = [int(stream[at : at + 64][::-1], 2) for at in range(0, len(stream), 64)]
    return Compound(
        Position=_xyz(position),
        Size=_xyz(side * sign for side, sign in zip(structure.size, signs, strict=True)),
        BlockStatePalette=_palette(structure),
        BlockStates=LongArray(np.array(longs, np.uint64).view(np.int64)),
    )


def litematic(*regions, version=6, data_version=3465):
    named = Compound({f"part {n}": tags for n, tags in enumerate(regions)})
    return Compound(Version=Int(version), MinecraftDataVersion=Int(data_version), Regions=named)


def structure_nbt(structure):
    blocks = [
        Compound(pos=List[Int](cell), state=Int(structure.cells[cell]))
        for cell, _ in structure.blocks()
    ]
    return Compound(
        DataVersion=Int(structure.data_version or 3465),
        size=List[Int](structure.size),
        palette=_palette(structure),
        blocks=List[Compound](blocks),
    )


def mcedit(size, ids, data=None, high_first=False):
    """`ids` and `data` run x first, then z, then y."""
    tags = Compound(
        Materials=String("Alpha"),
        Blocks=_bytes([number % 256 for number in ids]),
        Data=_bytes(data or [0] * len(ids)),
        **_sides(size),
    )
    if max(ids) > 255:
        twos = itertools.zip_longest(ids[::2], ids[1::2], fillvalue=0)
        twos = [two if high_first else two[::-1] for two in twos]
        tags["AddBlocks"] = _bytes([high // 256 * 16 + low // 256 for high, low in twos])
    return tags


def mcstructure(structure, wet=()):
    def state(value):
        return Byte(int(value)) if value.isdigit() else String(value)

    entries = [
        Compound(name=String(b.name), states=Compound({k: state(v) for k, v in b.properties}))
        for b in (*structure.palette[1:], Block.of("water"))
    ]
    water = np.full(structure.size, -1)
    for cell in wet:
        water[cell] = len(entries) - 1
    layers = [structure.cells.astype(int) - 1, water]
    contents = Compound(
        block_indices=List([List[Int](layer.ravel().tolist()) for layer in layers]),
        palette=Compound(default=Compound(block_palette=List[Compound](entries))),
    )
    return Compound(format_version=Int(1), size=List[Int](structure.size), structure=contents)


def numbers(*values):
    return struct.pack(f"<{len(values)}i", *values)


def chunk(kind, content, children=b""):
    return kind.encode() + numbers(len(content), len(children)) + content + children


def attributes(**texts):
    words = [word.encode() for pair in texts.items() for word in pair]
    return numbers(len(texts)) + b"".join(numbers(len(word)) + word for word in words)


def vox_model(size, voxels):
    listed = numbers(len(voxels)) + np.array(voxels, np.uint8).tobytes()
    return chunk("SIZE", numbers(*size)) + chunk("XYZI", listed)


def vox_transform(number, child, layer=0, **frame):
    return chunk("nTRN", numbers(number, 0, child, -1, layer, 1) + attributes(**frame))


def vox_group(number, *children):
    return chunk("nGRP", numbers(number, 0, len(children), *children))


def vox_shape(number, model):
    return chunk("nSHP", numbers(number, 0, 1, model, 0))


def vox(*chunks):
    return b"VOX " + numbers(150) + chunk("MAIN", b"", b"".join(chunks))


def teardown_model(size, colours):
    packer = zlib.compressobj()
    packed = packer.compress(bytes(colours)) + packer.flush(zlib.Z_SYNC_FLUSH)
    return chunk("SIZE", numbers(*size)) + chunk("TDCZ", numbers(*size) + packed)


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


NO_PALETTE = "{Version:1,Width:3s,Height:1s,Length:1s,BlockData:[B;16b,-66b,4b,0b]"
# Each of these has stone at 0,0,0 and 1,1,2, and a log along x at 1,0,0.
STONE, LOG = '{Name:"minecraft:stone"}', '{Name:"minecraft:oak_log",Properties:{axis:"x"}}'
GADGETS_2 = (
    f'{{blockstatemap:[{{Name:"minecraft:air"}},{STONE},{LOG}],startpos:{{X:-1,Y:0,Z:0}},'
    "endpos:{X:0,Y:1,Z:2},statelist:[I;1,2,0,0,0,0,0,0,0,0,0,1]}"
)
GADGETS_1 = (
    f"{{header:{{}},data:[{{state:{STONE}}},{{state:{LOG}}}],"
    f"pos:[0L,{1 << 24 | 1 << 16 | 2}L,{1 << 40 | 1 << 24}L]}}"
)
GADGETS_FOR_1_12 = (
    f"{{stateIntArray:[I;1,1,5],dim:0,posIntArray:[I;{0xFF0000},{0x000102},0],mapIntState:["
    f'{{mapSlot:5s,mapState:{{Name:"minecraft:log",Properties:{{axis:"x",variant:"oak"}}}}}},'
    f"{{mapSlot:1s,mapState:{STONE}}}]}}"
)
SNBT = """{
    DataVersion: 3465,
    size: [2, 2, 3],
    data: [
        {pos: [0, 0, 0], state: "minecraft:stone"},
        {pos: [1, 0, 0], state: "minecraft:oak_log{axis:x}", nbt: {a: [1b, 'it\\'s', -.5e1f]}},
        {pos: [1, 1, 2], state: "minecraft:stone"},
    ],
    entities: [],
    palette: ["minecraft:stone", "minecraft:oak_log{axis:x}"]
}
"""
BLUEPRINT = (
    "{version:1b,size_x:2s,size_y:2s,size_z:3s,mcversion:3465,tile_entities:[{x:0s,y:0s,z:0s}],"
    f'palette:[{{Name:"structurize:blocksubstitution"}},{STONE},{LOG}],blocks:[I;65538,0,0,0,0,1]}}'
)


def templates():
    body = base64.b64encode(packed(snbt(GADGETS_1))).decode()
    first = {"header": {"mc_version": "1.16.5", "bounding_box": {}}, "body": body}
    return {
        "snbt": SNBT.encode(),
        "blueprint": snbt(BLUEPRINT),
        "gadgets1": json.dumps(first).replace("=", "\\u003d").encode(),
        "gadgets1 body": snbt(GADGETS_1),
        "gadgets2": json.dumps({"name": "", "statePosArrayList": GADGETS_2}, indent=2).encode(),
        "gadgets for 1.12": GADGETS_FOR_1_12.encode(),
    }


def one_of_each():
    """An unpacked file of each format, with its optional parts, as tags or bytes."""
    house = built(
        (3, 2, 2),
        {
            (0, 0, 0): "chest[facing=north]",
            (1, 0, 1): "oak_door[facing=east,half=lower]",
            (1, 1, 1): "oak_door[facing=east,half=upper]",
            (2, 1, 0): "stone",
        },
    )
    chest = '{x:0,y:0,z:0,Pos:[I;0,0,0],Items:[{id:"stone"}],front_text:{messages:["a"]}}'
    entities = snbt(f"[{chest}]")
    files = {f"sponge{version}": sponge(house, version) for version in (1, 2, 3)}
    files["sponge2"]["BlockEntities"] = entities
    files["litematic"] = litematic(
        Compound(region(house), TileEntities=entities), region(house, (1, 1, 1), (-1, 1, -1))
    )
    files["structure"] = structure_nbt(house)
    files["structure"]["blocks"][0]["nbt"] = snbt(chest)
    files["mcedit"] = Compound(
        mcedit((2, 2, 2), [140, 64, 300, 26, 144, 64, 175, 17], [1, 2, 3, 4, 5, 8, 9, 13]),
        TileEntities=snbt("[{x:0,y:0,z:0,Item:38,Data:2},{x:0,y:1,z:0,SkullType:1b,Rot:3b}]"),
        SchematicaMapping=snbt('{"mod:thing":300s}'),
        BlockIDs=snbt('{"17":"minecraft:log"}'),
    )
    bedrock = row("flower_pot", "wooden_door[direction=1]", "vine[vine_direction_bits=3]")
    files["mcstructure"] = mcstructure(bedrock, wet=[(1, 0, 0)])
    files["mcstructure"]["structure"]["palette"]["default"]["block_position_data"] = snbt(
        '{"0":{block_entity_data:{PlantBlock:{name:"red_flower",states:{flower_type:"allium"}}}}}'
    )
    files["vox"] = vox(
        vox_model((2, 3, 4), [(0, 1, 2, 5), (1, 2, 3, 200)]),
        vox_transform(0, 1),
        vox_group(1, 2),
        vox_transform(2, 3, _t="1 2 3", _r="17"),
        vox_shape(3, 0),
        chunk("LAYR", numbers(0) + attributes(_hidden="0")),
    )
    files["teardown"] = vox(teardown_model((2, 2, 2), [0, 1, 2, 0, 0, 0, 0, 9]))
    files["zip"] = zipped({"house.snbt": SNBT})
    return files | templates()


def unpacked(name, file):
    if isinstance(file, bytes):
        return file
    return packed(file, zipped=False, order="little" if name == "mcstructure" else "big")
