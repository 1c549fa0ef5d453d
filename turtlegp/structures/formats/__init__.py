"""Schematic files: read by their content, written as Sponge .schem."""

from turtlegp.structures.formats.archive import SCHEMATIC_SUFFIXES
from turtlegp.structures.formats.limits import MAX_BYTES
from turtlegp.structures.formats.reading import parse_structure, read_as_written, read_structure
from turtlegp.structures.formats.sponge import schem_bytes, write_schem

# For a file chooser. The readers go by the content.
SUFFIXES = (*SCHEMATIC_SUFFIXES, ".json", ".txt", ".zip")

__all__ = [
    "MAX_BYTES",
    "SUFFIXES",
    "parse_structure",
    "read_as_written",
    "read_structure",
    "schem_bytes",
    "write_schem",
]
