"""Tell a file's format from its content and hand it to the right reader."""

import difflib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from turtlegp.errors import InputError
from turtlegp.files import decoded, read_bytes
from turtlegp.resources import example_worlds
from turtlegp.structures.formats.archive import SCHEMATIC_SUFFIXES, schematic_in_zip
from turtlegp.structures.formats.blueprint import read_blueprint
from turtlegp.structures.formats.compression import GZIP, from_gzip
from turtlegp.structures.formats.gadgets import gadgets_reader
from turtlegp.structures.formats.limits import (
    MAX_BYTES,
    MAX_TEXT_BYTES,
    Damaged,
    TooLarge,
    Unsupported,
)
from turtlegp.structures.formats.litematic import read_litematic
from turtlegp.structures.formats.mcedit import read_mcedit
from turtlegp.structures.formats.mcstructure import read_mcstructure
from turtlegp.structures.formats.nbt import ByteOrder, Compound, parse_nbt
from turtlegp.structures.formats.snbt import parse_snbt
from turtlegp.structures.formats.sponge import is_sponge, read_sponge
from turtlegp.structures.formats.structure_nbt import read_structure_nbt
from turtlegp.structures.formats.vox import read_vox
from turtlegp.structures.structure import Structure
from turtlegp.structures.translation import in_modern_names

_VOX, _NBT = b"VOX ", b"\x0a"
_ZIP = b"PK"
# Templates are copied from chats, with the code fence or a comment still above them.
_BEFORE_TEXT = re.compile(r"(?:\s|(?:```|//|#)[^{\n]*+)*+(?=\{)")
# Other text is not parsed, so that it is not called a damaged schematic.
_TEXT_MARKS = re.compile(
    r'statePosArrayList|blockstatemap|stateIntArray|"bounding_box"|"H4sI|'
    r"DataVersion|\b(size|pos): ?\["
)
_UNPACK_IT = "unpack it and name the schematic inside"
_KNOWN_KINDS = (
    "use a .schem, .schematic, .litematic, structure .nbt or .snbt, .blueprint, .mcstructure, "
    ".vox or Building Gadgets template"
)
_DOWNLOAD_IT = "use the site's download button to get the schematic itself"
# What people get by mistake, by how it starts.
_FOREIGN: dict[tuple[bytes, ...], str] = {
    (b"Rar!", b"7z\xbc\xaf", b"\xfd7zXZ", b"BZh"): f"an archive; {_UNPACK_IT}",
    (b"<",): f"a web page, not a schematic; {_DOWNLOAD_IT}",
    (b"version https://git-lfs",): f"a Git LFS pointer, not a schematic; {_DOWNLOAD_IT}",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): f"a picture, not a schematic; {_KNOWN_KINDS}",
    (b"{", b"["): f"JSON or other text, not a schematic; {_KNOWN_KINDS}",
    (b"\x0a\xe5\xbb\x36",): "an Axiom blueprint; export it from Axiom as a .schem",
}


def read_structure(path: str | Path) -> Structure:
    """A schematic in any format, with the block names of modern Java Edition."""
    return parse_structure(content_of(path), str(path))


def parse_structure(data: bytes, name: str) -> Structure:
    """As `read_structure`, from a file's content. `name` is for error messages."""
    return in_modern_names(_parse_as_written(data, name))


def read_as_written(path: str | Path) -> Structure:
    """Keeps 1.12 and Bedrock names. Numeric ids and colours have none, so they get modern ones."""
    return _parse_as_written(content_of(path), str(path))


def content_of(path: str | Path) -> bytes:
    """Of a file that should be a schematic, with a suggestion if its name is misspelt."""
    if not os.path.lexists(path) and (meant := _nearest_name(Path(path))):
        raise InputError(f"{path} does not exist; did you mean {meant}?")
    return read_bytes(path, MAX_BYTES)


