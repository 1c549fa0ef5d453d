"""A zip that holds a schematic, as download sites hand them out."""

import io
import struct
import zipfile
import zlib
from pathlib import PurePosixPath

from turtlegp.errors import InputError
from turtlegp.structures.formats.compression import check_unpacked
from turtlegp.structures.formats.limits import MAX_BYTES, Damaged, TooLarge

# Of one build in several formats, the first of these is read.
SCHEMATIC_SUFFIXES = (
    *(".schem", ".litematic", ".nbt", ".snbt", ".blueprint"),
    *(".schematic", ".mcstructure", ".vox"),
)
_MAX_FILES = 100_000
_ENTRY = b"PK\x01\x02"
_ENCRYPTED = 1


def schematic_in_zip(data: bytes, name: str) -> tuple[str, bytes]:
    """Its name in the archive, and its content."""
    if data.count(_ENTRY) > _MAX_FILES:
        raise TooLarge(f"it holds over the limit of {_MAX_FILES:,} files")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entry = _choice(archive.infolist(), name)
            check_unpacked(entry.file_size)
            # zipfile bounds its memory only for these two.
            is_plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if entry.flag_bits & _ENCRYPTED or not is_plain:
                raise InputError(
                    f"{name} has a password or a rare compression; unpack it and name the "
                    "schematic inside."
                )
            with archive.open(entry) as file:
                return entry.filename, file.read(min(entry.file_size + 1, MAX_BYTES))
    except InputError:
        raise
    except (
        *(zipfile.BadZipFile, zlib.error, struct.error),
        *(EOFError, NotImplementedError, ValueError, OverflowError),
    ):
        raise Damaged("its zip archive is cut off or corrupt") from None


def _choice(entries: list[zipfile.ZipInfo], name: str) -> zipfile.ZipInfo:
    paths = {
        PurePosixPath(e.filename.lower().replace("\\", "/")): e for e in entries if e.file_size
    }
    # macOS adds a hidden twin of each file.
    paths = {path: entry for path, entry in paths.items() if not path.name.startswith("._")}
    if any(path.name == "level.dat" for path in paths):
        raise InputError(
            f"{name} holds a whole world; unpack it, then copy a part of it with --crop."
        )
    found = [path for suffix in SCHEMATIC_SUFFIXES for path in paths if path.suffix == suffix]
    if not found and len(paths) == 1:
        found = list(paths)
    if not found:
        raise InputError(f"{name} is a zip archive with no schematic in it; check the download.")
    is_one_build = len({path.stem for path in found}) == 1
    if not is_one_build or len({path.suffix for path in found}) < len(found):
        names = ", ".join(repr(paths[path].filename[-60:]) for path in found[:3])
        raise InputError(
            f"{name} holds {len(found)} schematics, such as {names}; unpack it and name one."
        )
    return paths[found[0]]
