"""From version 1 of the job store, which had a table for each kind of record.

Its documents and observations stay as they are: a job hears its old legs again when it is loaded.
"""

import json
import sqlite3
from typing import Any

from turtlegp.game.geometry import Pose, Side, neighbour
from turtlegp.game.items import item_for
from turtlegp.game.traits import other_half, second_half_of
from turtlegp.language.trace import Trace
from turtlegp.language.tree import Op
from turtlegp.structures.block import Block

_Row = dict[str, Any]
_SEARCH_SECONDS = 2


def migrate_version_1(database: sqlite3.Connection) -> None:
    turtles, jobs, legs = (_take(database, table) for table in ("turtles", "jobs", "legs"))
    latest = {job["turtle"]: job["id"] for job in jobs}
    turtle_of = {job["id"]: job["turtle"] for job in jobs}
    building = {leg["job"] for leg in legs if leg["phase"] == "build" and not leg["closed"]}
    records = {
        "turtle": [
            t | {"virtual": bool(t["virtual"]), "job": latest.get(t["id"])} for t in turtles
        ],
        "job": [_job(job, job["id"] in building) for job in jobs],
        "leg": [_leg(leg, turtle_of.get(leg["job"])) for leg in legs],
    }
    for kind, rows in records.items():
        database.executemany(
            "INSERT INTO records VALUES (?, ?, ?)",
            [(kind, str(row["id"]), json.dumps(row, default=repr)) for row in rows],
        )
    if "last_job" not in [column[1] for column in database.execute("PRAGMA table_info(bridge)")]:
        database.execute("ALTER TABLE bridge ADD COLUMN last_job INTEGER NOT NULL DEFAULT 0")


def trace_of_version_1(document: bytes) -> Trace:
    stored = json.loads(document)
    palette = [None, *map(Block.parse, stored["blocks"])]
    trace = Trace()
    for number, ok, ticks, index, *where in stored["steps"]:
        op, pose, block = None if number is None else Op(number), Pose(*where), palette[index]
        changes, item = [], None
        if ok and block and op is not None and Op.PLACE <= op <= Op.PLACE_DOWN:
            cell, item = pose.reach(Side(op % 3)), item_for(block)
            changes = [(cell, block)]
            if (face := other_half(block)) is not None:
                changes.append((neighbour(cell, face), second_half_of(block)))
        trace.add(op, ok, pose, ticks, block, changes, item)
    return trace


def _take(database: sqlite3.Connection, table: str) -> list[_Row]:
    """A salvaged file may lack it."""
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [table]).fetchone():
        return []
    cursor = database.execute(f"SELECT * FROM {table} ORDER BY rowid")
    names = [column[0] for column in cursor.description]
    rows = [dict(zip(names, row, strict=True)) for row in cursor]
    database.execute(f"DROP TABLE {table}")
    return rows


def _job(row: _Row, is_building: bool) -> _Row:
    same = "id name phase state reason attempt blocks placed steps surveys difference"
    worker = {"turtle": row["turtle"], "pose": _json(row["pose"])}
    orders = {name: bool(row[name]) for name in ("verify", "repair")}
    check = "surface" if row["surface"] else None
    return {name: row[name] for name in same.split()} | {
        "kind": "probe" if row["phase"] == "probe" else "build",
        "workers": [worker | {"has_tool": bool(row["has_tool"])}],
        "orders": orders | {"check": check, "search_seconds": _SEARCH_SECONDS},
        "homing": row["mode"] == "home",
        "exact": bool(row["repair"]),  # `build` turned repair off for a program that was not
        "built": bool(row["built"]),
        "built_steps": 0 if is_building else row["built_steps"],
        "verified": None if row["verified"] is None else bool(row["verified"]),
        "warnings": _json(row["warnings"]),
    }


def _leg(row: _Row, turtle: str | None) -> _Row:
    own = {"turtle": turtle, "builds": row["phase"] == "build", "closed": bool(row["closed"])}
    return (
        {name: row[name] for name in ("id", "job", "phase", "stages")} | own | {"trace_version": 1}
    )


def _json(text: Any) -> Any:
    """What is damaged is passed on, for the reader of the record to refuse."""
    try:
        return json.loads(text)
    except (TypeError, ValueError):
        return text
