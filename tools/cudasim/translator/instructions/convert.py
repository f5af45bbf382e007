"""Moves and conversions."""

from ..emitter import Emitter, handles
from ..syntax import BITS, Instruction

TO_WHOLE = {"rni": "rint", "rzi": "trunc", "rmi": "floor", "rpi": "ceil"}


@handles("mov")
def move(e: Emitter, ins: Instruction) -> None:
    target, source = ins.operands
    if isinstance(source, list):
        bits = ins.bits // len(source)
        e.result(
            ins, " | ".join(f"(u64){e.read(part, f'u{bits}')} << {i * bits}" for i, part in enumerate(source))
        )
    elif isinstance(target, list):
        bits = ins.bits // len(target)
        for i, part in enumerate(target):
            e.write(part, f"u{bits}", f"{e.read(source, f'u{ins.bits}')} >> {i * bits}")
    else:
        e.result(ins, e.read(source, ins.type))


@handles("cvt")
def convert(e: Emitter, ins: Instruction) -> None:
    target, source = ins.types
    (value,) = e.sources(ins, source)
    flush, saturate = ins.take("ftz"), ins.take("sat")
    if flush and source == "f32":
        value = f"flush_f32({value})"
    if whole := ins.take(*TO_WHOLE):
        value = f"__builtin_{TO_WHOLE[whole]}({value})"

    bits, signed = BITS[target], target[0] == "s"
    if target[0] == "f":
        mode = ins.take("rn", "rz", "rm", "rp")
        if mode not in ("", "rn"):
            value = f"{target}_from_{source[0]}64(ROUND_{mode}, {value}, 0, 0)"
        if flush and target == "f32":
            value = f"flush_f32({value})"
        if saturate:
            value = f"saturate_{target}({value})"
    elif source[0] == "f":
        if_nan = f"1ul << {bits - 1}" if source == "f64" or bits == 64 else "0"
        value = f"to_{'signed' if signed else 'unsigned'}({value}, {bits}, {if_nan})"
    elif saturate:
        high = f"(s128)low_bits({bits - signed})"
        value = f"clamp({value}, {f'-{high} - 1' if signed else 0}, {high})"
    e.result(ins, value, target)
