"""Program trees: the nodes of the thesis (section 3.3.2), then those that real builds need."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from turtlegp.structures.block import Block


class Op(IntEnum):
    """A turtle call. Place, dig, detect, inspect and clear each come in the order of `Side`."""

    FORWARD = 0
    BACK = 1
    UP = 2
    DOWN = 3
    TURN_LEFT = 4
    TURN_RIGHT = 5
    PLACE = 6
    PLACE_UP = 7
    PLACE_DOWN = 8
    DIG = 9
    DIG_UP = 10
    DIG_DOWN = 11
    DETECT = 12
    DETECT_UP = 13
    DETECT_DOWN = 14
    INSPECT = 15  # surveys inspect; the thesis does not
    INSPECT_UP = 16
    INSPECT_DOWN = 17
    # Look, and dig until the cell is empty. For land, of which a plan can never be quite sure.
    CLEAR = 18
    CLEAR_UP = 19
    CLEAR_DOWN = 20


class UnaryOp(IntEnum):
    NOT = 0
    SHIFT_LEFT = 1
    SHIFT_RIGHT = 2
    ROTATE_LEFT = 3
    ROTATE_RIGHT = 4
    INCREMENT = 5
    DECREMENT = 6


class BinaryOp(IntEnum):
    SET = 0
    ADD = 1
    SUBTRACT = 2
    MULTIPLY = 3
    DIVIDE = 4
    MODULO = 5
    AND = 6
    OR = 7


@dataclass(frozen=True, slots=True)
class Null:
    pass


@dataclass(frozen=True, slots=True)
class Value:
    """The thesis's Val(Value): a signed 8-bit constant."""

    value: int


@dataclass(frozen=True, slots=True)
class Register:
    """The thesis's Val(Register)."""

    register: int


@dataclass(frozen=True, slots=True)
class Unary:
    op: UnaryOp
    child: Node


@dataclass(frozen=True, slots=True)
class Binary:
    op: BinaryOp
    left: Node
    right: Node


@dataclass(frozen=True, slots=True)
class Then:
    first: Node
    second: Node


@dataclass(frozen=True, slots=True)
class Print:
    child: Node


@dataclass(frozen=True, slots=True)
class Store:
    register: int
    child: Node


@dataclass(frozen=True, slots=True)
class If:
    condition: Node
    if_not_zero: Node
    if_zero: Node


@dataclass(frozen=True, slots=True)
class While:
    condition: Node
    body: Node


@dataclass(frozen=True, slots=True)
class Repeat:
    """Counts down to zero with 8-bit wrapping, so a count of -1 runs 255 times."""

    count: Node
    body: Node


@dataclass(frozen=True, slots=True)
class Compare:
    left: Node
    right: Node


@dataclass(frozen=True, slots=True)
class Turtle:
    """Only a place can have `text` or `gives`, and only outside an arena."""

    op: Op
    text: str = ""  # for a sign: four lines, with a newline between them
    # Set where the place uses its item, such as a bucket, a hoe or a second candle: what the cell
    # holds afterwards. It names only the properties that tell whether the use took effect.
    gives: Block | None = None

    @property
    def is_bare(self) -> bool:
        return not self.text and self.gives is None


@dataclass(frozen=True, slots=True)
class Sequence:
    """Any number of steps side by side, so that a long route is not a deep tree."""

    steps: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Call:
    subroutine: int  # an index into Program.subroutines


@dataclass(frozen=True, slots=True)
class Select:
    """Place this material from now on."""

    material: int  # an index into Program.materials


@dataclass(frozen=True, slots=True)
class Restock:
    """At home, facing the chest: put leftovers back, refuel, and take exactly `load`."""

    load: tuple[tuple[int, int], ...]  # (material, count), which fits 16 slots
    fuel: int  # the moves until the next restock, or until the end


@dataclass(frozen=True, slots=True)
class Switch:
    """In a swarm's route: the steps that follow are this turtle's."""

    turtle: int  # an index into Program.starts


@dataclass(frozen=True, slots=True)
class Arena:
    """Step from home into the box, and run `body` with the box's faces as the thesis's walls.

    Inside, a call may fail and its result is a value. Outside, every move, place and dig is
    planned to succeed, and one that cannot stops the job.
    """

    body: Node


Node = (
    Null
    | Value
    | Register
    | Unary
    | Binary
    | Then
    | Print
    | Store
    | If
    | While
    | Repeat
    | Compare
    | Turtle
    | Sequence
    | Call
    | Select
    | Restock
    | Switch
    | Arena
)

# One shared node per call keeps a route of millions of steps small. Index it by Op.
TURTLE = tuple(Turtle(op) for op in Op)
