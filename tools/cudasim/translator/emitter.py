"""Writes one PTX function as C. The instruction handlers in `instructions/` register here."""

from __future__ import annotations

import math
import struct
from collections.abc import Callable
from typing import TYPE_CHECKING

from .layout import FixedAddresses, Segment, frame_of
from .module import function_address
from .syntax import (
    BITS,
    Address,
    Function,
    Immediate,
    Instruction,
    Label,
    Name,
    Negated,
    Operand,
    Register,
    UnsupportedError,
    Variable,
)

if TYPE_CHECKING:
    from .kernel import Kernel

COUNTERS = ("total", "add", "mul", "fma", "div", "sqrt", "local", "shared", "global")
ENDS_BLOCK = ("bra", "brx", "ret", "exit")
SPECIAL_REGISTERS = {
    **{
        f"%{name}.{axis}": f"t->{name}[{index}]"
        for name in ("tid", "ntid", "ctaid", "nctaid")
        for index, axis in enumerate("xyz")
    },
    **{f"%{name}": f"t->{name}" for name in ("laneid", "warpid", "smid", "nsmid", "dynamic_smem_size")},
    **dict.fromkeys(("%clock", "%clock64", "%globaltimer"), "sim_clock(t)"),
    "%lanemask_eq": "(1u << t->laneid)",
    "%lanemask_lt": "~(~0u << t->laneid)",
    "%lanemask_le": "~(~1u << t->laneid)",
    "%lanemask_ge": "(~0u << t->laneid)",
    "%lanemask_gt": "(~1u << t->laneid)",
    "%envreg1": "(t->grid_workspace >> 32)",
    "%envreg2": "t->grid_workspace",
    "WARP_SZ": "32",
}
RESERVED_SHARED = Variable("", "shared", "b8", size=1024, align=16)  # cooperative groups' scratch

Handler = Callable[["Emitter", Instruction], None]
HANDLERS: dict[tuple[str, bool], Handler] = {}


def handles(*opcodes: str, floating: bool = False) -> Callable[[Handler], Handler]:
    """Registers a handler; one marked `floating` takes precedence for .f32 and .f64."""

    def register(handler: Handler) -> Handler:
        HANDLERS.update(((opcode, floating), handler) for opcode in opcodes)
        return handler

    return register


def c_type(type_: str) -> str:
    return "u" + type_[1:] if type_[0] == "b" else type_


