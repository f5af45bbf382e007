"""Floating-point arithmetic. Only `fma` and `mad` fuse."""

from ..emitter import Emitter, handles
from ..syntax import Instruction

# `{f}` becomes the suffix of C's single-precision functions.
ROUNDED = {
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "mul": "{0} * {1}",
    "div": "{0} / {1}",
    "rcp": "1 / {0}",
    "fma": "__builtin_fma{f}({0}, {1}, {2})",
    "sqrt": "__builtin_sqrt{f}({0})",
}
OTHER = {
    "abs": "__builtin_fabs{f}({0})",
    "neg": "-{0}",
    "copysign": "__builtin_copysign{f}({1}, {0})",
    "min": "min_{type}({0}, {1})",
    "max": "max_{type}({0}, {1})",
    "rsqrt": "1 / __builtin_sqrt({0})",
    "sin": "__builtin_sin({0})",
    "cos": "__builtin_cos({0})",
    "ex2": "__builtin_exp2({0})",
    "lg2": "__builtin_log2({0})",
    "tanh": "__builtin_tanh({0})",
}
COUNTED_AS = {"sub": "add", "rcp": "div", "rsqrt": "sqrt"}


@handles(*ROUNDED, *OTHER, "mad", floating=True)
def arithmetic(e: Emitter, ins: Instruction) -> None:
    opcode = "fma" if ins.opcode == "mad" else ins.opcode
    mode, flush = ins.take("rn", "rz", "rm", "rp", "approx", "full"), ins.take("ftz")
    # With .ftz, the approximate FP64 instructions are the hardware's 20-bit seeds. Without it,
    # rsqrt.approx.f64 is a refined sequence: it is what rsqrt() compiles to.
    seed = ins.type == "f64" and mode == "approx" and flush
    sources = e.sources(ins)
    if flush:
        sources = [f"flush_{ins.type}({source})" for source in sources]
    if seed:
        sources = [f"upper_word({source})" for source in sources]
    elif ins.type == "f64":
        e.count(COUNTED_AS.get(opcode, opcode))

    if mode in ("rz", "rm", "rp"):
        value = f"{opcode}_{ins.type}(ROUND_{mode}, {', '.join([*sources, '0', '0'][:3])})"
    else:
        template = ROUNDED.get(opcode) or OTHER[opcode]
        value = template.format(*sources, f="f" if ins.type == "f32" else "", type=ins.type)
    if seed:
        value = f"upper_word({value})"
    if flush:
        value = f"flush_{ins.type}({value})"
    e.result(ins, f"saturate_{ins.type}({value})" if ins.take("sat") else value)


@handles("testp", floating=True)
def classify(e: Emitter, ins: Instruction) -> None:
    tests = {
        "finite": "__builtin_isfinite({0})",
        "infinite": "__builtin_isinf({0})",
        "number": "{0} == {0}",
        "notanumber": "{0} != {0}",
        "normal": "__builtin_isnormal({0}) || {0} == 0",
        "subnormal": "__builtin_isfinite({0}) && !__builtin_isnormal({0}) && {0} != 0",
    }
    e.result(ins, tests[ins.take(*tests)].format(*e.sources(ins)), "pred")
