"""What a program will build and what that will cost, found by simulating it."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from turtlegp.game.compare import Differences, compare
from turtlegp.game.geometry import Cell, Pose, neighbour
from turtlegp.game.inventory import CHEST_SLOTS, COAL, FUEL_PER_COAL
from turtlegp.game.items import TOOLS, Purchase
from turtlegp.game.traits import UP, is_replaceable
from turtlegp.language.program import Program
from turtlegp.language.running import Run
from turtlegp.language.simulator import Trespass
from turtlegp.language.swarm import Waits
from turtlegp.language.trace import Trace
from turtlegp.language.tree import Node, Restock, Select, Sequence, Switch, Turtle
from turtlegp.site.world import World, is_loss
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure
from turtlegp.text import counted, game_time

_PLAIN = {Turtle, Select, Restock, Switch}


@dataclass(frozen=True, eq=False)
class Prediction:
    failure: str | None  # why the program does not run to its end
    differences: Differences
    strays: tuple[Cell, ...]  # blocks and holes left outside the box
    steps: int
    actions: int  # successful moves, turns, places and digs
    ticks: int
    fuel: int
    digs: int
    trip_actions: int  # from the last block before each restock to the first block after it
    restock_ticks: int  # spent at the chest
    items: Mapping[str, int]  # how often each is placed
    supplies: Mapping[str, int]  # what the chest or the player must provide, with fuel as coal
    world: World
    pose: Pose
    trace: Trace  # empty unless asked for
    trespasses: bool  # whether the failure is a step beyond the work area
    dug: Mapping[Cell, Block]  # the site's own blocks that it digs or clears
    disturbed: Mapping[Cell, Block]  # those outside the box that then fall, break or wash away
    spilled: int  # items that it digs up and has no room for
    tools: tuple[str, ...]  # that it carries in a slot
    pile_looks: int  # ticks of looking for a slab or candle that would be doubled
    texts: Mapping[Cell, str]  # that it writes on signs
    # One of each for each turtle.
    poses: tuple[Pose, ...]
    waits: tuple[Waits, ...]
    first_fuel: tuple[int, ...]  # that it needs aboard to get to the chest

    @property
    def exact(self) -> bool:
        return self.failure is None and self.differences.exact and not self.strays

    @property
    def dice(self) -> float:
        return self.differences.dice

    def to_json(self) -> dict[str, object]:
        return {
            "exact": self.exact,
            "dice": self.dice,
            "actions": self.actions,
            "ticks": self.ticks,
            "fuel": self.fuel,
            "trip_actions": self.trip_actions,
            "restock_ticks": self.restock_ticks,
            "items": dict(self.items),
            "supplies": dict(self.supplies),
            "failure": self.failure,
            "dug": len(self.dug),
            "disturbed": len(self.disturbed),
        }

    def lines(self) -> list[str]:
        placed = sum(self.items.values())
        work = f"Building takes {game_time(self.ticks)} and {counted(self.actions, 'action')}"
        if placed:
            work += f", {self.actions / placed:.2f} for each block placed"
        if self.trip_actions:
            work += f"; {self.trip_actions / self.actions:.0%} are trips to the chest"
        fuel = f"It burns {self.fuel:,} fuel"
        if coal := self.supplies.get(COAL):
            fuel += f"; put {coal:,} coal in the chest"
        elif self.fuel:
            fuel += f", which is {-(-self.fuel // FUEL_PER_COAL):,} coal"
        sentences = (f"{line}." for line in (work, fuel))
        return [*filter(None, [self.failure, self._faults()]), *sentences, *self.equipment()]

    def equipment(self) -> Iterator[str]:
        if self.digs:
            why = "it has digging to do" if self.dug else "it digs blocks of its own away again"
            yield f"The turtle needs a diamond pickaxe equipped, as {why}."
        if self.tools:
            names = ", ".join(tool.partition(":")[2].replace("_", " ") for tool in self.tools)
            yield f"Put these with the supplies, and do not equip them: {names}."
        if any(self.first_fuel):
            fuel = max(self.first_fuel)
            yield f"Each turtle that you stand in the row needs {fuel:,} fuel to get to the chest."
        if self.spilled:
            yield f"Of the blocks it digs, {self.spilled:,} will not fit its slots and are dropped."
        stacks = sum(Purchase(item, count).stacks for item, count in self.supplies.items())
        if self.restock_ticks and stacks > CHEST_SLOTS:
            room = f"a double chest holds {2 * CHEST_SLOTS}"
            more = " The turtle waits when it needs more." * (stacks > 2 * CHEST_SLOTS)
            yield f"The supplies fill {stacks:,} slots, and {room}.{more}"

    def _faults(self) -> str | None:
        faults = [*self.differences.by_fault().items(), ("outside the box", self.strays)]
        counts = [f"{len(cells):,} {kind.replace('_', ' ')}" for kind, cells in faults if cells]
        return f"The program does not build its plan: {', '.join(counts)}." if counts else None


def route_of(program: Program) -> tuple[Node, ...] | None:
    """The steps of a program that is one straight line and needs no VM; else None."""
    body = program.body
    return (
        body.steps if isinstance(body, Sequence) and set(map(type, body.steps)) <= _PLAIN else None
    )


def simulate(
    program: Program,
    standing: Structure | None = None,
    inspecting: bool = False,
    trace: bool = False,
    fuel_level: int | None = 0,
) -> Prediction:
    """Run `program` on its site, with empty turtles and a stocked chest.

    `standing` takes the place of what is in the site's box. `inspecting` adds the looks that the
    bridge asks for. `fuel_level` is None for unlimited fuel.
    """
    if standing:
        program = replace(program, site=program.site.with_land(standing))
    run = Run(program, route_of(program), inspecting, trace, fuel_level)
    turtles, world = run.turtles, run.turtles[0].world

    def total(name: str) -> int:
        return sum(getattr(turtle, name) for turtle in turtles)

    supplies = +turtles[0].inventory.supplies
    tool_uses = sum((turtle.tool_uses for turtle in turtles), Counter[str]())
    for tool, uses in tool_uses.items():
        supplies[tool] = max(supplies[tool], math.ceil(uses / TOOLS[tool]))
    dug = {cell: block for turtle in turtles for cell, block in turtle.dug.items()}
    outside = world.changes_outside()
    box, strays = program.site.box, set(world.stray_cells())
    if program.borrow_ground:
        # Under the box it is a hole that is amiss, not the earth that fills one.
        under = [cell for cell in outside if cell[1] < 0 and box.covers(neighbour(cell, UP))]
        strays = strays - set(under) | {cell for cell in under if is_replaceable(outside[cell])}
    disturbed = {
        cell: block
        for cell in outside.keys() - dug.keys()
        if is_loss(block := world.at_first(cell), outside[cell])
    }
    return Prediction(
        failure=str(run.failure) if run.failure else None,
        differences=compare(program.target, world.to_structure()),
        strays=tuple(sorted(strays)),
        steps=max(turtle.steps for turtle in turtles),
        actions=total("actions"),
        ticks=run.ticks,
        fuel=total("fuel"),
        digs=total("digs"),
        trip_actions=total("trip_actions"),
        restock_ticks=total("restock_ticks"),
        items=dict(sum((turtle.items_used for turtle in turtles), Counter[str]())),
        supplies=dict(supplies),
        world=world,
        pose=turtles[0].pose,
        trace=run.trace,
        trespasses=isinstance(run.failure, Trespass),
        dug=dug,
        disturbed=disturbed,
        spilled=total("spilled"),
        tools=tuple(tool_uses),
        pile_looks=total("pile_looks"),
        texts={cell: text for turtle in turtles for cell, text in turtle.texts.items()},
        poses=tuple(turtle.pose for turtle in turtles),
        waits=run.waits,
        first_fuel=run.first_fuel,
    )