def _nearest_name(path: Path) -> str | None:
    """Of an example, or of a schematic in that folder. Windows hides endings, so none counts."""
    names = {name: name for name in example_worlds()} if path.parent == Path() else {}
    with suppress(OSError, ValueError):
        files = (file for file in sorted(path.parent.iterdir()) if file != path)
        names |= {f.stem.lower(): str(f) for f in files if f.suffix.lower() in SCHEMATIC_SUFFIXES}
    near = difflib.get_close_matches(path.stem.lower(), names, n=1, cutoff=0.7)
    return names[near[0]] if near else None


def _parse_as_written(data: bytes, name: str, is_from_zip: bool = False) -> Structure:
    if not data:
        raise InputError(f"{name} is empty; download or save it again.")
    try:
        # Some web servers compress a compressed file again.
        data = _unpacked(_unpacked(data))
        if data.startswith(_ZIP):
            if is_from_zip:
                raise Unsupported(f"an archive in an archive; {_UNPACK_IT}")
            inner, data = schematic_in_zip(data, name)
            structure = _parse_as_written(data, f"{inner[-80:]!r} in {name}", is_from_zip=True)
            return replace(
                structure, notes=(f"Read {inner[-80:]!r} from the zip.", *structure.notes)
            )
        if data.startswith(_VOX):
            return read_vox(data)
        root = _tags(data)
        del data
        if isinstance(root.get("Schematic"), dict):
            root |= root.pop("Schematic")
        if (read := _reader_for(root)) is None:
            raise Unsupported(f"Minecraft data but not a schematic; {_KNOWN_KINDS}")
        return read(root)
    except Unsupported as kind:
        raise InputError(f"{name} is {kind}.") from None
    except Damaged as cause:
        raise InputError(f"{name} is damaged: {cause}; download or save it again.") from None
    except TooLarge as cause:
        raise InputError(f"{name} is too large: {cause}; save it in smaller parts.") from None
    except MemoryError:
        raise InputError(f"{name} does not fit in memory; save it in smaller parts.") from None


def _unpacked(data: bytes) -> bytes:
    if len(data) > MAX_BYTES:
        raise TooLarge(f"it is over the limit of {MAX_BYTES >> 20} MiB")
    return from_gzip(data) if data.startswith(GZIP) else data


def _tags(data: bytes) -> Compound:
    # This comes before NBT, whose first byte is that of a blank line.
    if start := _BEFORE_TEXT.match(decoded(data[:4096], errors="replace")):
        if len(data) > MAX_TEXT_BYTES:
            raise TooLarge(f"it is over the limit of {MAX_TEXT_BYTES >> 20} MiB for text")
        if _TEXT_MARKS.search(text := decoded(data, errors="replace")):
            return parse_snbt(text[start.end() :])
    elif order := _byte_order(data):
        return parse_nbt(data, order)
    raise Unsupported(_what_else(data))


def _byte_order(data: bytes) -> ByteOrder | None:
    """NBT opens with a compound. Names are short, so the first length shows the byte order."""
    if not data.startswith(_NBT):
        return None
    length = data[4:6] if data[1:3] == b"\0\0" else data[1:3]
    if length[:1] in (b"", b"\0"):
        return "big"
    return "little" if length[1:] in (b"", b"\0") else None


def _what_else(data: bytes) -> str:
    if data[257:262] == b"ustar":
        return f"a tar archive; {_UNPACK_IT}"
    # Text may open with a byte-order mark and blank lines, and UTF-16 has zeros.
    text = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if b'"turtlegp-program"' in text[:400]:
        return "a program, not a schematic; run it with `turtlegp deploy` or `turtlegp export`"
    for starts, description in _FOREIGN.items():
        if data.startswith(starts) or text.startswith(starts):
            return description
    return f"not a schematic; {_KNOWN_KINDS}"


def _reader_for(root: Compound) -> Callable[[Compound], Structure] | None:
    if "Regions" in root:
        return read_litematic
    if isinstance(root.get("structure"), dict):
        return read_mcstructure
    if is_sponge(root):
        return read_sponge
    if isinstance(root.get("Blocks"), np.ndarray) or "Materials" in root:
        return read_mcedit
    if "size" in root and not root.keys().isdisjoint(("blocks", "data", "palette", "palettes")):
        return read_structure_nbt
    return read_blueprint if "size_x" in root else gadgets_reader(root)
