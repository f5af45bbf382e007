"""Decides where variables live, and finds the registers that hold a fixed place in one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from .syntax import Address, Function, Immediate, Instruction, Operand, Register, Variable, align_up


class Segment:
    """Variables packed one after another."""

    def __init__(self, variables: Iterable[Variable] = ()) -> None:
        self.offsets: dict[Variable, int] = {}
        self.size = 0
        self.align = 16
        for variable in variables:
            self.place(variable)

    def place(self, variable: Variable) -> int:
        if variable not in self.offsets:
            self.offsets[variable] = align_up(self.size, variable.align)
            self.size = self.offsets[variable] + variable.size
            self.align = max(self.align, variable.align)
        return self.offsets[variable]


def instructions(function: Function) -> Iterator[Instruction]:
    return (item for item in function.body if isinstance(item, Instruction))


def frame_of(function: Function) -> Segment:
    """Local arrays, and copies of those parameters of a .func whose address is taken."""
    frame = Segment(variable for variable in function.variables if variable.space == "local")
    if not function.is_kernel:
        for ins in instructions(function):
            if ins.opcode == "mov" and ins.operands[1] in function.params:
                frame.place(ins.operands[1])
    return frame


class FixedAddresses:
    """Registers assigned once, to variable + constant. Accesses through them are checked here,
    during translation, and cost nothing at run time."""

    def __init__(self, function: Function) -> None:
        self.known: dict[Register, tuple[Variable, int]] = {}
        writes: Counter[Register] = Counter()
        for ins in instructions(function):
            for first in ins.operands[:1]:
                writes.update(
                    r for r in (first if isinstance(first, list) else [first]) if isinstance(r, Register)
                )
        for ins in instructions(function):
            if ins.opcode not in ("mov", "cvta", "add") or ins.guard or "shared" in ins.mnemonic:
                continue
            target, source, *rest = ins.operands
            place = self.find(source)
            steps = [step.value for step in rest if isinstance(step, Immediate)]
            if place and isinstance(target, Register) and writes[target] == 1 and len(steps) == len(rest):
                self.known[target] = (place[0], place[1] + sum(steps))

    def find(self, operand: Operand) -> tuple[Variable, int] | None:
        if isinstance(operand, Variable):
            return operand, 0
        if isinstance(operand, Address):
            place = self.find(operand.base)
            return place and (place[0], place[1] + operand.offset)
        return self.known.get(operand) if isinstance(operand, Register) else None
