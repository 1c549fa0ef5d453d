import copy
import gzip
import struct
import zlib

import nbtlib
import pytest

from tests.structures.test_fuzzing import needs_caps, reads_or_refuses, under_caps
from tests.structures.writers import (
    NO_PALETTE,
    litematic,
    mcedit,
    one_of_each,
    packed,
    read,
    region,
    row,
    shown,
    snbt,
    sponge,
    structure_nbt,
    unpacked,
    zipped,
)
from turtlegp.errors import InputError
from turtlegp.structures.formats import MAX_BYTES, schem_bytes

FILES = one_of_each()
UNPACKED = {name: unpacked(name, file) for name, file in FILES.items()}
TEXTS = ("snbt", "gadgets1", "gadgets2", "gadgets for 1.12")
TWO = row("stone", "dirt")


def changed(tags, text):
    tags.merge(snbt(text))
    return packed(tags)


def holding(kind, payload):
    """A root compound with one tag, written by hand."""
    return b"\x0a\0\0" + bytes([kind]) + b"\0\1a" + payload


PAGE = "\n<!DOCTYPE html><html><body>Please log in</body></html>"
REFUSED = {
    "empty": (b"", "is empty"),
    "page": (PAGE.encode(), "web page"),
    "page from Windows": (PAGE.encode("utf-16"), "web page"),
    "packed page": (gzip.compress(PAGE.encode()), "web page"),
    "pointer": (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    "text": (b"hello", "not a schematic"),
    "level.dat": (packed(snbt("{Data:{Version:{Id:1}}}")), "Minecraft data but not a schematic"),
    "checksum": (schem_bytes(TWO)[:-8] + bytes(8), "corrupt"),
    "long array": (holding(7, struct.pack(">i", 2**31 - 1)), "runs past its end"),
    "negative array": (holding(11, struct.pack(">i", -1) + bytes(9)), "negative length"),
    "long list": (holding(9, b"\x0a" + struct.pack(">i", 2**31 - 1)), "runs past its end"),
    "list of ends": (holding(9, b"\0" + struct.pack(">i", 3) + bytes(9)), "unknown type"),
    "deep lists": (holding(9, b"\x09\0\0\0\1" * 50_000), "nested deeper"),
    "deep compounds": (holding(10, b"\x0a\0\0" * 50_000), "nested deeper"),
    "many tags": (
        gzip.compress(holding(9, b"\x0a" + struct.pack(">i", 9_000_000) + bytes(9_000_001)), 1),
        "limit of 3,000,000 tags",
    ),
    "huge": (changed(sponge(TWO), "{Width:30000s,Height:30000s}"), "limit of 100,000,000 cells"),
    "flat": (changed(sponge(TWO), "{Height:0s}"), "size is 2 x 0 x 1"),
    "too few cells": (changed(sponge(TWO), "{Width:3s}"), "length of 2 where its size needs 3"),
    "index": (changed(sponge(TWO), "{BlockData:[B;1b,3b]}"), "index 3 is out of range"),
    "index in a gap": (
        changed(sponge(TWO, number=lambda n: 2 * n), "{BlockData:[B;2b,3b]}"),
        "index 3 is out of range",
    ),
    "endless varint": (changed(sponge(TWO), "{BlockData:[B;1b,1b,-1b]}"), "never ends"),
    "palette": (changed(sponge(TWO), '{Palette:{"stone[":1}}'), "is not a block"),
    "litematic length": (packed(litematic(region(TWO, signs=(99, 1, 1)))), "its size needs 7"),
    "far regions": (
        packed(litematic(region(TWO), region(TWO, (2**30, 2**30, 0)))),
        "over the limit",
    ),
    "no regions": (packed(litematic()), "no regions"),
    "huge structure": (changed(structure_nbt(TWO), "{size:[999,999,999]}"), "over the limit"),
    "mcedit length": (packed(mcedit((3, 1, 1), [1, 1])), "Blocks tag has a length of 2"),
    "far block": (
        changed(structure_nbt(TWO), "{blocks:[{pos:[9,-2147483648,0],state:0}]}"),
        "limit",
    ),
    "modern numbers": (packed(snbt(NO_PALETTE + ",DataVersion:3465}")), "without a palette"),
    "no schematic in zip": (zipped({"a.png": b"1", "b.txt": b"2"}), "no schematic in it"),
    "two in zip": (zipped({"a.nbt": b"1", "b.nbt": b"2"}), "2 schematics, such as 'a.nbt'"),
    "world in zip": (zipped({"w/level.dat": b"1", "w/a.nbt": b"2"}), "a whole world"),
    "zip in zip": (zipped({"a.zip": zipped({"a.nbt": b"1"})}), "archive in an archive"),
    "cut zip": (zipped({"a.nbt": b"1"})[:-9], "cut off or corrupt"),
    "other JSON": (b'{"size": [1, 2, 3]}', "JSON or other text"),
    "deep text": (b"{size:[" + b"[" * 50_000, "nested deeper"),
    "wrong text": (b"{size:[1,1,1],\n data;[]}", "';[]}' in line 2 is out of place"),
    "open quotes": (b"{size:[" + b'"' + b'\\"' * 500_000, "cut off"),
    "blank text": (b"{size:[" + b" " * 1_000_000, "cut off"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_cause_is_named(name):
    data, cause = REFUSED[name]
    with pytest.raises(InputError) as refusal:
        read(data)
    assert cause in str(refusal.value)


@pytest.mark.parametrize("name", [name for name in FILES if name not in TEXTS])
def test_a_file_cut_off_anywhere_is_refused(name):
    whole = UNPACKED[name]
    assert read(whole).block_count
    for data in (whole, gzip.compress(whole)):
        for length in range(4, len(data)):
            with pytest.raises(InputError, match="cut off"):
                read(data[:length])


@pytest.mark.parametrize("name", TEXTS)
def test_text_cut_off_anywhere_is_refused(name):
    for length in range(1, len(FILES[name].rstrip())):
        with pytest.raises(InputError):
            read(FILES[name][:length])


def test_packing_twice_and_trailing_bytes_do_no_harm():
    data = schem_bytes(TWO)
    for variant in (gzip.compress(data), data + b"\r\n", data + bytes(100)):
        assert shown(read(variant)) == shown(TWO)


def places(tag):
    for key, child in tag.items() if isinstance(tag, dict) else enumerate(tag):
        if isinstance(tag, dict):
            yield tag, key
        if isinstance(child, nbtlib.Compound | nbtlib.List):
            yield from places(child)


STRANGERS = snbt(
    "{a:0b,b:-1s,c:70000,d:9223372036854775807l,e:1.5f,f:'',g:'a]=[,{',h:[],i:{},j:[B;],"
    "k:[I;-1,0,7],l:[L;1l],m:[1.5d,2d,3d],n:['a'],o:[{}],p:[[],[]],q:[[{}]],r:{'²':1}}"
)


@pytest.mark.parametrize(
    "name", [name for name, file in FILES.items() if not isinstance(file, bytes)]
)
def test_any_tag_missing_or_of_another_type_never_gives_a_traceback(name):
    tags = copy.deepcopy(FILES[name])
    for holder, key in list(places(tags)):
        original = holder.pop(key)
        reads_or_refuses(unpacked(name, tags))
        for holder[key] in STRANGERS.values():
            reads_or_refuses(unpacked(name, tags))
        holder[key] = original


def bomb():
    """2 MB that unpack to 2 GiB."""
    packer = zlib.compressobj(9, wbits=31)
    head = packer.compress(holding(7, struct.pack(">i", 2**31 - 1))) + packer.flush(
        zlib.Z_FULL_FLUSH
    )
    mebibyte = packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH)
    return head + mebibyte * (8 * MAX_BYTES >> 20)


@needs_caps
def test_all_are_refused_in_one_line_within_768_mib_and_10_seconds(tmp_path):
    files = REFUSED | {"bomb": (bomb(), "limit of 256 MiB")}
    paths = [tmp_path / f"{number}.schem" for number in range(len(files))]
    for path, (data, _) in zip(paths, files.values(), strict=True):
        path.write_bytes(data)
    run = under_caps(INFO_ON_EACH, *paths)
    assert run.stdout.split() == ["2"] * len(files)
    for line, (_, cause) in zip(run.stderr.splitlines(), files.values(), strict=True):
        assert cause in line


INFO_ON_EACH = """
import sys
from bridge.cli import main
for path in sys.argv[1:]:
    try:
        main(["info", path])
    except SystemExit as ended:
        print(ended.code)
"""
