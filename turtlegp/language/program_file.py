"""The program file: versioned JSON that is checked in full when it is read."""

import json
from pathlib import Path
from typing import Any, get_args

from turtlegp.errors import InputError
from turtlegp.files import read_bytes, write_atomically
from turtlegp.game.game import USUAL
from turtlegp.game.geometry import HEADING_NAMES, Pose
from turtlegp.language.game_json import game_from_json, game_to_json
from turtlegp.language.limits import MAX_STEPS, TOO_LONG, first_trespass
from turtlegp.language.prediction import route_of, simulate
from turtlegp.language.program import Program, Supply
from turtlegp.language.site_json import site_from_json, site_to_json
from turtlegp.language.sized.procedure import procedure_from_json, procedure_to_json
from turtlegp.language.stored_values import Malformed, items, one_of, record, text, whole
from turtlegp.language.target_json import (
    caveat_from_json,
    caveat_to_json,
    full_id,
    target_from_json,
    target_to_json,
)
from turtlegp.language.tree import Select, Switch
from turtlegp.language.tree_json import TooLong, TreeReader, tree_to_json
from turtlegp.resources import file_or_example
from turtlegp.structures.formats.limits import MAX_PALETTE, MAX_SIDE

FORMAT = "turtlegp-program"
VERSION = 2
MAX_BYTES = 64 << 20
MAX_SUBROUTINES = 150  # a chain of calls stays within Lua's stack
_MOST_LISTS = 6_000_000  # as each takes far more memory than file
_LINE_WIDTH = 100
_KEYS = (
    *("format", "version", "name", "engine", "supply", "clear", "start"),
    *("materials", "subroutines", "body", "target", "caveats"),
)
# With what they were before.
_SINCE_VERSION_2 = dict.fromkeys(("site", "drawn", "game", "procedure", "starts")) | {
    "borrow_ground": False
}


def save_program(program: Program, path: str | Path) -> None:
    if sum(type(node) not in (Select, Switch) for node in route_of(program) or ()) > MAX_STEPS:
        raise InputError(f"The program is too long: {TOO_LONG}; build it in parts with --crop.")
    content = program_bytes(program)
    if len(content) > MAX_BYTES:
        raise InputError(
            f"The program is over the limit of {MAX_BYTES:,} bytes; build it in parts with --crop."
        )
    write_atomically(path, content)


def load_program(path: str | Path) -> Program:
    if file_or_example(Path(path)) != Path(path):
        raise InputError(f"{path} is a schematic; make a program of it with `turtlegp train`.")
    return parse_program(read_bytes(path, MAX_BYTES), str(path))


def program_bytes(program: Program) -> bytes:
    return f"{_laid_out(program_to_json(program))}\n".encode()


def parse_program(content: bytes, name: str) -> Program:
    """From the bytes of a file in UTF-8, UTF-16 or UTF-32. `name` is for messages."""
    if len(content) > MAX_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_BYTES:,} bytes; use a smaller file.")
    if content.count(b"[") + content.count(b"{") > _MOST_LISTS:
        raise _damaged(name, f"it has more than {_MOST_LISTS:,} lists")
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError) as error:
        if FORMAT.encode() not in content[:400].replace(b"\0", b""):
            raise _foreign(name) from None
        if isinstance(error, UnicodeDecodeError):
            raise InputError(f"{name} is not UTF-8 text; save it as UTF-8.") from None
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise _damaged(name, f"its JSON is cut off or broken{where}") from None
    return program_from_json(stored, name)


def program_to_json(program: Program) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": program.name,
        "engine": program.engine,
        "supply": program.supply,
        "clear": program.clear,
        "start": _pose_to_json(program.start),
        "starts": [*map(_pose_to_json, program.starts)] if program.turtles > 1 else None,
        "materials": list(program.materials),
        "subroutines": [tree_to_json(subroutine) for subroutine in program.subroutines],
        "body": tree_to_json(program.body),
        "target": target_to_json(program.target),
        "site": site_to_json(program.site),
        "drawn": program.drawn and target_to_json(program.drawn),
        "game": game_to_json(program.game),
        "borrow_ground": program.borrow_ground,
        "procedure": program.procedure and procedure_to_json(program.procedure),
        "caveats": [caveat_to_json(caveat) for caveat in program.caveats],
    }


