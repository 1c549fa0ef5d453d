"""The check that every command makes of the files it is about to write."""

import os
from collections.abc import Iterable
from pathlib import Path

from turtlegp.errors import InputError
from turtlegp.files import check_writable
from turtlegp.resources import file_or_example

_OF_A_SAVE = (".mca", ".mcc", ".dat", ".dat_old", ".lock")


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Fail now, not after a long search, if an output would replace an input or another output.

    An input may be the name of an example, or the folder of a save.
    """
    sources = [file_or_example(path) for path in inputs if path]
    taken = set()
    for path in filter(None, outputs):
        check_writable(path, sources)
        place = _real(path)
        if path.suffix.lower() in _OF_A_SAVE and any(_real(s) in place.parents for s in sources):
            raise InputError(f"{path} belongs to the save and would be lost; name another output.")
        if place in taken:
            raise InputError(
                f"{path} is named for two outputs, and one would be lost; "
                "give each a name of its own."
            )
        taken.add(place)


def check_suffix(flag: str, path: Path | None, suffix: str) -> None:
    if path and path.suffix.lower() != suffix:
        raise InputError(f"{flag} is {path}; give a name that ends in {suffix}.")


def _real(path: Path) -> Path:
    return Path(os.path.normcase(os.path.realpath(path)))
