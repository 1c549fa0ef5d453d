"""The fidelity probe: each call and each placement rule, tried on a turtle in a box of 3x3x3."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from bridge.protocol.results import Result
from bridge.verification.probe_report import Placement, ProbeReport, Timing
from turtlegp.errors import InputError
from turtlegp.game.families import CUBE, VANILLA, Rule, family_of
from turtlegp.game.game import Game
from turtlegp.game.geometry import EAST, HOME, OPPOSITE_FACE, SOUTH, Cell, Pose, Side, neighbour
from turtlegp.game.ground import flat_ground
from turtlegp.game.items import block_of, drop_of
from turtlegp.game.placement import place, stays
from turtlegp.game.traits import DOWN, UP
from turtlegp.language import tree
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Op, Turtle
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, COBBLESTONE, Block
from turtlegp.structures.structure import Structure

# One item for each rule that cobblestone can hold. The kit fills the 16 slots.
_COMMON = "oak_stairs oak_log furnace oak_trapdoor oak_door red_bed torch ladder stone_button"
_MORE = "lantern oak_sign oak_fence_gate piston hopper"
_RARE = "observer end_rod anvil bell skeleton_skull oak_hanging_sign pointed_dripstone"
PROBE_KIT = {COBBLESTONE.name: 4, "minecraft:oak_slab": 2} | {
    VANILLA + name: 1 for name in f"{_COMMON} {_MORE}".split()
}
_HOPPER = "minecraft:hopper"
_FUEL = 200
_SIZE = (3, 3, 3)
_CELL = (1, 1, 1)
_ROUNDS = 10
_FAILURES = 5
PROBE_PROGRAM = Program(tree.Sequence(()), Structure.from_blocks(_SIZE, {}), name="probe")
# All is done from the middle cell or from beside it, so the probe needs no plan of its way.
_TO_THE_MIDDLE = (Op.UP, Op.FORWARD, Op.FORWARD, Op.TURN_RIGHT, Op.FORWARD, Op.TURN_LEFT)
_OUT_AND_IN = {
    Side.FRONT: (Op.BACK, Op.FORWARD),
    Side.UP: (Op.DOWN, Op.UP),
    Side.DOWN: (Op.UP, Op.DOWN),
}
_SIDE_OF_FACE = {EAST: Side.FRONT, SOUTH: Side.FRONT, UP: Side.UP, DOWN: Side.DOWN}
_SCENES = {
    "in mid-air": (),
    "over a floor": (DOWN,),
    "with a wall ahead and a floor": (DOWN, EAST),
    "with a wall ahead": (EAST,),
    "under a ceiling": (UP,),
    "with a wall to the right": (SOUTH,),
}
_SIDE_NAMES = ("", "Up", "Down")


class _Trial(NamedTuple):
    name: str
    ops: tuple[int, ...]


_TRIALS = (
    _Trial("forward and back", (Op.FORWARD, Op.BACK)),
    _Trial("up and down", (Op.UP, Op.DOWN)),
    _Trial("turnLeft and turnRight", (Op.TURN_LEFT, Op.TURN_RIGHT)),
    *(_Trial(f"detect{name}", (Op.DETECT + side,)) for side, name in enumerate(_SIDE_NAMES)),
    *(_Trial(f"inspect{name}", (Op.INSPECT + side,)) for side, name in enumerate(_SIDE_NAMES)),
    *(
        _Trial(f"place{name}, a look and dig{name}", (Op.PLACE + side, Op.DIG + side))
        for side, name in enumerate(_SIDE_NAMES)
    ),
)


class Outcome(NamedTuple):
    results: Sequence[Result]
    failure: str | None = None  # why the program did not run to its end


class TurtleLink(Protocol):
    """A turtle that runs programs. It hides pauses, reconnections and reboots."""

    @property
    def pose(self) -> Pose: ...

    @property
    def fuel(self) -> int | None:
        """None is unlimited."""

    @property
    def inventory(self) -> Mapping[str, int]: ...

    @property
    def has_tool(self) -> bool: ...

    @property
    def can_use(self) -> bool:
        """Whether its client knows how to use a block."""

    async def run(self, program: Program) -> Outcome: ...


class _Interrupted(Exception):
    """The suite cannot go on. The message says where it stopped."""


async def probe(link: TurtleLink) -> ProbeReport:
    """Tries every item aboard that has a rule, and digs it up again. It does not go home."""
    _check_means(link)
    suite = _Suite(link)
    try:
        await suite.run()
    except _Interrupted as interruption:
        suite.report.surprises.append(f"The probe stopped early: {interruption}")
        if left := suite.standing().block_count:
            suite.report.surprises.append(f"Blocks left standing in front of home: {left}")
    return suite.report


def _check_means(link: TurtleLink) -> None:
    if link.pose != HOME:
        raise InputError("The turtle is not at home; bring it home before the probe.")
    if not link.has_tool:
        raise InputError("The probe digs up what it places; equip the turtle with a pickaxe.")
    if link.fuel is not None and link.fuel < _FUEL:
        raise InputError(f"The probe needs {_FUEL} fuel and the turtle has {link.fuel}; refuel it.")
    if link.inventory.get(COBBLESTONE.name, 0) < PROBE_KIT[COBBLESTONE.name]:
        kit = ", ".join(
            f"{count} {item.removeprefix(VANILLA)}" for item, count in PROBE_KIT.items()
        )
        raise InputError(f"The probe needs cobblestone, and tries more if it can; put in {kit}.")


def _rules_not_covered(items: Iterable[str]) -> list[str]:
    covered = {family_of(block_of(item)).rule for item in items}
    suggestions = [item.removeprefix(VANILLA) for item in PROBE_KIT] + _RARE.split()
    return [name for name in suggestions if family_of(Block.of(name)).rule not in covered]


class _Suite:
    def __init__(self, link: TurtleLink) -> None:
        self._link = link
        self._stock = dict(link.inventory)
        # Anything else might be a bucket or a pickaxe, or not come back when it is dug.
        self._items = [
            item
            for item in self._stock
            if family_of(block := block_of(item)) != CUBE and drop_of(block) == item
        ]
        self._blocks: dict[Cell, Block] = {}
        self.report = ProbeReport(not_carried=_rules_not_covered([COBBLESTONE.name, *self._items]))

    def standing(self) -> Structure:
        return Structure.from_blocks(_SIZE, self._blocks)

    async def run(self) -> None:
        await self._run_to_end(_TO_THE_MIDDLE)
        for trial in _TRIALS:
            await self._time(trial)
        await self._try_datapack()
        for scene, faces in _SCENES.items():
            await self._arrange(faces)
            for side, (step_out, step_in) in _OUT_AND_IN.items():
                if neighbour(_CELL, OPPOSITE_FACE[side.face(EAST)]) not in self._blocks:
                    await self._run_to_end([step_out])
                    await self._try_items(side, f"place{_SIDE_NAMES[side]} {scene}")
                    await self._run_to_end([step_in])
        await self._arrange(())

    async def _time(self, trial: _Trial) -> None:
        fuel = self._link.fuel
        program = self._program(trial.ops * _ROUNDS)
        expected = simulate(program, inspecting=True, trace=True)
        results, failure = await self._link.run(program)
        if failure:
            raise _Interrupted(f"{trial.name}: {failure}")
        if [result.ok for result in results] != [step.ok for step in expected.trace]:
            self.report.surprises.append(f"{trial.name}: the answers are not the simulator's")
        # A call answers as its animation starts, so only whole rounds can be timed. The first
        # and the last take in the calls before and after.
        length = len(trial.ops)
        starts = range(length, length * (_ROUNDS - 1), length)
        ticks = [results[at + length - 1].tick - results[at - 1].tick for at in starts]
        expected_ticks = expected.trace[2 * length - 1].ticks - expected.trace[length - 1].ticks
        # A busy server wakes the turtle's computer late, so one round on time is proof enough.
        nearest = min(ticks, key=lambda taken: abs(taken - expected_ticks))
        left = self._link.fuel
        burnt = None if fuel is None or left is None else (fuel - left) / _ROUNDS
        self.report.timings.append(
            Timing(trial.name, nearest, expected_ticks, burnt, expected.fuel / _ROUNDS)
        )

    async def _try_datapack(self) -> None:
        """With it, a second click opens a trapdoor."""
        wooden = (i for i in self._items if i.endswith("_trapdoor") and "iron" not in i)
        item = next((item for item in wooden if item.startswith(VANILLA)), None)
        if item is None or not self._link.can_use:
            return
        cell = neighbour(_CELL, EAST)
        (shut,) = (place(item, Side.FRONT, EAST, cell, self._block_at) or {}).values()
        if await self._place(item, Side.FRONT, shut, "place in mid-air"):
            use = Turtle(Op.PLACE, gives=Block.of(item, open="true"))
            program = replace(self._program(()), body=tree.Sequence((use,)), game=Game(True))
            results, failure = await self._link.run(program)
            self.report.datapack = None if failure else results[0].ok
            await self._dig(Side.FRONT)

    async def _arrange(self, faces: Sequence[int]) -> None:
        """From the middle, leave cobblestone at these faces and no others."""
        for face, side in _SIDE_OF_FACE.items():
            if (is_there := neighbour(_CELL, face) in self._blocks) == (face in faces):
                continue
            await self._run_to_end([Op.TURN_RIGHT] * (face == SOUTH))
            if is_there:
                await self._dig(side)
            elif not await self._place(COBBLESTONE.name, side, COBBLESTONE, "as an anchor"):
                raise _Interrupted("cobblestone could not be placed.")
            await self._run_to_end([Op.TURN_LEFT] * (face == SOUTH))

    async def _try_items(self, side: Side, situation: str) -> None:
        for item in self._items:
            # A hopper would drain the turtle above it.
            if item not in self._link.inventory or (side is Side.DOWN and item == _HOPPER):
                continue
            for count, expected in enumerate(self._expected(item, side)):
                where = f"{situation}, into a slab" if count else situation
                if not await self._place(item, side, expected, where):
                    break
            if _CELL in self._blocks:
                await self._dig(side)

    def _expected(self, item: str, side: Side) -> Iterator[Block]:
        """Nothing where placing would fail or the block would pop, which would lose the item."""
        placed = place(item, side, EAST, _CELL, self._block_at)
        if placed and stays(block := placed[_CELL], _CELL, self._block_at):
            yield block
            if family_of(block).rule is Rule.SLAB and self._stock[item] > 1:
                yield block.with_properties(type="double")

    async def _place(self, item: str, side: Side, expected: Block, situation: str) -> bool:
        results, failure = await self._link.run(self._program([Op.PLACE + side], item))
        found = None if failure else results[0].block
        self.report.placements.append(Placement(item, situation, expected, found))
        if sum(trial.found is None for trial in self.report.placements) >= _FAILURES:
            raise _Interrupted(f"{_FAILURES} placements have failed.")
        if found in (None, AIR):
            return False
        self._blocks[self._link.pose.reach(side)] = expected
        return True

    async def _dig(self, side: Side) -> None:
        await self._run_to_end([Op.DIG + side])
        del self._blocks[self._link.pose.reach(side)]

    async def _run_to_end(self, ops: Sequence[int]) -> None:
        if ops and (failure := (await self._link.run(self._program(ops))).failure):
            raise _Interrupted(failure)

    def _block_at(self, cell: Cell) -> Block:
        return self._blocks.get(cell) or flat_ground(cell)

    def _program(self, ops: Sequence[int], item: str = COBBLESTONE.name) -> Program:
        return replace(
            PROBE_PROGRAM,
            body=tree.Sequence(tuple(TURTLE[op] for op in ops)),
            materials=(item,),
            start=self._link.pose,
            site=Site(_SIZE).with_standing(self.standing()),
        )
