"""Turtles, jobs and what was seen, in SQLite. What the bridge has acknowledged is on disk."""

import os
import secrets
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from bridge.jobs.migration import migrate_version_1
from bridge.jobs.records import JobRecord, LegRecord, TurtleRecord
from bridge.jobs.salvage import is_sound, salvage
from turtlegp.errors import InputError

SCHEMA_VERSION = 2
FILE_NAME = "jobs.sqlite"

# Records are JSON. Documents are packed with zlib: programs, knowledge, reports, traces, stages.
_SCHEMA = (
    "TABLE IF NOT EXISTS bridge (token TEXT NOT NULL, last_job INTEGER NOT NULL DEFAULT 0)",
    "TABLE IF NOT EXISTS records (kind TEXT, id TEXT, json TEXT NOT NULL, PRIMARY KEY (kind, id))",
    "TABLE IF NOT EXISTS documents"
    " (owner TEXT, name TEXT, packed BLOB NOT NULL, PRIMARY KEY (owner, name))",
    "TABLE IF NOT EXISTS observations (leg TEXT NOT NULL, steps TEXT NOT NULL)",
    "INDEX IF NOT EXISTS observations_by_leg ON observations (leg)",
)
_KINDS = {TurtleRecord: "turtle", JobRecord: "job", LegRecord: "leg"}
# No 0, 1, l or o: a player may have to type it. 20 of these make 100 bits.
_TOKEN_LETTERS = "abcdefghijkmnpqrstuvwxyz23456789"

Record = TurtleRecord | JobRecord | LegRecord
_Record = TypeVar("_Record", TurtleRecord, JobRecord, LegRecord)


class NotStored(InputError):
    """A write has failed, and nothing has changed. It may succeed later."""


def pack(content: str | bytes) -> bytes:
    return zlib.compress(content.encode() if isinstance(content, str) else content, 3)


def _connect(folder: Path | None) -> sqlite3.Connection:
    if folder is None:
        return sqlite3.connect(":memory:")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    # It holds the token, so nobody else may read it.
    os.close(os.open(folder / FILE_NAME, os.O_CREAT | os.O_WRONLY, 0o600))
    database = sqlite3.connect(folder / FILE_NAME, timeout=0)
    database.text_factory = lambda text: text.decode(errors="replace")
    return database


def _is_full(error: sqlite3.Error) -> bool:
    return error.sqlite_errorname in ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")


