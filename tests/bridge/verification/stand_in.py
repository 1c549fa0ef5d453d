"""A TurtleLink over a plain World, with no Lua and no sockets."""

from collections import Counter

from bridge.jobs.link import RunOutcome, Step
from tests.game.scenes import structure_of
from turtlegp.game.compare import compare
from turtlegp.game.geometry import HOME, OPPOSITE_FACE, WEST, Pose, Side, neighbour
from turtlegp.game.items import Purchase
from turtlegp.game.traits import is_liquid, is_second_half
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import Op, Restock, Select, Sequence
from turtlegp.site.site import Site
from turtlegp.site.world import World
from turtlegp.structures.block import AIR, Block


def hut():
    """Five by five and closed, with a beam, a door, torches inside and out, and a stair roof."""
    ring = [(x, z) for x in range(1, 6) for z in range(1, 6) if {x, z} & {1, 5}]
    blocks = {(x, y, z): "oak_planks" for x, z in ring for y in range(3)}
    blocks |= {
        (x, 3, z): "oak_stairs[facing=east,half=bottom]" for x in range(1, 6) for z in range(1, 6)
    }
    blocks |= {(1, 2, z): "oak_log[axis=z]" for z in range(1, 6)}
    blocks |= {
        (3, y, 5): f"oak_door[facing=north,half={half}]"
        for y, half in enumerate(("lower", "upper"))
    }
    blocks |= {(0, 1, 3): "wall_torch[facing=west]", (4, 1, 2): "wall_torch[facing=west]"}
    blocks |= {(6, 2, 2): "oak_slab[type=double]", (6, 2, 4): "vine[west=true]"}
    return structure_of((7, 5, 7), blocks)


def program_for(target, **details):
    materials = tuple(target.materials())
    return Program(Sequence(()), target, materials, **{"supply": "chest", **details})


class StandIn:
    """A turtle at home that has just built `target`."""

    def __init__(self, target, fuel=0, fuel_limit=20_000, has_tool=True):
        self.world = World(Site(target.size, land=target), target.palette)
        self.placed = {c: block for c, block in target.blocks() if not is_second_half(block)}
        self.pose, self.fuel, self.fuel_limit, self.has_tool = HOME, fuel, fuel_limit, has_tool
        self.inventory = {}
        self.counts = Counter()
        self.dug = []

    def put(self, cell, text):
        """Behind the turtle's back."""
        self.world._changes[cell] = Block.parse(text)

    def differences(self, target):
        return compare(target, self.world.to_structure())

    async def run(self, program, standing, survey=False):
        assert program.start == self.pose
        assert simulate(program, standing).failure is None
        self.counts["legs"] += 1
        seen, visited, steps, item = {}, set(), [], program.materials[0]
        for node in program.body.steps:
            if isinstance(node, Select):
                item = program.materials[node.material]
            elif isinstance(node, Restock):
                self._restock(program, node)
            elif blocked := self._perform(node.op, item, seen, visited):
                seen[blocked] = self.world.block_at(blocked)
                return RunOutcome(False, self.pose, seen, visited, blocked, "In the way.")
            else:
                block = (
                    seen.get(self.pose.reach(Side(node.op % 3))) if node.op >= Op.PLACE else None
                )
                steps.append(Step(len(steps) + 1, node.op, True, 8, block))
        return RunOutcome(True, self.pose, seen, visited, steps=steps)

    def _restock(self, program, node):
        assert self.pose == HOME._replace(heading=WEST)
        assert sum(Purchase(program.materials[m], count).stacks for m, count in node.load) <= 16
        self.counts["restocks"] += 1
        if self.fuel is not None:
            self.fuel = max(self.fuel, min(self.fuel_limit, node.fuel + 100))

    def _perform(self, op, item, seen, visited):
        """Returns the cell that is in the way, if one is."""
        heading = self.pose.heading
        self.counts["actions"] += op < Op.DETECT
        if op <= Op.DOWN:
            cell = neighbour(self.pose.cell, (heading, OPPOSITE_FACE[heading], 4, 5)[op])
            return self._move(cell, visited)
        if op <= Op.TURN_RIGHT:
            turn = 1 if op == Op.TURN_RIGHT else 3
            self.pose = self.pose._replace(heading=(heading + turn) % 4)
            return None
        side = Side(op % 3)
        cell = self.pose.reach(side)
        if op < Op.DIG:
            if not self.world.place(item, self.pose, side):
                return cell
            self.placed[cell] = self.world.block_at(cell)
        elif op < Op.DETECT:
            assert self.has_tool
            self.dug.append((cell, self.world.dig(cell)))
            self.placed[cell] = AIR
        seen[cell] = self.world.block_at(cell)
        return None

    def _move(self, cell, visited):
        if not self.world.is_free(cell):
            return cell
        if self.fuel is not None:
            assert self.fuel > 0, "stranded"
            self.fuel -= 1
        if not is_liquid(self.world.block_at(cell)):
            self.world.dig(cell)
        self.pose = Pose(*cell, self.pose.heading)
        self.counts["moves"] += 1
        visited.add(cell)
        return None
