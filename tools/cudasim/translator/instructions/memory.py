"""Loads, stores, atomics and address spaces."""

from ..emitter import Emitter, c_type, handles
from ..syntax import Immediate, Instruction, Operand, expect

SPACES = ("global", "shared", "shared::cta", "local", "const", "param", "param::entry", "param::func")
# Threads take turns on one core, so memory is sequentially consistent whatever is asked for.
ORDERINGS = ("volatile", "relaxed", "acquire", "release", "acq_rel", "sc")
HINTS = ("weak", "cta", "gpu", "gl", "sys", "nc", "ca", "cg", "cs", "lu", "cv", "wb", "wt")
ATOMICS = {
    "add": "old + {0}",
    "and": "old & {0}",
    "or": "old | {0}",
    "xor": "old ^ {0}",
    "min": "old < {0} ? old : {0}",
    "max": "old > {0} ? old : {0}",
    "inc": "old >= {0} ? 0 : old + 1",
    "dec": "old == 0 || old > {0} ? {0} : old - 1",
    "exch": "{0}",
    "cas": "old == {0} ? {1} : old",
}


def _space(ins: Instruction) -> str:
    return ins.take(*SPACES).partition("::")[0]


def _drop_hints(ins: Instruction) -> None:
    ins.modifiers = [
        m
        for m in ins.modifiers
        if (m not in HINTS + ORDERINGS and not m.startswith(("L1", "L2"))) or m == "L2::cache_hint"
    ]


def _pointer(e: Emitter, ins: Instruction, space: str, address: Operand, size: int, write: bool) -> str:
    """A C expression for the checked host location of an access."""
    if place := e.fixed.find(address):
        variable, offset = place
        aligned = variable.space == "param" or offset % size == variable.align % size == 0
        allowed = space in ("", variable.space) and not (write and variable.space == "const")
        if allowed and aligned and 0 <= offset <= variable.size - size:
            e.count(variable.space)
            return f"({e.bytes_of(variable)} + {offset})"
    e.count(space)
    value = e.read(address, "u64")
    if space in ("shared", "local"):
        return f"at_{space}(t, {value}, {size}, {ins.site})"
    check = "at_global" if space in ("global", "const") else "sim_generic"
    return f"{check}(t, {value}, {size}, {int(write)}, {ins.site})"


def _elements(ins: Instruction, operand: Operand) -> list[Operand]:
    ins.take("v2", "v4", "v8")
    return operand if isinstance(operand, list) else [operand]


@handles("ld", "ldu")
def load(e: Emitter, ins: Instruction) -> None:
    if ins.take(*ORDERINGS, "cv"):  # possibly a spin loop: let the writer run
        e.emit("sim_yield(t);")
    _drop_hints(ins)
    target, address = ins.operands
    targets = _elements(ins, target)
    pointer = _pointer(e, ins, _space(ins), address, len(targets) * ins.bits // 8, write=False)
    e.emit(f"{{ const {c_type(ins.type)}* p = (void*){pointer};")
    for i, element in enumerate(targets):
        e.write(element, ins.type, f"p[{i}]")
    e.emit("}")


@handles("st")
def store(e: Emitter, ins: Instruction) -> None:
    _drop_hints(ins)
    address, source = ins.operands
    sources = _elements(ins, source)
    pointer = _pointer(e, ins, _space(ins), address, len(sources) * ins.bits // 8, write=True)
    stores = "".join(f" p[{i}] = {e.read(element, ins.type)};" for i, element in enumerate(sources))
    e.emit(f"{{ {c_type(ins.type)}* p = (void*){pointer};{stores} }}")


@handles("atom", "red")
def atomic(e: Emitter, ins: Instruction) -> None:
    _drop_hints(ins)
    address, *sources = ins.operands[ins.opcode == "atom" :]
    new = ATOMICS[ins.take(*ATOMICS)].format(*(e.read(source, ins.type) for source in sources))
    pointer = _pointer(e, ins, _space(ins), address, ins.bits // 8, write=True)
    e.emit(f"{{ sim_yield(t); {c_type(ins.type)} *p = (void*){pointer}, old = *p; *p = {new};")
    if ins.opcode == "atom":
        e.result(ins, "old")
    e.emit("}")


@handles("cp")
def copy_async(e: Emitter, ins: Instruction) -> None:
    """cp.async completes at once, so its groups have nothing to wait for."""
    _drop_hints(ins)
    if not ins.take("async") or ins.take("commit_group", "wait_group", "wait_all"):
        return
    target, source, size, *used = ins.operands
    length = expect(Immediate, size).value
    used_size = e.read(used[0] if used else size, "u32")
    to = _pointer(e, ins, _space(ins), target, length, write=True)
    origin = _pointer(e, ins, _space(ins), source, length, write=False)
    e.emit(f"{{ void* p = {to}; __builtin_memset(p, 0, {length});")
    e.emit(f"if ({used_size}) __builtin_memcpy(p, {origin}, {used_size}); }}")


@handles("cvta")
def convert_address(e: Emitter, ins: Instruction) -> None:
    (address,) = e.sources(ins)
    sign = "-" if ins.take("to") else "+"
    e.result(ins, f"{address} {sign} (u64)t->shared" if _space(ins) == "shared" else address)


@handles("isspacep")
def test_space(e: Emitter, ins: Instruction) -> None:
    (address,) = e.sources(ins, "u64")
    tests = {space: f"{address} - (u64)t->{space} < t->{space}_size" for space in ("shared", "local")}
    tests["global"] = f"!({tests['shared']} || {tests['local']})"
    e.result(ins, tests[_space(ins)], "pred")


@handles("membar", "fence", "prefetch", "prefetchu")
def no_effect(e: Emitter, ins: Instruction) -> None:
    _space(ins)
    _drop_hints(ins)
