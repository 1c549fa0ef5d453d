"""The states that one click offers for an item, in the order that the game tries them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from turtlegp.game.families import Rule
from turtlegp.game.geometry import FACE_NAMES, HEADING_NAMES, OPPOSITE_FACE
from turtlegp.game.traits import DOWN, UP
from turtlegp.structures.block import Block


class Click(NamedTuple):
    """The turtle's fake player looks straight at the face that it clicks."""

    look: int  # a face; the clicked block lies that way
    yaw: int  # a heading: `look` if that is level, else the turtle's
    order: tuple[int, ...]  # all six faces, those nearest to the line of sight first
    replacing: bool  # whether the click is on a plant in the cell itself

    @property
    def face(self) -> int:
        """The face that is clicked."""
        return OPPOSITE_FACE[self.look]

    @property
    def walls(self) -> list[int]:
        return [face for face in self.order if face < UP]


Offers = Callable[[Block, Click], Iterator[Block]]

_STRAIGHT_RAILS = ("east_west", "north_south")
_AXES = "xzxzyy"
_WALL_WORDS = ("hanging_sign", "torch", "sign", "banner", "skull", "head", "fan")


def wall_form(name: str) -> str:
    """soul_wall_torch for soul_torch."""
    word = next(word for word in _WALL_WORDS if name.endswith(word))
    return f"{name.removesuffix(word)}wall_{word}"


def standing_form(name: str) -> str:
    return "".join(name.rsplit("wall_", 1))


def _facing(block: Block, face: int, /, **more: str) -> Block:
    return block.with_properties(facing=FACE_NAMES[face], **more)


def _half(click: Click) -> str:
    # A side face is hit at 0.45 of its height, so only an underside gives the top half.
    return "top" if click.face == DOWN else "bottom"


def _rotated(block: Block, heading: int) -> Block:
    return block.with_properties(rotation=str((heading - 1) % 4 * 4))  # 0 is south


def _on_walls(block: Block, click: Click) -> Iterator[Block]:
    return (_facing(block, OPPOSITE_FACE[wall]) for wall in click.walls)


def _standing_or_on_wall(standing: Block, click: Click) -> Iterator[Block]:
    # The first wall in the order speaks for all walls, so a side wall can beat the floor.
    on_walls = _on_walls(Block(wall_form(standing.name)), click)
    floor_first = click.order.index(DOWN) < click.order.index(click.walls[0])
    if floor_first:
        yield standing
    yield from on_walls
    if not floor_first:
        yield standing


def _hanging_sign(block: Block, click: Click) -> Iterator[Block]:
    hanging = _rotated(block, OPPOSITE_FACE[click.yaw])
    if click.look == UP:
        yield hanging
    for wall in click.walls:
        if _AXES[wall] != _AXES[click.face]:
            yield _facing(Block(wall_form(block.name)), OPPOSITE_FACE[wall])
    yield hanging


def _trapdoor(block: Block, click: Click) -> Iterator[Block]:
    half = "top" if click.replacing and click.face != UP else _half(click)
    yield _facing(block, OPPOSITE_FACE[click.yaw], half=half, open="false")


def _switch(block: Block, click: Click) -> Iterator[Block]:
    for face in click.order:
        if face < UP:
            yield _facing(block, OPPOSITE_FACE[face], face="wall")
        else:
            yield _facing(block, click.yaw, face="ceiling" if face == UP else "floor")


def _lantern(block: Block, click: Click) -> Iterator[Block]:
    for face in click.order:
        if face >= UP:
            yield block.with_properties(hanging="true" if face == UP else "false")


def _bell(block: Block, click: Click) -> Iterator[Block]:
    attachments = {UP: ["ceiling"], DOWN: ["floor"]}
    for attachment in attachments.get(click.look, ["single_wall", "floor", "ceiling"]):
        yield _facing(block, click.yaw, attachment=attachment)


def _vine(block: Block, click: Click) -> Iterator[Block]:
    sides = FACE_NAMES[:DOWN] if block.name == "minecraft:vine" else FACE_NAMES
    bare = block.with_properties(**dict.fromkeys(sides, "false"))
    for face in click.order:
        if FACE_NAMES[face] in sides:
            yield bare.with_properties(**{FACE_NAMES[face]: "true"})


def _dripstone(block: Block, click: Click) -> Iterator[Block]:
    for direction in ("down", "up") if click.look == UP else ("up", "down"):
        yield block.with_properties(vertical_direction=direction)


def _tall_plant(block: Block, click: Click) -> Iterator[Block]:
    lower = block.with_properties(half="lower")
    turns = block.name == "minecraft:small_dripleaf"
    yield _facing(lower, OPPOSITE_FACE[click.yaw]) if turns else lower


def _crafter(block: Block, click: Click) -> Iterator[Block]:
    top = {UP: click.yaw, DOWN: OPPOSITE_FACE[click.yaw]}.get(click.face, UP)
    yield block.with_properties(orientation=f"{FACE_NAMES[click.face]}_{FACE_NAMES[top]}")


def _one(state: Callable[[Block, Click], Block]) -> Offers:
    return lambda block, click: iter([state(block, click)])


