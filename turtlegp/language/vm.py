"""The register machine that runs linear code (section 3.2 of the thesis)."""

from collections import defaultdict
from collections.abc import Sequence

from turtlegp.language import linear
from turtlegp.language.arithmetic import apply_binary, apply_unary
from turtlegp.language.linear import (
    COMPARE_REGISTER,
    RESULT_REGISTER,
    Condition,
    Instruction,
    Jump,
    Source,
)
from turtlegp.language.simulator import Simulator
from turtlegp.language.tree import Op, Restock, Select, Turtle, Value

# How many more instructions a program may run than it has, unless a budget is given.
SPARE_STEPS = 5_000_000
_CELLS_PER_SHARE, _MOST_SHARES = 125_000, 16
_TURNS = (Op.TURN_LEFT, Op.TURN_RIGHT)


class MachineError(Exception):
    """The code does not run to its end. The message is a sentence."""


class Machine:
    def __init__(self, code: Sequence[Instruction], simulator: Simulator) -> None:
        self.registers: defaultdict[int, int] = defaultdict(int)
        self.printed: list[int] = []
        self.steps = 0  # instructions run, labels included
        self._code = code
        self._simulator = simulator
        self._labels = {
            instruction.label: address
            for address, instruction in enumerate(code)
            if type(instruction) is linear.Label
        }

    def run(self, budget: int | None = None, cells: int = 0) -> None:
        """Raises MachineError after `budget` instructions, and lets StepFailed pass.

        The usual budget grows with the number of `cells` that the program has to work in.
        """
        code, registers, simulator = self._code, self.registers, self._simulator
        spare = SPARE_STEPS * min(_MOST_SHARES, 1 + cells // _CELLS_PER_SHARE)
        budget = len(code) + spare if budget is None else budget
        returns: list[int] = []
        address, end = 0, len(code)
        while address < end:
            if self.steps >= budget:
                raise MachineError(f"The program has not ended after {budget:,} instructions.")
            self.steps += 1
            instruction = code[address]
            address += 1
            # The commonest come first. `match` would take twice as long.
            if type(instruction) is linear.Binary:
                register, source = instruction.register, self._read(instruction.source)
                registers[register] = apply_binary(instruction.op, registers[register], source)
            elif type(instruction) is Turtle:
                result = simulator.perform(instruction.op, instruction)
                if instruction.op not in _TURNS:
                    registers[RESULT_REGISTER] = int(result)
            elif type(instruction) is Jump:
                if self._holds(instruction):
                    address = self._address_of(instruction.label)
            elif type(instruction) is linear.Call:
                returns.append(address)
                address = self._address_of(instruction.label)
            elif type(instruction) is linear.Return:
                address = returns.pop() if returns else end
            elif type(instruction) is not linear.Label:
                self._execute(instruction)

    def _execute(self, instruction: Instruction) -> None:
        registers = self.registers
        match instruction:
            case linear.Unary(register, op):
                new, lost = apply_unary(op, registers[register], registers[RESULT_REGISTER])
                registers[RESULT_REGISTER] = lost
                registers[register] = new
            case linear.Compare(register, source):
                this, other = registers[register], self._read(source)
                registers[COMPARE_REGISTER] = (this > other) - (this < other)
            case linear.Print(source):
                self.printed.append(self._read(source))
            case Select(material):
                self._simulator.select(material)
            case Restock():
                self._simulator.restock(instruction)
            case linear.EnterArena():
                self._simulator.enter_arena()
            case linear.LeaveArena():
                self._simulator.leave_arena()

    def _read(self, source: Source) -> int:
        return source.value if isinstance(source, Value) else self.registers[source.register]

    def _holds(self, jump: Jump) -> bool:
        match jump.condition:
            case Condition.ALWAYS:
                return True
            case Condition.ZERO:
                return self.registers[jump.operand] == 0
            case Condition.NOT_ZERO:
                return self.registers[jump.operand] != 0
            case Condition.COMPARE:
                return self.registers[COMPARE_REGISTER] == jump.operand
            case Condition.NOT_COMPARE:
                return self.registers[COMPARE_REGISTER] != jump.operand

    def _address_of(self, label: int) -> int:
        if label not in self._labels:
            raise MachineError(f"The program jumps to label {label}, which it lacks.")
        return self._labels[label]