def program_from_json(stored: object, name: str = "The file") -> Program:
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise _foreign(name)
    try:
        version = whole(stored.get("version"), "'version'", 1, 1_000_000)
        if version > VERSION:
            raise InputError(
                f"{name} is a version {version} program, and this turtlegp reads up to version "
                f"{VERSION}; upgrade turtlegp."
            )
        program = _read(record(_SINCE_VERSION_2 | stored, "it", (*_KEYS, *_SINCE_VERSION_2)))
    except TooLong:
        raise InputError(f"{name} is refused: {TOO_LONG}; build it in parts with --crop.") from None
    except Malformed as error:
        raise _damaged(name, str(error)) from None
    if fault := _trespass(program):
        raise InputError(f"{name} is refused. {fault} Train it again from its schematic.")
    return program


def _trespass(program: Program) -> str | None:
    if not all(program.site.work_area.covers(start.cell) for start in program.starts):
        return "It starts outside its work area."
    if (route := route_of(program)) is not None:
        return first_trespass(route, program.site, *program.starts)
    if program.turtles > 1:
        return "Several turtles can follow only a route, with no loops."
    prediction = simulate(program)
    return prediction.failure if prediction.trespasses else None


def _read(stored: dict[str, Any]) -> Program:
    materials = tuple(map(full_id, items(stored["materials"], "'materials'")))
    whole(len(materials), "the number of materials", 0, MAX_PALETTE)
    subroutines = items(stored["subroutines"], "'subroutines'")
    whole(len(subroutines), "the number of subroutines", 0, MAX_SUBROUTINES)
    procedure = stored["procedure"]
    target = target_from_json(stored["target"])
    drawn = None if stored["drawn"] is None else target_from_json(stored["drawn"])
    if drawn and drawn.size != target.size:
        raise Malformed("the schematic in it is not of the target's size")
    site = site_from_json(stored["site"], target.size)
    reader, starts = TreeReader(len(materials), len(site.homes)), stored["starts"]
    return Program(
        starts=() if starts is None else (*map(_pose, items(starts, "'starts'", len(site.homes))),),
        subroutines=tuple(map(reader.read, subroutines)),
        body=reader.read(stored["body"]),
        target=target,
        site=site,
        drawn=drawn,
        procedure=None if procedure is None else procedure_from_json(procedure, len(materials)),
        game=USUAL if stored["game"] is None else game_from_json(stored["game"]),
        borrow_ground=one_of(stored["borrow_ground"], "'borrow_ground'", (False, True)),
        materials=materials,
        supply=one_of(stored["supply"], "'supply'", get_args(Supply)),
        caveats=tuple(map(caveat_from_json, items(stored["caveats"], "'caveats'"))),
        clear=one_of(stored["clear"], "'clear'", (False, True)),
        start=_pose(stored["start"]),
        name=text(stored["name"], "'name'"),
        engine=text(stored["engine"], "'engine'"),
    )


def _pose_to_json(pose: Pose) -> list[Any]:
    return [*map(int, pose.cell), HEADING_NAMES[pose.heading]]


def _pose(stored: object) -> Pose:
    *cell, heading = items(stored, "'start'", 4)
    x, y, z = (whole(n, "a coordinate of 'start'", -MAX_SIDE, MAX_SIDE) for n in cell)
    return Pose(x, y, z, HEADING_NAMES.index(one_of(heading, "the heading", HEADING_NAMES)))


def _foreign(name: str) -> InputError:
    return InputError(f"{name} is not a turtlegp program; make one with `turtlegp train`.")


def _damaged(name: str, fault: str) -> InputError:
    return InputError(f"{name} is damaged: {fault}; copy it again, or train again.")


def _laid_out(value: Any, indent: str = "") -> str:
    """JSON with whatever fits a line on one line. Lists of cells stay on one, however long."""
    line = json.dumps(value, separators=(", ", ": "))
    if len(line) + len(indent) <= _LINE_WIDTH or not isinstance(value, dict | list):
        return line
    inner = indent + " "
    if isinstance(value, dict):
        parts = [
            f"{json.dumps(key)}: "
            + (
                json.dumps(part, separators=(",", ":"))
                if key == "cells"
                else _laid_out(part, inner)
            )
            for key, part in value.items()
        ]
    else:
        parts = [_laid_out(part, inner) for part in value]
    return f"{line[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{line[-1]}"