OFFERS: dict[Rule, Offers] = {
    Rule.FIXED: _one(lambda b, click: b),
    Rule.PATH: _one(lambda b, click: b),
    Rule.STAIRS: _one(lambda b, click: _facing(b, click.yaw, half=_half(click), shape="straight")),
    Rule.SLAB: _one(lambda b, click: b.with_properties(type=_half(click))),
    Rule.PILLAR: _one(lambda b, click: b.with_properties(axis=_AXES[click.face])),
    Rule.TRAPDOOR: _trapdoor,
    Rule.DOOR: _one(
        lambda b, click: _facing(b, click.yaw, half="lower", hinge="left", open="false")
    ),
    Rule.BED: _one(lambda b, click: _facing(b, click.yaw, part="foot")),
    Rule.TALL_PLANT: _tall_plant,
    Rule.FACES_PLAYER: _one(lambda b, click: _facing(b, OPPOSITE_FACE[click.yaw])),
    Rule.FACES_AWAY: _one(lambda b, click: _facing(b, click.yaw)),
    Rule.FACES_RIGHT: _one(lambda b, click: _facing(b, (click.yaw + 1) % 4)),
    Rule.POINTS_AT_PLAYER: _one(lambda b, click: _facing(b, click.face)),
    Rule.POINTS_AWAY: _one(lambda b, click: _facing(b, click.look)),
    Rule.POINTS_OUT: _one(lambda b, click: _facing(b, click.face)),
    Rule.HOPPER: _one(lambda b, click: _facing(b, click.look if click.look < UP else DOWN)),
    Rule.TORCH: _standing_or_on_wall,
    Rule.SIGN: lambda b, click: _standing_or_on_wall(_rotated(b, OPPOSITE_FACE[click.yaw]), click),
    Rule.SKULL: lambda b, click: _standing_or_on_wall(_rotated(b, click.yaw), click),
    Rule.HANGING_SIGN: _hanging_sign,
    Rule.LADDER: _on_walls,
    Rule.COCOA: lambda b, click: (_facing(b, wall) for wall in click.walls),
    Rule.SWITCH: _switch,
    Rule.LANTERN: _lantern,
    Rule.BELL: _bell,
    Rule.VINE: _vine,
    Rule.DRIPSTONE: _dripstone,
    Rule.RAIL: _one(lambda b, click: b.with_properties(shape=_STRAIGHT_RAILS[click.yaw % 2])),
    Rule.CRAFTER: _crafter,
    Rule.SCAFFOLDING: lambda b, click: (b.with_properties(distance=str(n)) for n in range(7)),
}

# The values that a click can choose from, the game's default first.
_LEVEL = ("north", *HEADING_NAMES[:3])
_Choices = dict[str, tuple[str, ...]]
_FACING: _Choices = {"facing": _LEVEL}
_POINTING: _Choices = {"facing": (*_LEVEL, "up", "down")}
_HALVES = ("bottom", "top")
_ROTATION: _Choices = {"rotation": ("0", "4", "8", "12")}
_CHOICES: dict[Rule, _Choices] = {
    Rule.FIXED: {},
    Rule.PATH: {},
    Rule.STAIRS: _FACING | {"half": _HALVES},
    Rule.SLAB: {"type": (*_HALVES, "double")},
    Rule.PILLAR: {"axis": ("y", "x", "z")},
    Rule.TRAPDOOR: _FACING | {"half": _HALVES},
    Rule.DOOR: _FACING | {"half": ("lower", "upper")},
    Rule.BED: _FACING | {"part": ("foot", "head")},
    Rule.TALL_PLANT: {"half": ("lower", "upper")},
    Rule.POINTS_AT_PLAYER: _POINTING,
    Rule.POINTS_AWAY: _POINTING,
    Rule.POINTS_OUT: {"facing": ("up", *_LEVEL, "down")},
    Rule.HOPPER: {"facing": ("down", *_LEVEL)},
    Rule.TORCH: {},
    Rule.SIGN: _ROTATION,
    Rule.SKULL: _ROTATION,
    Rule.HANGING_SIGN: _ROTATION,
    Rule.SWITCH: _FACING | {"face": ("wall", "floor", "ceiling")},
    Rule.LANTERN: {"hanging": ("false", "true")},
    Rule.BELL: _FACING | {"attachment": ("floor", "ceiling", "single_wall", "double_wall")},
    Rule.VINE: dict.fromkeys(FACE_NAMES, ("false", "true")),
    Rule.DRIPSTONE: {"vertical_direction": ("up", "down")},
    Rule.RAIL: {},
    Rule.SCAFFOLDING: {},
    Rule.CRAFTER: {
        "orientation": (
            *(f"{side}_up" for side in _LEVEL),
            *(f"{end}_{side}" for end in ("up", "down") for side in _LEVEL),
        )
    },
}


def choices(name: str, rule: Rule, on_wall: bool) -> _Choices:
    """The properties that placing decides for a block, each with its possible values."""
    if on_wall:
        return _FACING
    if name == "minecraft:small_dripleaf":
        return _FACING | _CHOICES[rule]
    if name == "minecraft:vine":
        return {side: values for side, values in _CHOICES[rule].items() if side != "down"}
    return _CHOICES.get(rule, _FACING)
