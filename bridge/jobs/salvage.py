"""Saving what can still be read of a damaged SQLite file."""

import itertools
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

_BEYOND_DAMAGE = 1000  # rows that are tried one by one, before the rest of a table is given up


def is_sound(database: sqlite3.Connection) -> bool:
    try:
        return database.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)
    except UnicodeDecodeError:  # the message quotes the damage
        return False
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_ERROR")):
            return False
        raise


def salvage(path: Path, version: int) -> str:
    """Put a sound copy in the file's place, and keep the file beside it. Gives what to say."""
    names = (path.with_name(f"{path.stem}-damaged-{n}{path.suffix}") for n in itertools.count(1))
    kept = next(name for name in names if not name.exists())
    draft = path.with_name(f"{path.stem}-draft{path.suffix}")
    os.close(os.open(draft, os.O_CREAT | os.O_WRONLY | os.O_TRUNC, 0o600))
    with closing(sqlite3.connect(path)) as old, closing(sqlite3.connect(draft)) as new, new:
        old.text_factory = lambda text: text.decode(errors="replace")
        old.execute("PRAGMA writable_schema = ON")
        saved = 0
        for kind, table, _, _, definition in _rows(old, "sqlite_master"):
            with suppress(sqlite3.DatabaseError):
                if kind == "table" and str(definition).startswith("CREATE TABLE"):
                    new.execute(definition)
                    saved += _copy(old, new, table)
        new.execute(f"PRAGMA user_version = {version if saved else 0}")
    os.replace(path, kept)
    os.replace(draft, path)
    rest = "All that could be read is in use" if saved else "Nothing in it could be read"
    return (
        f"{path.name} in {path.parent} was damaged, and is kept as {kept.name}. {rest}; "
        "if a turtle does not connect, run the install line on it again."
    )


def _copy(old: sqlite3.Connection, new: sqlite3.Connection, table: str) -> int:
    copied = 0
    for row in _rows(old, table):
        with suppress(sqlite3.IntegrityError):
            new.execute(f'INSERT INTO "{table}" VALUES ({", ".join("?" * len(row))})', row)
            copied += 1
    return copied


def _rows(database: sqlite3.Connection, table: str) -> Iterator[tuple[Any, ...]]:
    """One query for each row, as one for all would end at the first bad page."""
    query = f'SELECT rowid, * FROM "{table}" WHERE rowid > ? ORDER BY rowid LIMIT 1'
    last = failures = 0
    while failures < _BEYOND_DAMAGE:
        try:
            row = database.execute(query, [last]).fetchone()
        except (sqlite3.DatabaseError, UnicodeDecodeError):
            last, failures = last + 1, failures + 1
            continue
        if row is None:
            return
        last, failures = max(row[0], last + 1), 0
        yield row[1:]
