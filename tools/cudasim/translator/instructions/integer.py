"""Integer arithmetic."""

from ..emitter import Emitter, handles
from ..syntax import Instruction


def _add(e: Emitter, ins: Instruction, a: str, sign: str, b: str, type_: str) -> None:
    """Writes a + b or a - b, with the carry in and out that the instruction asks for.

    Subtraction adds the complement, so its carry means "no borrow". nvcc's 128-bit division
    depends on that: it follows subc.cc with addc.
    """
    carry_in, carry_out = ins.opcode.endswith("c"), ins.take("cc")
    if carry_in or carry_out:
        word, complement, first = f"(u{ins.bits})", "~" * (sign == "-"), int(sign == "-")
        carry = "carry" if carry_in else first
        e.emit(f"{{ const u128 sum = (u128){word}({a}) + {complement}{word}({b}) + {carry};")
        e.result(ins, "sum")
        e.emit(f"carry = sum >> {ins.bits}; }}" if carry_out else "}")
    elif type_ == "s32" and ins.take("sat"):
        e.result(ins, f"clamp((s64)({a}) {sign} {b}, -0x80000000l, 0x7fffffff)")
    else:
        e.result(ins, f"({a}) {sign} {b}", type_)


@handles("add", "sub", "addc", "subc")
def add(e: Emitter, ins: Instruction) -> None:
    a, b = e.sources(ins)
    _add(e, ins, a, "+" if ins.opcode.startswith("add") else "-", b, ins.type)


@handles("mul", "mad", "madc", "mul24", "mad24")
def multiply(e: Emitter, ins: Instruction) -> None:
    a, b = (e.read(operand, ins.type) for operand in ins.operands[1:3])
    double, shift = f"{ins.type[0]}{2 * ins.bits}", ins.bits
    if ins.opcode.endswith("24"):
        a, b, shift = f"({a} << 8 >> 8)", f"({b} << 8 >> 8)", 16
    product, type_ = {
        "lo": (f"{a} * {b}", ins.type),
        "hi": (f"({double}){a} * {b} >> {shift}", ins.type),
        "wide": (f"({double}){a} * {b}", double),
    }[ins.take("lo", "hi", "wide")]
    if ins.opcode.startswith("mul"):
        e.result(ins, product, type_)
    else:
        _add(e, ins, product, "+", e.read(ins.operands[3], type_), type_)


@handles("div", "rem")
def divide(e: Emitter, ins: Instruction) -> None:
    """A GPU does not trap on a zero divisor or on overflow, so neither may the host."""
    a, b = e.sources(ins)
    value, by_minus_one = (f"{a} / {b}", f"-{a}") if ins.opcode == "div" else (f"{a} % {b}", "0")
    if ins.signed:
        value = f"{b} == -1 ? {by_minus_one} : {value}"
    e.result(ins, f"{b} == 0 ? -1 : {value}")


@handles("abs", "neg", "min", "max", "sad")
def simple(e: Emitter, ins: Instruction) -> None:
    template = {
        "abs": "{0} < 0 ? -{0} : {0}",
        "neg": "-{0}",
        "min": "{0} < {1} ? {0} : {1}",
        "max": "{0} > {1} ? {0} : {1}",
        "sad": "{2} + ({0} < {1} ? {1} - {0} : {0} - {1})",
    }[ins.opcode]
    e.result(ins, template.format(*e.sources(ins)))
