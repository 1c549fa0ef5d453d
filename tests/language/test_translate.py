from tests.language.test_vm import instruction, run
from turtlegp.language import tree
from turtlegp.language.program import Program
from turtlegp.language.simulator import Simulator
from turtlegp.language.translate import translate
from turtlegp.language.tree import TURTLE, BinaryOp, Op, Repeat, Sequence, Then, Value
from turtlegp.language.vm import Machine
from turtlegp.site.site import Site
from turtlegp.structures.structure import Structure

FORWARD, UP, LEFT = TURTLE[Op.FORWARD], TURTLE[Op.UP], TURTLE[Op.TURN_LEFT]
FIGURE_3_5 = """
Binary(101, Value(8), Set)
Label(0)
Jump(1, Zero(101))
Turtle(Move(Forward))
Binary(100, Register(200), Set)
Unary(101, Decrement)
Jump(0, None)
Label(1)
"""


def test_figure_3_5():
    expected = [instruction(line) for line in FIGURE_3_5.strip().splitlines()]
    assert translate(Repeat(Value(8), FORWARD)) == expected


def test_a_body_leaves_its_loops_counter_alone():
    assert run(translate(Repeat(Value(2), Repeat(Value(2), UP))))[1].pose.y == 4
    assert run(translate(Repeat(Value(3), tree.Binary(BinaryOp.ADD, UP, UP))))[1].pose.y == 6


def test_a_negative_count_wraps():
    machine, _ = run(translate(Repeat(Value(-2), tree.Print(Value(1)))))
    assert len(machine.printed) == 254


def test_values_travel_up_the_tree():
    walk = tree.While(FORWARD, tree.Store(5, tree.Unary(tree.UnaryOp.INCREMENT, tree.Register(5))))
    choice = tree.If(tree.Compare(walk, Value(15)), Value(-1), Then(Value(9), tree.Null()))
    machine, _ = run(translate(tree.Print(choice)))
    assert (machine.registers[5], machine.printed) == (15, [9])


def test_a_deep_tree_meets_no_recursion_limit():
    deep = LEFT
    for _ in range(5000):
        deep = Then(deep, LEFT)
    assert len(translate(deep)) == 10_002


def test_subroutines_materials_restocks_and_the_arena():
    place = Then(UP, TURTLE[Op.PLACE_DOWN])
    subroutines = (Repeat(Value(2), place), Then(Repeat(Value(2), tree.Call(0)), Value(7)))
    tower = Sequence((Repeat(Value(1), tree.Print(tree.Call(1))), tree.Select(1), tree.Call(0)))
    restock = tree.Restock(((0, 4), (1, 2)), 7)
    body = Sequence((LEFT, LEFT, restock, LEFT, LEFT, tree.Arena(tower)))
    materials = ("minecraft:stone", "minecraft:dirt")
    program = Program(body, Structure.from_blocks((1, 9, 1), {}), materials, subroutines)
    simulator = Simulator(Site((1, 9, 1)), materials, supply="chest")
    machine = Machine(translate(program), simulator)
    machine.run()
    built = [block.name for _, block in simulator.world.to_structure().blocks()]
    assert built == [materials[0]] * 4 + [materials[1]] * 2
    assert machine.printed == [7]
