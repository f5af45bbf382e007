"""A module's __device__, __constant__ and __managed__ variables, as a C table."""

from __future__ import annotations

import re

from .module import Module, function_address
from .parser import parse_number
from .syntax import UnsupportedError, Variable

# `name`, `generic(name)+8`, or one byte of such an address: `0xFF00(generic(name))`.
POINTER = re.compile(r"(?:(0x[0-9A-F]+)\()?(?:generic\()?([A-Za-z_$][\w$]*)\)?(?:\+(-?\d+))?\)?")


def translate_variables(module: Module) -> str:
    rows = [
        _row(module, variable)
        for variable in module.variables.values()
        if variable.space in ("global", "const") and not variable.extern
    ]
    return '#include "abi.h"\nconst SimVariable sim_variables[] = {\n' + "".join(rows) + "{0}};\n"


def _row(module: Module, variable: Variable) -> str:
    width = int(variable.type[1:]) // 8
    data, relocations = bytearray(), []
    for element in re.findall(r"[^\s,{}]+", variable.initializer):
        pointer = POINTER.fullmatch(element)
        if not pointer:
            value = parse_number(element).value
        else:
            byte = int(pointer[1] or "0xFF", 16).bit_length() // 8 - 1
            value = 0
            if pointer[2] in module.functions:
                value = function_address(pointer[2]) >> 8 * byte
            elif pointer[2] in module.variables:
                if byte == 0:
                    relocations.append(f'{{{len(data)}, "{pointer[2]}", {pointer[3] or 0}}}')
            elif pointer[2] != "__cxa_pure_virtual":
                raise UnsupportedError(f"initializer `{element}` of {variable.name}")
        data += (value % 256**width).to_bytes(width, "little")
    initial = "".join(f"\\{byte:o}" for byte in data)
    return (
        f'{{"{variable.name}", {variable.size}, {len(data)}, "{initial}", '
        f"{int(variable.space == 'const')}, {int(variable.managed)}, {len(relocations)}, "
        f"(const SimRelocation[]){{{', '.join(relocations)}}}}},\n"
    )
