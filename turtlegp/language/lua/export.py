"""One Lua file that builds with no bridge: the job, its program, and the runtime."""

from typing import Any

import numpy as np

from turtlegp import __version__
from turtlegp.errors import InputError
from turtlegp.game.geometry import HEADING_NAMES
from turtlegp.language.lua.bricks import Bricks
from turtlegp.language.lua.bundle import bundled, compacted
from turtlegp.language.lua.job import describe_job
from turtlegp.language.lua.literals import literal
from turtlegp.language.lua.source import program_lines
from turtlegp.language.lua.vocabulary import declarations, filled, indented
from turtlegp.language.prediction import Prediction, simulate
from turtlegp.language.program import Program
from turtlegp.text import game_time

DISK_BYTES = 1_000_000
LARGEST_FILE = DISK_BYTES - 60_000  # the rest is for the journal and the startup hook
LARGEST_DROP = 524_288  # that the game lets a player drop on a turtle, by default
LONGEST_SPELLED_OUT = 20_000  # steps; about 200 KB

_TOOL_ADVICE = "-- It digs, so equip it with a diamond pickaxe."
_SUPPLY_ADVICE = {
    "chest": "Put a chest behind it, with the materials below and some coal.",
    "manual": "It asks for fuel and for the materials below as it needs them.",
}


def export_lua(program: Program, prediction: Prediction | None = None) -> str:
    """`prediction`, if the caller has one from a plain `simulate`, saves simulating again."""
    if program.procedure:
        from turtlegp.language.sized.lua import procedure_lua  # which imports this package

        return procedure_lua(program)
    if program.turtles > 1:
        raise InputError(
            f"This program is for {program.turtles} turtles, and only the bridge can keep them "
            "in step; use `turtlegp deploy`, or train it again without --turtles."
        )
    if program.start.cell not in (home.cell for home in program.site.homes):
        raise InputError(
            "This program does not start at home, so no turtle can run it; train again."
        )
    prediction = prediction or simulate(program)
    text = _file(program, prediction, dense=prediction.steps > LONGEST_SPELLED_OUT)
    if len(text) > min(LARGEST_DROP, LARGEST_FILE):
        text = _file(program, prediction, dense=True, is_compact=True)
    if len(text) > LARGEST_FILE:
        raise InputError(
            f"The Lua file would take {len(text):,} bytes, but a turtle's disk holds only "
            f"{LARGEST_FILE:,} beside the journal; use `turtlegp deploy`, which sends it in "
            "stages, or build it in parts with --crop."
        )
    return text


def delivery_advice(size: int) -> str:
    """How a file of that many bytes gets onto a turtle."""
    if size <= LARGEST_DROP:
        return "Drop it on the turtle's screen and run it."
    return (
        f"It is over the {LARGEST_DROP:,} bytes that can be dropped on a turtle. Copy it into "
        "<world>/computercraft/computer/ID (the turtle's `id` shows that), fetch it with wget, or "
        "raise upload_max_size in computercraft-server.toml. Then run it."
    )


def _file(program: Program, prediction: Prediction, dense: bool, is_compact: bool = False) -> str:
    body = program_lines(program, dense)
    job = describe_job(program, prediction, ["\n".join(body)])
    if program.site.land is not None:
        trace = prediction.trace or simulate(program, trace=True).trace
        job |= Bricks(program.site).near(np.vstack([program.start.cell, trace.poses[:, :3]]))
    runtime = bundled("standalone")
    lines = [
        *_heading(job, program),
        *([_TOOL_ADVICE] if prediction.digs or program.clear else []),
        "",
        "local job = {",
        *indented(line for key, value in job.items() for line in _field(key, value)),
        "}",
        "",
        "local function program(t)",
        *indented([*declarations(body), "", *body]),
        "end",
        "",
        "-- The rest is the same in every exported file.",
        compacted(runtime) if is_compact else runtime,
        "modules.standalone.main(job, program, ...)",
    ]
    return "\n".join(lines) + "\n"


def _field(key: str, value: Any) -> list[str]:
    if isinstance(value, dict):
        entries = [f"[{literal(name)}] = {literal(each)}," for name, each in value.items()]
    elif key in ("blocks", "materials"):
        entries = [f"{literal(each)}," for each in value]
    else:
        return [f"{key} = {literal(value)},"]
    return [f"{key} = {{", *indented(filled(entries, " ")), "},"]


def _placing(program: Program) -> list[str]:
    site = program.site
    ahead, high, right = site.size
    box = f"-- It builds in a box {ahead} long, {right} wide and {high} high, which starts in front"
    lines = [
        box,
        "-- of the turtle and extends to its right. Keep one free cell around and above it.",
    ]
    if any(site.offset):
        lines.append(
            "-- The box is moved from there by {} ahead, {} up and {} right.".format(*site.offset)
        )
    if site.location:
        x, y, z, heading = site.location.pose_in_world(site.home)
        lines.append(f"-- Put the turtle at XYZ {x} / {y} / {z}, facing {HEADING_NAMES[heading]}.")
    return lines


def _heading(job: dict[str, Any], program: Program) -> list[str]:
    """The runtime finds its own file by the id in the first line."""
    return [
        f"-- Job {job['id']}, written by turtlegp {__version__} for a CC:Tweaked turtle.",
        *_placing(program),
        f"-- {_SUPPLY_ADVICE[job['supply']]}",
        f"-- It takes {game_time(job['ticks'])} and {job['moves']:,} fuel, and goes on by itself "
        "after a reboot.",
    ]
