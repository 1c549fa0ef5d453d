import json
import re

import pytest

from turtlegp.language import linear
from turtlegp.language.linear import Condition, Jump, Label
from turtlegp.language.simulator import Simulator
from turtlegp.language.tree import TURTLE, BinaryOp, Op, Register, UnaryOp, Value
from turtlegp.language.vm import Machine, MachineError
from turtlegp.site.site import Site

FACINGS = ("XPos", "ZPos", "XNeg", "ZNeg")


def instruction(text):
    """From the notation of the thesis."""
    kind, *words = re.findall(r"-?\w+", text)
    words = [re.sub(r"(?<=[a-z])(?=[A-Z])", "_", word).upper() for word in words]

    def source():
        return (Value if words[1] == "VALUE" else Register)(int(words[2]))

    match kind:
        case "Turtle":
            verb, side = words
            name = side if verb == "MOVE" else f"{verb}_{side}".removesuffix("_FORWARD")
            return TURTLE[Op[name]]
        case "Label":
            return Label(int(words[0]))
        case "Jump" if words[1] == "NONE":
            return Jump(int(words[0]))
        case "Jump":
            return Jump(int(words[0]), Condition[words[1]], int(words[2]))
        case "Unary":
            return linear.Unary(int(words[0]), UnaryOp[words[1]])
        case "Compare":
            return linear.Compare(int(words[0]), source())
    return linear.Binary(int(words[0]), source(), BinaryOp[words[3]])


def run(code, budget=None, size=(16, 16, 16)):
    simulator = Simulator(Site(size))
    simulator.enter_arena()
    machine = Machine(code, simulator)
    machine.run(budget)
    return machine, simulator


def put(register, value):
    return linear.Binary(register, Value(value), BinaryOp.SET)


def test_it_ends_as_the_authors_vm_does(shared):
    lines = (shared / "vm-vectors.jsonl").read_text(encoding="utf-8").splitlines()
    assert len(lines) == 250
    for vector in map(json.loads, lines):
        machine, simulator = run([instruction(text) for text in vector["program"]])
        registers = {str(number): value for number, value in machine.registers.items() if value}
        blocks = [list(cell) for cell, _ in simulator.world.to_structure().blocks()]
        assert registers == vector["registers"]
        assert blocks == sorted(vector["blocks"])
        assert list(simulator.pose.cell) == vector["position"]
        assert FACINGS[simulator.pose.heading] == vector["facing"]


@pytest.mark.parametrize(
    ("op", "left", "right", "value"),
    [
        ("ADD", 127, 1, -128),
        ("SUBTRACT", -128, 1, 127),
        ("MULTIPLY", 16, 9, -112),
        ("DIVIDE", -7, 2, -3),
        ("DIVIDE", -128, -1, -128),
        ("DIVIDE", 5, 0, 1),
        ("MODULO", -7, 2, -1),
        ("MODULO", 7, -2, 1),
        ("MODULO", 5, 0, 1),
        ("AND", -2, 7, 6),
        ("OR", -128, 1, -127),
    ],
)
def test_binary_operations(op, left, right, value):
    machine, _ = run([put(0, left), linear.Binary(0, Value(right), BinaryOp[op])])
    assert machine.registers[0] == value


@pytest.mark.parametrize(
    ("op", "old", "new", "result"),
    [
        ("NOT", 0, -1, 9),
        ("SHIFT_LEFT", -127, 2, -128),
        ("SHIFT_RIGHT", -3, -2, 1),
        ("ROTATE_LEFT", -128, 1, 9),
        ("ROTATE_RIGHT", 1, -128, 9),
        ("INCREMENT", 127, -128, 9),
        ("DECREMENT", -128, 127, 9),
    ],
)
def test_unary_operations_and_the_lost_bit(op, old, new, result):
    machine, _ = run([put(200, 9), put(0, old), linear.Unary(0, UnaryOp[op])])
    assert (machine.registers[0], machine.registers[200]) == (new, result)


@pytest.mark.parametrize(
    ("condition", "operand", "jumps"),
    [
        ("ZERO", 0, False),
        ("NOT_ZERO", 0, True),
        ("NOT_ZERO", 1, False),
        ("COMPARE", -1, True),
        ("COMPARE", 0, False),
        ("NOT_COMPARE", -1, False),
        ("NOT_COMPARE", 1, True),
    ],
)
def test_jump_conditions(condition, operand, jumps):
    jump = Jump(7, Condition[condition], operand)
    show = linear.Print(Register(0))
    machine, _ = run([put(0, 3), linear.Compare(0, Value(5)), jump, show, Label(7), linear.Pass()])
    assert machine.printed == ([] if jumps else [3])


def test_the_budget_counts_instructions():
    assert run([linear.Pass()] * 5, budget=5)[0].steps == 5
    with pytest.raises(MachineError, match="after 4 instructions"):
        run([linear.Pass()] * 5, budget=4)


def test_a_missing_label_is_an_error():
    with pytest.raises(MachineError, match="label 3"):
        run([Jump(3)])