def literal(number: Immediate, type_: str) -> str:
    if type_[0] != "f":
        return f"({c_type(type_)}){number.value % 2**64:#x}ul"
    value = float(number.value)
    if number.float_bits:
        raw = number.value.to_bytes(number.float_bits // 8, "little")
        value = struct.unpack("<d" if number.float_bits == 64 else "<f", raw)[0]
    return f"({type_})" + (
        value.hex() if math.isfinite(value) else f"as_f{number.float_bits}({number.value:#x})"
    )


class Emitter:
    def __init__(self, kernel: Kernel, function: Function) -> None:
        self.kernel = kernel
        self.function = function
        self.frame = frame_of(function)
        self.fixed = FixedAddresses(function)
        self.lines: list[str] = []
        self.mix: list[int] | None = None  # instruction counts of the open basic block
        self.block_start = 0
        self.arguments = [] if function.is_kernel else function.results + function.params
        self.outgoing = [variable for variable in function.variables if variable.space == "param"]
        self.params = {v: f"p{i}" for i, v in enumerate(self.arguments + self.outgoing)}
        if function.is_kernel:
            self.params.update((v, f"(params + {at})") for v, at in Segment(function.params).offsets.items())

    # ---- For handlers ----

    def emit(self, statement: str) -> None:
        self.lines.append(statement)

    def count(self, counter: str) -> None:
        if self.mix and counter in COUNTERS:
            self.mix[COUNTERS.index(counter)] += 1

    def read(self, operand: Operand, type_: str) -> str:
        """A C expression for the operand's bits, seen as `type_`."""
        wanted = c_type(type_)
        if isinstance(operand, Register):
            held = _storage(operand)
            if held == wanted:
                return operand.name
            value = f"bits_{held}({operand.name})" if held[0] == "f" else operand.name
            return f"as_{wanted}({value})" if wanted[0] == "f" else f"({wanted}){value}"
        if isinstance(operand, Immediate):
            return literal(operand, type_)
        if isinstance(operand, Negated):
            return "!" + self.read(operand.operand, type_)
        if isinstance(operand, Address):
            return f"({wanted})({self.read(operand.base, 'u64')} + {operand.offset}l)"
        if isinstance(operand, Variable):
            return f"({wanted}){self._address(operand)}"
        if isinstance(operand, Name) and operand.text in SPECIAL_REGISTERS:
            return f"({wanted}){SPECIAL_REGISTERS[operand.text]}"
        if operand == Name("%reserved_smem_offset_1"):
            return self.read(RESERVED_SHARED, type_)
        if isinstance(operand, Name) and operand.text in self.kernel.module.functions:
            return f"{function_address(operand.text):#x}ul"
        raise UnsupportedError(f"operand {getattr(operand, 'text', operand)}")

    def sources(self, ins: Instruction, *types: str) -> list[str]:
        """Every operand after the first, read as `types` or else as the instruction's type."""
        operands = ins.operands[1:]
        return [self.read(o, t) for o, t in zip(operands, types or [ins.type] * len(operands), strict=True)]

    def write(self, target: Operand, type_: str, value: str) -> None:
        """Converts `value` to `type_` and stores its bits, extended if the register is wider."""
        if target == Name("_"):
            return
        if not isinstance(target, Register):
            raise UnsupportedError(f"destination {target}")
        given, held = c_type(type_), _storage(target)
        value = f"({given})({value})"
        if given != held:
            value = f"bits_{given}({value})" if given[0] == "f" else value
            value = f"as_{held}({value})" if held[0] == "f" else value
        self.emit(f"{target.name} = {value};")

    def result(self, ins: Instruction, value: str, type_: str = "") -> None:
        self.write(ins.operands[0], type_ or ins.type, value)

    def bytes_of(self, variable: Variable) -> str:
        """A host pointer to the variable's bytes."""
        if variable in self.frame.offsets:
            return f"(frame + {self.frame.offsets[variable]})"
        if variable.space == "param":
            return self.params[variable]
        if variable.space == "shared":
            return f"(t->shared + {self.kernel.shared_offset(variable)})"
        return f"symbols[{self.kernel.symbol(variable)}].host"

    def _address(self, variable: Variable) -> str:
        """Shared addresses are offsets; those of all other spaces are also generic addresses."""
        if variable.space == "shared":
            return self.kernel.shared_offset(variable)
        if variable.space in ("global", "const"):
            return f"symbols[{self.kernel.symbol(variable)}].address"
        return f"(u64){self.bytes_of(variable)}"

    # ---- The function as a whole ----

    def signature(self) -> str:
        arguments = "".join(f", u8* {self.params[variable]}" for variable in self.arguments)
        return f"static void {self.kernel.callee(self.function.name)}(SimThread* t{arguments})"

    def definition(self) -> str:
        self._prologue()
        for item in self.function.body:
            if isinstance(item, Label):
                self._close_block()
                self.emit(f"{item.name}:;")
            else:
                self._instruction(item)
        self._close_block()
        self.emit("done: t->local_size = caller_local_size;")
        return "\n".join([self.signature() + " {", *self.lines, "}"])

    def _prologue(self) -> None:
        self.emit("u64* const hits = t->hits; const SimSymbol* const symbols = t->symbols;")
        self.emit("u8* const params = t->params; const u64 caller_local_size = t->local_size; u32 carry = 0;")
        if self.frame.size or self.outgoing:
            self.emit(f"u8* const frame = sim_enter(t, {self.frame.size}, {self.frame.align});")
        for variable in self.arguments:
            if variable in self.frame.offsets:
                self.emit(
                    f"__builtin_memcpy({self.bytes_of(variable)}, {self.params[variable]}, {variable.size});"
                )
        for variable in self.outgoing:
            self.emit(f"_Alignas(16) u8 {self.params[variable]}[{variable.size}];")
        self.lines += (f"{_storage(r)} {r.name} = 0;" for r in self.function.registers if r.type in BITS)

    def _instruction(self, ins: Instruction) -> None:
        if self.mix is None:
            self.mix, self.block_start = [0] * len(COUNTERS), len(self.lines)
            self.emit("")
        self.count("total")
        floating = bool(ins.types) and ins.type[0] == "f"
        handler = HANDLERS.get((ins.opcode, floating)) or HANDLERS.get((ins.opcode, False))
        try:
            if not handler:
                raise UnsupportedError("unknown opcode")
            if ins.guard:
                self.emit(f"if ({self.read(ins.guard, 'pred')}) {{")
            handler(self, ins)
            if ins.modifiers:
                raise UnsupportedError(f"modifier .{ins.modifiers[0]}")
        except (UnsupportedError, LookupError, ValueError, TypeError) as error:
            reason = error if isinstance(error, UnsupportedError) else "this form"
            raise UnsupportedError(f"instruction `{ins.mnemonic}`{ins.location} ({reason})") from error
        if ins.guard:
            self.emit("}")
        if ins.opcode in ENDS_BLOCK:
            self._close_block()

    def _close_block(self) -> None:
        if self.mix:
            self.lines[self.block_start] = f"t->executed += {self.mix[0]}; ++hits[{len(self.kernel.blocks)}];"
            self.kernel.blocks.append(self.mix)
        self.mix = None


def _storage(register: Register) -> str:
    if register.type not in BITS:
        raise UnsupportedError(f"register type .{register.type}")
    return register.type if register.type[0] in "fp" else "u" + register.type[1:]
