"""The schematics, programs and save folders that outlast a restart, in the state folder.

`index.json` lists them, the latest last. Each file lies beside it, named by its SHA-256.
"""

import hashlib
import json
import logging
import re
import threading
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from bridge.control import limits
from turtlegp.errors import InputError
from turtlegp.files import read_text, write_atomically

VERSION = 1
Kind = Literal["structure", "program"]

_LOG = logging.getLogger(__name__)
_MAX_INDEX_BYTES = 64 << 20
_DIGEST = re.compile("[0-9a-f]{64}")


@dataclass(frozen=True)
class Entry:
    id: str
    kind: Kind
    name: str
    file: str  # its SHA-256
    adjustments: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        kinds = [*map(type, (self.id, self.kind, self.name, self.adjustments))]
        if kinds != [str, str, str, dict] or not _DIGEST.fullmatch(self.file):
            raise ValueError


class Library:
    """Safe to use from several threads."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._index = folder / "index.json"
        self._lock = threading.Lock()
        self._entries: list[Entry] = []
        self.save_folders: list[str] = []
        if self._index.exists():
            self._load()

    def recent(self, kind: Kind) -> list[Entry]:
        """The latest first, and of each file only its latest adjustment."""
        latest: dict[str, Entry] = {}
        for entry in reversed(self._entries):
            if entry.kind == kind:
                latest.setdefault(entry.file, entry)
        return list(latest.values())

    def find(self, kind: Kind, key: str) -> tuple[Entry, bytes] | None:
        for entry in self._entries:
            if (entry.kind, entry.id) == (kind, key):
                with suppress(OSError):
                    return entry, (self._folder / entry.file).read_bytes()
        return None

    def add(
        self, kind: Kind, key: str, name: str, content: bytes, adjustments: dict[str, Any]
    ) -> None:
        entry = Entry(key, kind, name, hashlib.sha256(content).hexdigest(), adjustments)
        with self._lock:
            if not (self._folder / entry.file).exists():
                self._write(entry.file, content)
            earlier = self._entries
            self._store(_within_limits([*earlier, entry]), self.save_folders)
            for file in {each.file for each in earlier} - {each.file for each in self._entries}:
                with suppress(OSError):
                    (self._folder / file).unlink()

    def add_save_folder(self, folder: str) -> None:
        with self._lock:
            others = [each for each in self.save_folders if each != folder]
            self._store(self._entries, [*others, folder][-limits.STORED :])

    def _store(self, entries: list[Entry], save_folders: list[str]) -> None:
        index = {"version": VERSION, "entries": [*map(asdict, entries)], "saves": save_folders}
        self._write(self._index.name, json.dumps(index).encode())
        self._entries, self.save_folders = entries, save_folders

    def _write(self, name: str, content: bytes) -> None:
        with suppress(OSError):  # writing then names the cause
            self._folder.mkdir(exist_ok=True)
        write_atomically(self._folder / name, content)

    def _load(self) -> None:
        try:
            index = json.loads(read_text(self._index, _MAX_INDEX_BYTES))
            if index["version"] <= VERSION:
                self._entries = [Entry(**entry) for entry in index["entries"]]
                self.save_folders = [str(folder) for folder in index["saves"]]
                return
        except (InputError, ValueError, LookupError, TypeError, RecursionError):
            # Jobs do not depend on it, so the bridge starts all the same.
            kept = self._index.with_suffix(".damaged")
            with suppress(OSError):
                self._index.replace(kept)
            _LOG.warning("The list of recent files is damaged; it is kept as %s.", kept)
            return
        raise InputError(
            f"{self._index} is from a newer turtlegp; upgrade, or choose another --state."
        )


def _within_limits(entries: list[Entry]) -> list[Entry]:
    """Adjusting one schematic again and again must not push out the others."""
    uses: dict[Kind, Counter[str]] = {}
    kept = []
    for entry in reversed(entries):
        files = uses.setdefault(entry.kind, Counter())
        if entry.file in files or len(files) < limits.STORED:
            files[entry.file] += 1
            if files[entry.file] <= limits.KEPT:
                kept.append(entry)
    return kept[::-1]
