"""Barriers and warp collectives."""

from ..emitter import Emitter, handles
from ..syntax import Instruction, UnsupportedError


def _collect(e: Emitter, ins: Instruction, call: str, type_: str, value: str, flag: str = "") -> None:
    """Writes `value`, and `flag` to the p of a `d|p` destination. Both may use the halves of
    the call's result, `low` and `high`."""
    target = ins.operands[0]
    e.emit(f"{{ const u64 both = {call}; const u32 low = both, high = both >> 32;")
    if isinstance(target, list):
        target, predicate = target
        e.write(predicate, "pred", flag)
    e.write(target, type_, value)
    e.emit("}")


def _require_sync(ins: Instruction) -> None:
    if not ins.take("sync"):
        raise UnsupportedError("no .sync")


@handles("bar", "barrier")
def barrier(e: Emitter, ins: Instruction) -> None:
    ins.take("cta")
    ins.take("aligned")
    if ins.take("warp"):
        _require_sync(ins)
        e.emit(f"sim_warp(t, SIM_SYNC, {e.read(ins.operands[0], 'u32')}, 0, 0, {ins.site});")
        return
    kind = ins.take("sync", "arrive", "red")
    operands = ins.operands[1:-1] if kind == "red" else ins.operands
    number, count = ([e.read(operand, "u32") for operand in operands] + ["0"])[:2]
    vote = e.read(ins.operands[-1], "pred") if kind == "red" else "0"
    call = f"sim_barrier(t, {number}, {count}, {int(kind != 'arrive')}, {vote}, {ins.site})"
    if kind == "red":
        values = {"popc": "low", "and": "low == high", "or": "low != 0"}
        _collect(e, ins, call, ins.type, values[ins.take(*values)])
    else:
        e.emit(call + ";")


@handles("shfl")
def shuffle(e: Emitter, ins: Instruction) -> None:
    _require_sync(ins)
    mode = ins.take("up", "down", "bfly", "idx")
    _collect(
        e, ins, f"shuffle(t, SHUFFLE_{mode}, {', '.join(e.sources(ins))}, {ins.site})", "b32", "low", "high"
    )


@handles("vote")
def vote(e: Emitter, ins: Instruction) -> None:
    _require_sync(ins)
    values = {"ballot": "low", "any": "low != 0", "all": "low == high", "uni": "low == 0 || low == high"}
    predicate, mask = e.sources(ins, "pred", "u32")
    call = f"sim_warp(t, SIM_BALLOT, {mask}, {predicate}, 0, {ins.site})"
    _collect(e, ins, call, ins.type, values[ins.take(*values)])


@handles("match")
def match(e: Emitter, ins: Instruction) -> None:
    _require_sync(ins)
    values = {"any": "low", "all": "low == high ? high : 0"}
    value, mask = e.sources(ins, ins.type, "u32")
    call = f"sim_warp(t, SIM_MATCH, {mask}, {value}, 0, {ins.site})"
    _collect(e, ins, call, "b32", values[ins.take(*values)], "low == high")


@handles("redux")
def reduce(e: Emitter, ins: Instruction) -> None:
    _require_sync(ins)
    if ins.type[0] == "f":
        raise UnsupportedError("floating-point form")
    operation = ins.take("add", "min", "max", "and", "or", "xor").upper()
    value, mask = e.sources(ins, ins.type, "u32")
    _collect(e, ins, f"sim_warp(t, SIM_REDUX_{operation}, {mask}, {value}, 0, {ins.site})", ins.type, "low")


@handles("activemask")
def active_mask(e: Emitter, ins: Instruction) -> None:
    e.result(ins, "sim_activemask(t, __LINE__)")