class Store:
    """One bridge at a time: the file stays locked until it is closed or the process dies."""

    def __init__(self, folder: Path | None) -> None:
        self.notices: list[str] = []  # of damage, for the user
        self._folder = folder
        try:
            self._database = _connect(folder)
            try:
                self._prepare()
            except BaseException:
                self._database.close()
                raise
        except OSError as error:
            raise InputError(
                f"Cannot keep jobs in {folder}: {error.strerror}; choose another --state."
            ) from None
        except sqlite3.Error as error:
            if error.sqlite_errorname == "SQLITE_BUSY":
                raise InputError(
                    f"Another bridge is using {folder}; stop it, or choose another --state."
                ) from None
            raise self._failure(error) from None

    def _prepare(self) -> None:
        version = self._lock()
        if self._folder and not is_sound(self._database):
            self._database.close()
            self.notices.append(salvage(self._folder / FILE_NAME, version))
            self._database = _connect(self._folder)
            version = self._lock()
        execute = self._database.execute
        execute("PRAGMA journal_mode = WAL")
        execute("PRAGMA synchronous = NORMAL")
        with self._database:
            execute("BEGIN EXCLUSIVE")
            for statement in _SCHEMA:
                execute(f"CREATE {statement}")
            if version == 1:
                migrate_version_1(self._database)
            if not execute("SELECT 1 FROM bridge").fetchone():
                execute("INSERT INTO bridge (token) VALUES (?)", [_new_token()])
            execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
        self.token: str = execute("SELECT token FROM bridge").fetchone()[0]

    def _lock(self) -> int:
        """Gives the file's version."""
        self._database.execute("PRAGMA locking_mode = EXCLUSIVE")
        # Lets the version be read from a file that is cut short.
        self._database.execute("PRAGMA writable_schema = ON")
        (version,) = self._database.execute("PRAGMA user_version").fetchone()
        self._database.execute("PRAGMA writable_schema = OFF")
        if version > SCHEMA_VERSION:
            raise InputError(
                f"The jobs in {self._folder} are of version {version}, and this turtlegp reads "
                f"version {SCHEMA_VERSION}; upgrade it, or choose another --state."
            )
        return version

    def close(self) -> None:
        self._database.close()

    def load(self, kind: type[_Record]) -> list[_Record]:
        """Oldest first. One that cannot be read stays in the file."""
        records = []
        query = "SELECT id, json FROM records WHERE kind = ? ORDER BY rowid"
        for name, text in self._read(query, _KINDS[kind]):
            try:
                records.append(msgspec.json.decode(text, type=kind))
            except (msgspec.MsgspecError, TypeError):
                self.notices.append(str(self.damage(f"{_KINDS[kind]} {name}")))
        return records

    def has_document(self, owner: Record, name: str) -> bool:
        query = "SELECT 1 FROM documents WHERE owner = ? AND name = ?"
        return bool(self._read(query, _owner(owner), name))

    def document(self, owner: Record, name: str) -> bytes:
        query = "SELECT packed FROM documents WHERE owner = ? AND name = ?"
        try:
            return zlib.decompress(self._read(query, _owner(owner), name)[0][0])
        except (IndexError, TypeError, zlib.error):
            raise self.damage(f"the {name} of {_owner(owner)}") from None

    def observations(self, legs: Sequence[LegRecord]) -> Iterator[tuple[str, str]]:
        """A leg's id and some of its steps, in the order in which they were stored."""
        query = "SELECT rowid, leg FROM observations WHERE leg = ?"
        for row, name in sorted(found for leg in legs for found in self._read(query, leg.id)):
            yield name, str(self._read("SELECT steps FROM observations WHERE rowid = ?", row)[0][0])

    def damage(self, what: str) -> InputError:
        return InputError(
            f"{FILE_NAME} in {self._folder} is damaged: {what} cannot be read. "
            "The file is kept, and all else in it works."
        )

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All the writes inside it, or none of them and NotStored."""
        if self._database.in_transaction:
            yield
            return
        try:
            with self._database:
                self._database.execute("BEGIN")
                yield
        except sqlite3.Error as error:
            raise self._failure(error) from None

    def save(self, *records: Record) -> None:
        with self.transaction():
            for record in records:
                # An upsert keeps the row's place in the order, which REPLACE would not.
                self._database.execute(
                    "INSERT INTO records VALUES (?, ?, ?) "
                    "ON CONFLICT (kind, id) DO UPDATE SET json = excluded.json",
                    [_KINDS[type(record)], str(record.id), msgspec.json.encode(record).decode()],
                )

    def put(self, owner: Record, name: str, packed: bytes) -> None:
        self._write("REPLACE INTO documents VALUES (?, ?, ?)", _owner(owner), name, packed)

    def add_observations(self, leg: LegRecord, steps: str) -> None:
        self._write("INSERT INTO observations VALUES (?, ?)", leg.id, steps)

    def next_job_id(self) -> int:
        """The number of a job that was forgotten is not given again."""
        self._write(
            "UPDATE bridge SET last_job = 1 + max(last_job, "
            "(SELECT ifnull(max(id + 0), 0) FROM records WHERE kind = 'job'))"
        )
        return self._read("SELECT last_job FROM bridge")[0][0]

    def delete(self, *records: Record) -> None:
        with self.transaction():
            for record in records:
                kind = _KINDS[type(record)]
                self._write("DELETE FROM records WHERE kind = ? AND id = ?", kind, str(record.id))
                self._write("DELETE FROM documents WHERE owner = ?", _owner(record))
                if kind == "leg":
                    self._write("DELETE FROM observations WHERE leg = ?", record.id)

    def shrink(self) -> None:
        """Give free pages back to the disk. That needs room, and without it they are reused."""
        try:
            self._database.execute("VACUUM")
            self._database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        except sqlite3.Error as error:
            if not _is_full(error):
                raise self._failure(error) from None

    def change_token(self) -> None:
        token = _new_token()
        self._write("UPDATE bridge SET token = ?", token)
        self.token = token

    def _write(self, statement: str, *values: object) -> None:
        with self.transaction():
            self._database.execute(statement, values)

    def _read(self, query: str, *values: object) -> Sequence[Any]:
        try:
            return self._database.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise self._failure(error) from None

    def _failure(self, error: sqlite3.Error) -> NotStored:
        if _is_full(error):
            return NotStored(
                f"The disk that holds {self._folder} is full, so jobs cannot be stored; "
                "free some space on it."
            )
        return NotStored(
            f"Cannot use {FILE_NAME} in {self._folder}: {error}; move it away, "
            "or choose another --state."
        )


def _owner(record: Record) -> str:
    return f"{_KINDS[type(record)]} {record.id}"


def _new_token() -> str:
    return "".join(secrets.choice(_TOKEN_LETTERS) for _ in range(20))
