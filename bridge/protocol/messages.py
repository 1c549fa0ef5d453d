"""The messages. Each is one ASCII frame: a line of JSON, then for some a body of plain text."""

import json
import zlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from bridge.protocol.fields import Fields, ProtocolError, Slots
from bridge.protocol.limits import CHUNK_BYTES, MAX_MESSAGE_BYTES, OLDEST_VERSION, VERSION
from bridge.protocol.results import Result, parse_block, parse_results
from turtlegp.game.geometry import Cell, Pose
from turtlegp.site.bounds import Bounds
from turtlegp.site.location import Location
from turtlegp.structures.block import Block

LegState = Literal["running", "done", "cancelled", "home", "blocked", "failed", "lost"]
Mode = Literal["run", "pause", "stop", "home"]
Need = Literal["supplies", "room", "obstacle", "claim", "bridge", "leave"]
Cause = Literal["refused", "disk", "tool", "area", "short"]
Move = Literal["forward", "back", "up", "down", "turnLeft", "turnRight"]
Chore = Literal[
    "set_drive", "take_drive", "bring", "hand", "collect", "put_away", "equip", "line_up"
]
ChoreNeed = Literal["supplies", "obstacle", "time"]


@dataclass(frozen=True)
class Hello:
    token: str = field(repr=False)
    key: str  # given at installation; computer numbers repeat from world to world
    computer: int
    label: str
    host: str  # the versions of the mod and the game
    version: int = OLDEST_VERSION  # of the client


@dataclass(frozen=True)
class LegStatus:
    """How a turtle is getting on with a leg: one program, run from its start to its end."""

    id: str
    attempt: int
    state: LegState
    pose: Pose | None = None
    reason: str | None = None  # why it stopped
    needs: str | None = None  # what it waits for
    cell: Cell | None = None  # where it was blocked or refused, or waits
    block: Block | None = None  # what blocked it
    # A client of version 1 gives none of the rest.
    cause: Cause | None = None  # of a failure
    need: Need | None = None
    items: dict[str, int] = field(default_factory=dict)  # that it lacks
    fuel: int | None = None  # that it lacks
    dropped: dict[str, int] = field(default_factory=dict)  # spoil that it had no room for
    location: Location | None = None  # by GPS
    # Only in a swarm.
    is_on_route: bool = False
    acknowledged: int = 0  # steps, by this bridge or an earlier one


@dataclass(frozen=True)
class Report:
    fuel: int | None  # None is unlimited
    fuel_limit: int | None
    inventory: dict[str, int]
    leg: LegStatus | None
    results: list[Result]
    slots: Slots | None = None
    storage: dict[str, int] | None = None  # sent when it has changed


@dataclass(frozen=True)
class Fetch:
    """Acknowledges the first `offset` bytes of a stage, and asks for the next chunk."""

    leg: str
    stage: int
    offset: int


@dataclass(frozen=True)
class Stock:
    """The answer to `check`, `move` and `chore`."""

    fuel: int | None
    fuel_limit: int | None
    inventory: dict[str, int]
    has_tool: bool
    chest: dict[str, int] | None  # all storage; None when the turtle can list none
    has_chest: bool = False  # also one that it cannot list
    slots: Slots | None = None
    moved: bool | None = None
    reason: str | None = None  # why it has not moved, or has not done the chore
    neighbours: dict[str, int] = field(default_factory=dict)  # the turtles beside it, by side
    chore: str | None = None  # the id of the one that it answers
    need: ChoreNeed | None = None  # if that is not done
    result: int | None = None


@dataclass(frozen=True)
class Leave:
    """What one of a swarm may rely on off its route. See `of_leave` in lua/runtime/chart.lua."""

    step: int  # for which alone it holds
    zone: Bounds  # that it keeps to
    is_partial: bool  # whether a larger zone is to be had
    shut: list[Bounds]  # the zones of others
    turtles: list[Cell]  # that stand still
    barred: list[Cell]  # that others may yet enter or change
    land: dict[str, Any]


TurtleMessage = Hello | Report | Fetch | Stock


def decode(frame: str | bytes) -> TurtleMessage:
    if not isinstance(frame, str) or not frame.isascii() or len(frame) > MAX_MESSAGE_BYTES:
        raise ProtocolError(f"A message must be ASCII text of at most {MAX_MESSAGE_BYTES} bytes.")
    head, _, body = frame.partition("\n")
    try:
        fields = Fields(json.loads(head))
    except (ValueError, RecursionError):
        raise ProtocolError("A message must start with a line of JSON.") from None
    match fields.choice("type", ("hello", "report", "fetch", "stock")):
        case "hello":
            return _hello(fields)
        case "report":
            leg = _leg_status(fields) if "leg" in fields else None
            storage = fields.optional_items("storage")
            return Report(*_holdings(fields), leg, parse_results(body), _slots(fields), storage)
        case "fetch":
            return Fetch(fields.text("leg"), fields.whole("stage"), fields.whole("offset"))
        case _:
            return _stock(fields)


