"""All that a job's turtles have found out, and how each reported step adds to it."""

import json
from collections import Counter
from collections.abc import Iterable

import numpy as np

from bridge.jobs.lessons import Lessons
from bridge.protocol.results import Result
from bridge.verification.sightings import Seen, Sightings
from turtlegp.game.families import CUBE, VANILLA, family_of
from turtlegp.game.fluids import is_flowing
from turtlegp.game.geometry import Cell, Side, neighbour, neighbours
from turtlegp.game.ground import flat_ground
from turtlegp.game.learning import Row, describe
from turtlegp.game.states import same_block, same_state
from turtlegp.game.support import falls, needs_support
from turtlegp.game.traits import DIRT, DOWN, UP, is_liquid, is_plain, is_replaceable
from turtlegp.language.program import Program
from turtlegp.language.trace import Step
from turtlegp.language.tree import Op
from turtlegp.planning.checks.doubts import Doubts
from turtlegp.planning.liquids import is_wet
from turtlegp.site.site import UNKNOWN
from turtlegp.site.unsettled import with_unsettled
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

VERSION = 1
_SNOW = Block.of("snow", layers="1")


class Knowledge:
    def __init__(self, program: Program, turns: int | None) -> None:
        """`turns` is the site's turn from the world's east, if that is known."""
        self.target = program.target  # as it was at first
        self._is_swarm = program.turtles > 1
        self.sightings = Sightings(with_unsettled(program.site))
        self.lessons = Lessons(program.game, turns)
        self.sightings.turns = self.lessons.turns
        self.doubts = Doubts(program.site.box, self.sightings.__getitem__)
        self.land: dict[Cell, Block] = {}  # what cells that were unknown have turned out to hold
        self.breaches: set[Cell] = set()  # those that a liquid ran into when they were dug
        self.streams: set[Cell] = set()  # and those where one ran by itself
        self.fallen: set[Cell] = set()  # empty cells in which sand or gravel has turned up
        self.slide: Cell | None = None  # the one of those that the job has stopped for
        self.refusals: Counter[Cell] = Counter()  # that no claim can explain
        # A mod refuses a placement on claimed land in the same words. So a refusal is believed
        # only if it is not the first, and a turtle has placed or dug since the one before.
        self.last_refused: Cell | None = None
        self.refusals_in_a_row = 0
        self._unexplained: Step | None = None  # a refusal that waits for a look at its supports
        self.obstacle: Cell | None = None  # the latest that has stopped a turtle
        self.unsure: set[Cell] = set()  # that a lost turtle may have changed, unheard

    @property
    def learned(self) -> tuple[str, ...]:
        return tuple(map(describe, self.lessons.game.corrections))

    def note_step(self, step: Step, result: Result) -> None:
        if step.op is None:
            return
        if step.cell is None:
            if step.op <= Op.DOWN and result.ok:
                self._note_visit(step.pose.cell)
        elif step.op < Op.DIG:
            self._note_placement(step, step.cell, result)
        elif step.op < Op.DETECT:
            if step.ok:  # else the runtime has answered from memory
                if self._is_unseen_ground(step.cell) and not self.sightings.is_own(step.cell):
                    self.land.setdefault(step.cell, DIRT)
                self._note_change(step, step.cell, AIR)
        elif result.block and not (step.block and _is_turtle(step.block)):
            self._note_look(step.cell, result.block)
            if step.op >= Op.CLEAR and result.ok:
                self._note_change(step, step.cell, AIR)
            if result.left:
                self._note_look(step.cell, result.left)
                # The turtle puts a block back at once, if it has one.
                self.breaches.update([step.cell] * (not is_wet(result.block)))
        self.doubts.note(step if result.ok == step.ok else step._replace(ok=result.ok))

    def note_obstacle(self, cell: Cell, block: Block) -> None:
        self._note_look(cell, block)
        self.doubts.note_mishap(cell)
        self.obstacle = cell

    def note_loss(self, cell: Cell, unheard: Iterable[Step]) -> None:
        """Of a turtle that was last there, and may have taken those steps."""
        self.doubts.note_mishap(cell)
        self.unsure.update(where for step in unheard for where, _ in step.changes)

    def is_claim(self, step: Step) -> bool:
        """Whether no rule of a game could refuse this placement."""
        if not (step.block and (row := self._row(step, None))):
            return False
        faces = {row.side.face(row.heading), *[DOWN] * (row.side is Side.FRONT)}
        is_held = any(is_plain(row.around[f]) and not row.around[f].is_air for f in faces)
        is_simple = row.item.startswith(VANILLA) and family_of(step.block) == CUBE
        has_worked = not needs_support(step.block) and self.lessons.has_succeeded(row)
        return has_worked or (is_simple and is_held)

    def note_refusal(self, step: Step) -> None:
        """What needs support is blamed on the rules only once its neighbours were looked at."""
        if not (step.cell and step.block):
            return
        is_believed = self.last_refused is not None and not self.refusals_in_a_row
        is_new = step.cell != self.last_refused and step.cell not in self.refusals
        self.doubts.note_mishap(step.cell)
        self.last_refused = step.cell
        self.refusals_in_a_row += 1
        self.refusals[step.cell] += is_believed
        if needs_support(step.block) and is_new:
            self.sightings.age(neighbours(step.cell))
            self._unexplained = step if is_believed else None
        elif is_believed and (row := self._row(step, None)):
            self.lessons.note_placement(row)

    def note_supports_seen(self) -> None:
        step, self._unexplained = self._unexplained, None
        if step and (row := self._row(step, None)):
            self.lessons.note_placement(row)

    def presume_currents(self, target: Structure) -> None:
        """No step places flowing water. Unless a look denies it, it runs as drawn."""
        sightings = self.sightings
        is_current = np.array([is_flowing(block) for block in target.palette])
        cells = [(x, y, z) for x, y, z in np.argwhere(is_current[target.cells]).tolist()]
        dry = {c for c in cells if sightings[c].is_air and sightings.seen(c) is not Seen.NOW}

        def is_fed(cell: Cell) -> bool:
            return any(is_wet(sightings[near]) for near in neighbours(cell) if near[1] >= cell[1])

        while fed := set(filter(is_fed, dry)):
            dry -= fed
            for cell in fed:
                sightings.record(cell, target[cell], Seen.NEVER)

    def think(self) -> None:
        game = self.lessons.game
        self.lessons.think()
        self.sightings.turns = self.lessons.turns
        if self.lessons.game != game:  # other rules, another chance
            self.refusals = Counter(dict.fromkeys(self.refusals, 0))

    def to_bytes(self) -> bytes:
        head = {
            "version": VERSION,
            "lessons": self.lessons.to_json(),
            "land": [(*cell, block.name) for cell, block in self.land.items()],
            "breaches": list(self.breaches),
            "streams": list(self.streams),
            "fallen": list(self.fallen),
            "slide": self.slide,
            "doubts": self.doubts.to_json(),
            "refusals": list(self.refusals.items()),
            "last_refused": self.last_refused,
            "refusals_in_a_row": self.refusals_in_a_row,
            "obstacle": self.obstacle,
            "unsure": list(self.unsure),
        }
        return json.dumps(head).encode() + b"\n" + self.sightings.to_bytes()

    def restore(self, content: bytes) -> None:
        line, _, arrays = content.partition(b"\n")
        head = json.loads(line)
        self.sightings.restore(arrays)
        self.lessons.restore(head["lessons"])
        self.sightings.turns = self.lessons.turns
        self.land = {(x, y, z): Block(name) for x, y, z, name in head["land"]}
        self.breaches = {(x, y, z) for x, y, z in head.get("breaches", ())}
        self.streams = {(x, y, z) for x, y, z in head.get("streams", ())}
        self.fallen = {(x, y, z) for x, y, z in head.get("fallen", ())}
        self.slide = head.get("slide") and tuple(head["slide"])
        self.doubts.restore(head["doubts"])
        self.refusals = Counter({(x, y, z): count for (x, y, z), count in head["refusals"]})
        self.last_refused = head["last_refused"] and tuple(head["last_refused"])
        self.refusals_in_a_row = head["refusals_in_a_row"]
        self.obstacle = head["obstacle"] and tuple(head["obstacle"])
        self.unsure = {(x, y, z) for x, y, z in head.get("unsure", ())}

    def _note_visit(self, cell: Cell) -> None:
        """A turtle tramples plants, and leaves water as it was."""
        if not is_liquid(self.sightings[cell]):
            self.sightings.record(cell, AIR, Seen.NOW)

    def _note_look(self, cell: Cell, block: Block) -> None:
        sightings = self.sightings
        if cell in self.unsure:
            self.unsure.remove(cell)
            is_new = not (is_replaceable(block) or same_block(sightings[cell], block))
            if is_new and not _is_turtle(block):
                sightings.record(cell, block, Seen.WHEN_PLACED, by_compass=True)
        if not (block.is_air or sightings.is_own(cell)):
            self.lessons.note_look(self.target[cell], block)
            if sightings.site[cell] == UNKNOWN:
                self.land[cell] = Block(block.name)
        above = neighbour(cell, UP)
        is_under_snow = block.get("snowy") == "true" and sightings[above] == UNKNOWN
        if is_under_snow and not sightings.site.box.covers(above):
            sightings.record(above, _SNOW, Seen.NEVER)
        before = sightings[cell]
        if is_liquid(block) if before == UNKNOWN else not same_block(before, block):
            self.doubts.note_surprise(cell, block)
        if is_flowing(block) and not self._has_let_water_in():
            self._note_stream(cell, is_old_news=before != UNKNOWN)
        if before.is_air and falls(block) and not same_block(self.target[cell], block):
            self.fallen.add(cell)
        sightings.record(cell, block, Seen.NOW, by_compass=True)

    def _note_stream(self, cell: Cell, is_old_news: bool) -> None:
        """In a cell that was seen before, it may be fed by way of one outside that was dry then."""
        sightings, site = self.sightings, self.sightings.site
        self.streams.add(cell)
        for near in neighbours(cell) if is_old_news and site.box.covers(cell) else ():
            if sightings[near].is_air and site[near] == UNKNOWN and not site.box.covers(near):
                sightings.record(near, UNKNOWN, Seen.NEVER)

    def _has_let_water_in(self) -> bool:
        is_drawn = any(map(is_wet, self.target.palette)) and self.sightings.own_count > 0
        return is_drawn or any(is_liquid(self.sightings[cell]) for cell in self.breaches)

    def _note_placement(self, step: Step, cell: Cell, result: Result) -> None:
        if result.block is None:  # the runtime has answered from memory
            return
        if not result.ok:
            self.refusals[cell] += 1
            self._note_look(cell, result.block)
            return
        if (row := self._row(step, result.block)) and not self._may_have_leant(row):
            self.lessons.note_placement(row)
        self._note_change(step, cell, result.block)

    def _may_have_leant(self, row: Row) -> bool:
        """In a swarm, what seems mid-air may be beside a turtle, or a block not yet reported."""
        is_foreseen = row.like and row.found and same_state(row.like, row.found)
        return bool(self._is_swarm and is_foreseen and all(near.is_air for near in row.around))

    def _row(self, step: Step, found: Block | None) -> Row | None:
        if step.uses or not (step.item and step.cell) or step.op is None:
            return None
        side, heading = Side(step.op % 3), step.pose.heading
        beyond, below = (
            self.sightings[neighbour(step.cell, f)] for f in (side.face(heading), DOWN)
        )
        if beyond == UNKNOWN or (
            side is Side.FRONT and below == UNKNOWN and is_replaceable(beyond)
        ):
            return None  # what took the click is a guess
        return Row.of(step.item, side, heading, step.cell, self._guess, found, step.block)

    def _note_change(self, step: Step, cell: Cell, found: Block) -> None:
        """If it went as foreseen, so did the rest: a door's top, a torch that popped off."""
        sightings = self.sightings
        is_foreseen = step.uses or (step.block and same_block(step.block, found))
        if not is_foreseen:
            self.doubts.note_mishap(cell)
        for where, block in step.changes if is_foreseen else ():
            if where != cell:
                sightings.record(where, block, Seen.WHEN_PLACED)
        # Borrowed ground that is put back is land again, and no stray block.
        is_land = self._is_unseen_ground(cell) and not is_replaceable(self.land.get(cell, AIR))
        when = Seen.NOW if is_land and not found.is_air else Seen.WHEN_PLACED
        sightings.record(cell, found, when, by_compass=True)
        if found.get("hinge") and is_foreseen and not step.uses:  # it may differ from the plan's
            top = found.with_properties(half="upper")
            sightings.record(neighbour(cell, UP), top, Seen.WHEN_PLACED, by_compass=True)
        if found.is_air and step.block and step.op is not None and step.op >= Op.DIG:
            # Sand may have fallen in. A lake that closes over a temporary block is no stray.
            is_lake = is_liquid(step.block) and not sightings.site.box.covers(cell)
            sightings.record(cell, step.block, Seen.EARLIER if is_lake else Seen.WHEN_PLACED)
        sightings.age(neighbours(cell))
        self.refusals_in_a_row = 0

    def _is_unseen_ground(self, cell: Cell) -> bool:
        return cell[1] < 0 and self.sightings.site[cell] == UNKNOWN

    def _guess(self, cell: Cell) -> Block:
        block = self.sightings[cell]
        return flat_ground(cell, self.sightings.site.home.y) if block == UNKNOWN else block


def _is_turtle(block: Block) -> bool:
    return block.name.startswith("computercraft:turtle")
