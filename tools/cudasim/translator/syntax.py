"""The parsed form of PTX."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeVar

BITS = {f"{kind}{bits}": bits for kind in "bus" for bits in (8, 16, 32, 64)}
BITS.update(f32=32, f64=64, pred=1)


class UnsupportedError(Exception):
    """PTX that cannot be translated faithfully."""


@dataclass(eq=False)
class Register:
    name: str  # unique within its function and valid in C
    type: str


@dataclass(eq=False)
class Variable:
    name: str
    space: str
    type: str
    size: int
    align: int
    extern: bool = False
    managed: bool = False
    initializer: str = ""


@dataclass(eq=False)
class Label:
    name: str
    targets: list[Label] = field(default_factory=list)  # of a .branchtargets table


@dataclass
class Immediate:
    value: int  # the bit pattern, for floating-point literals
    float_bits: int = 0


@dataclass
class Name:
    """A special register, a function, or the sink `_`."""

    text: str


@dataclass
class Address:
    """`[base+offset]`, or `base+offset` as a value."""

    base: Operand
    offset: int


@dataclass
class Negated:
    operand: Operand


# A list stands for `{a, b}`, `(a, b)` or `a|b`.
Operand = Register | Variable | Label | Immediate | Name | Address | Negated | list["Operand"]

Kind = TypeVar("Kind")


def expect(kind: type[Kind], found: object) -> Kind:
    """`found`, in a place where PTX allows only this kind of thing."""
    if not isinstance(found, kind):
        raise UnsupportedError(f"{found} in place of a {kind.__name__.lower()}")
    return found


@dataclass
class Instruction:
    mnemonic: str
    opcode: str
    types: list[str]
    modifiers: list[str]  # handlers take those they implement; any left over is an error
    operands: list[Operand]
    guard: Operand | None
    location: str

    @property
    def type(self) -> str:
        return self.types[-1]

    @property
    def bits(self) -> int:
        return BITS[self.type]

    @property
    def signed(self) -> bool:
        return self.type[0] == "s"

    @property
    def site(self) -> str:
        """A C string that names this instruction in reports."""
        return f'"{self.mnemonic}{self.location}"'

    def take(self, *choices: str) -> str:
        """Removes and returns the first modifier that is among `choices`, or ''."""
        for modifier in self.modifiers:
            if modifier in choices:
                self.modifiers.remove(modifier)
                return modifier
        return ""


@dataclass
class Function:
    name: str
    is_kernel: bool
    results: list[Variable]
    params: list[Variable]
    directives: str  # .maxntid and the like
    body: list[Instruction | Label]
    variables: list[Variable]
    registers: list[Register]


def align_up(offset: int, align: int) -> int:
    return -(-offset // align) * align