def _hello(fields: Fields) -> Hello:
    # The version comes first, because any other field may differ in another one.
    version = fields.whole("version")
    if not OLDEST_VERSION <= version <= VERSION:
        remedy = "Run the install line again." if version < VERSION else "Upgrade turtlegp."
        raise ProtocolError(
            f"Version mismatch: the turtle speaks protocol {version}, the bridge {VERSION}. "
            + remedy,
            "version",
        )
    return Hello(
        fields.text("token"),
        fields.text("key"),
        fields.whole("computer"),
        fields.optional_text("label") or "",
        fields.optional_text("host") or "",
        version,
    )


def _slots(fields: Fields) -> Slots | None:
    return fields.slots("slots") if "slots" in fields else None


def _stock(fields: Fields) -> Stock:
    chest = fields.optional_items("chest")
    return Stock(
        *_holdings(fields),
        fields.flag("tool"),
        chest,
        chest is not None or ("has_chest" in fields and fields.flag("has_chest")),
        _slots(fields),
        fields.flag("moved") if "moved" in fields else None,
        fields.optional_text("reason"),
        fields.optional_items("neighbours") or {},
        fields.optional_text("chore"),
        fields.choice("need", get_args(ChoreNeed)) if "need" in fields else None,
        fields.optional_whole("result"),
    )


def _holdings(fields: Fields) -> tuple[int | None, int | None, dict[str, int]]:
    slots = _slots(fields)
    totals = Counter(fields.items("inventory") if slots is None else {})
    for item, count in (slots or {}).values():
        totals[item] += count
    return fields.optional_whole("fuel"), fields.optional_whole("fuel_limit"), dict(totals)


def _location(origin: Pose) -> Location:
    return Location(origin.cell, origin.heading)


def _leg_status(fields: Fields) -> LegStatus:
    return LegStatus(
        fields.text("leg"),
        fields.whole("attempt"),
        fields.choice("state", get_args(LegState)),
        fields.pose("pose") if "pose" in fields else None,
        fields.optional_text("reason"),
        fields.optional_text("needs"),
        fields.cell("cell") if "cell" in fields else None,
        parse_block(fields.text("block")) if "block" in fields else None,
        fields.choice("cause", get_args(Cause)) if "cause" in fields else None,
        fields.choice("need", get_args(Need)) if "need" in fields else None,
        fields.optional_items("lacking") or {},
        fields.optional_whole("lacking_fuel"),
        fields.optional_items("dropped") or {},
        _location(fields.pose("origin")) if "origin" in fields else None,
        "on_route" in fields and fields.flag("on_route"),
        fields.optional_whole("acknowledged") or 0,
    )


def _encode(kind: str, **fields: object) -> str:
    return json.dumps({"type": kind, **fields}, separators=(",", ":"))


def welcome(turtle: str) -> str:
    return _encode("welcome", turtle=turtle)


def refusal(error: ProtocolError) -> str:
    return _encode("refusal", cause=error.cause, reason=str(error))


def order(
    leg: str,
    stages: int,
    received: int,
    attempt: int,
    mode: Mode,
    pose: Pose | None = None,
    granted: int | None = None,
    leave: Leave | None = None,
) -> str:
    """All that the turtle should be doing, so that a repeated order is harmless.

    `pose` is the player's answer to a turtle that is lost. One of a swarm may take the steps that
    are `granted`, and go off its route only with `leave`.
    """
    optional = {"pose": pose, "granted": granted, "leave": leave and vars(leave)}
    told = {name: value for name, value in optional.items() if value is not None}
    return _encode(
        "order", leg=leg, stages=stages, received=received, attempt=attempt, mode=mode, **told
    )


def grant(leg: str, steps: int) -> str:
    return _encode("grant", leg=leg, steps=steps)


def chunk(wanted: Fetch, stage: str) -> str:
    if wanted.offset >= len(stage):
        raise ProtocolError("A fetch starts beyond the end of its stage.")
    data = stage[wanted.offset : wanted.offset + CHUNK_BYTES]
    head = _encode(
        "chunk",
        leg=wanted.leg,
        stage=wanted.stage,
        offset=wanted.offset,
        size=len(stage),
        checksum=zlib.adler32(data.encode("ascii")),
    )
    return f"{head}\n{data}"


def stand_down(note: str) -> str:
    """`note` stays on the turtle's screen until its next job."""
    return _encode("order", note=note.encode("ascii", "replace").decode())


def move(call: Move) -> str:
    return _encode("move", call=call)


def chore(chore_id: str, name: Chore, details: Mapping[str, object]) -> str:
    return _encode("chore", id=chore_id, name=name, **details)


STAND_DOWN = _encode("order")
ACK = _encode("ack")
CHECK = _encode("check")
CHECK_BEHIND = _encode("check", behind=True)  # it may turn round to look for a chest
