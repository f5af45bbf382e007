"""Branches and calls."""

from ..emitter import Emitter, handles
from ..module import function_address
from ..syntax import Instruction, Label, Name, UnsupportedError, Variable, expect

EXTERNAL = {
    "vprintf": "sim_vprintf",
    "__assertfail": "sim_assertfail",
    "malloc": "sim_malloc",
    "free": "sim_free",
}


@handles("bra")
def branch(e: Emitter, ins: Instruction) -> None:
    ins.take("uni")
    e.emit(f"goto {expect(Label, ins.operands[0]).name};")


@handles("brx")
def branch_indexed(e: Emitter, ins: Instruction) -> None:
    ins.take("idx")
    ins.take("uni")
    index, table = ins.operands
    cases = "".join(f"case {i}: goto {label.name}; " for i, label in enumerate(expect(Label, table).targets))
    e.emit(f"switch ({e.read(index, 'u32')}) {{ {cases}default: sim_trap(t, {ins.site}); }}")


@handles("call")
def call(e: Emitter, ins: Instruction) -> None:
    ins.take("uni")
    operands = list(ins.operands)
    results = expect(list, operands.pop(0)) if isinstance(operands[0], list) else []
    target = operands.pop(0)
    params = results + (operands[0] if operands and isinstance(operands[0], list) else [])
    arguments = ", ".join(["t", *(e.params[expect(Variable, param)] for param in params)])
    module = e.kernel.module
    if not isinstance(target, Name):
        e.emit(f"switch ({e.read(target, 'u64')}) {{")
        for name in module.address_taken():
            if module.functions[name].signature[0].count(".param") == len(params):
                e.emit(f"case {function_address(name):#x}: {e.kernel.callee(name)}({arguments}); break;")
        e.emit(f"default: sim_trap(t, {ins.site}); }}")
    elif target.text in module.functions:
        e.emit(f"{e.kernel.callee(target.text)}({arguments});")
    elif target.text in EXTERNAL:
        e.emit(f"{EXTERNAL[target.text]}({arguments});")
    else:
        raise UnsupportedError(f"external function {target.text}")


@handles("ret", "exit", "trap", "brkpt", "nanosleep")
def leave(e: Emitter, ins: Instruction) -> None:
    ins.take("uni")
    statements = {"ret": "goto done;", "exit": "sim_exit(t);", "nanosleep": "sim_yield(t);"}
    e.emit(statements.get(ins.opcode, f"sim_trap(t, {ins.site});"))


@handles("griddepcontrol")
def grid_dependency(e: Emitter, ins: Instruction) -> None:
    """Kernels never overlap, so the one before has always finished."""
    ins.take("wait", "launch_dependents")
