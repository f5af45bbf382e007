"""Comparison and selection."""

from ..emitter import Emitter, handles
from ..syntax import Instruction

RELATIONS = {
    "eq": "{0} == {1}",
    "ne": "{0} != {1}",
    "lt": "{0} < {1}",
    "le": "{0} <= {1}",
    "gt": "{0} > {1}",
    "ge": "{0} >= {1}",
    "lo": "{0} < {1}",
    "ls": "{0} <= {1}",
    "hi": "{0} > {1}",
    "hs": "{0} >= {1}",
    "equ": "!__builtin_islessgreater({0}, {1})",
    "neu": "{0} != {1}",
    "ltu": "!({0} >= {1})",
    "leu": "!({0} > {1})",
    "gtu": "!({0} <= {1})",
    "geu": "!({0} < {1})",
    "num": "!__builtin_isunordered({0}, {1})",
    "nan": "__builtin_isunordered({0}, {1})",
}
COMBINERS = {"and": "&", "or": "|", "xor": "^"}


@handles("setp", "set")
def compare(e: Emitter, ins: Instruction) -> None:
    sources = [e.read(operand, ins.type) for operand in ins.operands[1:3]]
    if ins.take("ftz"):
        sources = [f"flush_{ins.type}({source})" for source in sources]
    relation = ins.take(*RELATIONS)
    test = RELATIONS[relation].format(*sources)
    if relation == "ne" and ins.type[0] == "f":  # false for a NaN, unlike C's !=
        test = f"__builtin_islessgreater({', '.join(sources)})"
    combiner = ins.take(*COMBINERS)
    tail = f" {COMBINERS[combiner]} {e.read(ins.operands[3], 'pred')}" if combiner else ""
    target = ins.operands[0]
    if ins.opcode == "set":
        type_, _ = ins.types
        e.result(ins, f"(({test}){tail}) ? {1 if type_[0] == 'f' else -1} : 0", type_)
    elif isinstance(target, list):
        e.emit(f"{{ const pred yes = ({test}){tail}, no = !({test}){tail};")
        e.write(target[0], "pred", "yes")
        e.write(target[1], "pred", "no")
        e.emit("}")
    else:
        e.result(ins, f"({test}){tail}", "pred")


@handles("selp")
def select(e: Emitter, ins: Instruction) -> None:
    e.result(ins, "{2} ? {0} : {1}".format(*e.sources(ins, ins.type, ins.type, "pred")))


@handles("slct")
def select_by_sign(e: Emitter, ins: Instruction) -> None:
    type_, tested = ins.types
    e.result(ins, "{2} >= 0 ? {0} : {1}".format(*e.sources(ins, type_, type_, tested)), type_)
