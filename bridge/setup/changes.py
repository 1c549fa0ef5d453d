"""A change to one of the player's files: shown first, and made only if it is still as shown."""

import difflib
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from turtlegp.errors import InputError
from turtlegp.files import write_atomically


@dataclass(frozen=True)
class Change:
    path: Path
    before: bytes | None  # None: there is no such file
    after: bytes | None
    why: str = ""

    def lines(self) -> list[str]:
        why = f" ({self.why})" if self.why else ""
        if self.before is None or self.after is None:
            return [f"{'Create' if self.before is None else 'Delete'} {self.path}{why}"]
        old, new = (
            text.decode(errors="replace").expandtabs(4).splitlines()
            for text in (self.before, self.after)
        )
        edits = [line for line in difflib.unified_diff(old, new, n=0) if line[0] != "@"][2:]
        return [f"Change {self.path}{why}:", *(f"  {line[0]} {line[1:]}" for line in edits)]


def content_of(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}; check who owns it.") from None


def apply(changes: Sequence[Change]) -> None:
    for change in changes:
        if content_of(change.path) != change.before:
            raise InputError(f"{change.path} has changed meanwhile; run the setup again.")
    for change in changes:
        try:
            _make(change)
        except OSError as error:
            raise InputError(
                f"Cannot change {change.path}: {error.strerror}; check who owns its folder."
            ) from None


def _make(change: Change) -> None:
    if change.after is None:
        change.path.unlink()
        _remove_empty_folders(change.path)
        return
    path = change.path.resolve()  # a server's config is often a link
    path.parent.mkdir(parents=True, exist_ok=True)
    old = None if change.before is None else path.stat()
    write_atomically(path, change.after)
    if old:
        path.chmod(old.st_mode)
        # The game writes this file too, and an admin may run the setup as another user.
        with suppress(PermissionError, AttributeError, LookupError):
            shutil.chown(path, old.st_uid, old.st_gid)


def _remove_empty_folders(path: Path) -> None:
    """The game warns of a folder in `datapacks` that holds no pack."""
    with suppress(OSError):
        for folder in path.parents:
            if folder.name == "datapacks":
                return
            folder.rmdir()
