"""One kernel and the functions it calls, as a C file that exports a SimKernel."""

from __future__ import annotations

import math
import re

from . import instructions  # noqa: F401  (importing registers the handlers)
from .emitter import Emitter
from .layout import Segment
from .module import Module
from .parser import FunctionParser
from .syntax import UnsupportedError, Variable, align_up


class Kernel:
    def __init__(self, module: Module, name: str) -> None:
        if name not in module.functions:
            raise UnsupportedError(f"{name} is not defined in the module")
        self.module = module
        self.functions = [name]  # grows as calls are met
        self.symbols: dict[Variable, int] = {}
        self.shared = Segment()
        self.blocks: list[list[int]] = []

    def callee(self, name: str) -> str:
        if name not in self.functions:
            self.functions.append(name)
        return f"function{self.functions.index(name)}"

    def symbol(self, variable: Variable) -> int:
        if variable.extern or self.module.variables.get(variable.name) is not variable:
            raise UnsupportedError(f"{variable.name} is not defined at module level")
        return self.symbols.setdefault(variable, len(self.symbols))

    def shared_offset(self, variable: Variable) -> str:
        if variable.extern:
            self.shared.align = max(self.shared.align, variable.align)
            return "DYNAMIC_SHARED"
        return str(self.shared.place(variable))

    @property
    def instruction_count(self) -> int:
        return sum(mix[0] for mix in self.blocks)

    def translate(self) -> str:
        emitters, definitions = [], []
        for name in self.functions:
            emitters.append(Emitter(self, FunctionParser(self.module).parse(name)))
            definitions.append(emitters[-1].definition())
        return "\n".join(
            [
                '#include "ops.h"',
                f"#define DYNAMIC_SHARED {align_up(self.shared.size, self.shared.align)}",
                *(emitter.signature() + ";" for emitter in emitters),
                *definitions,
                self._descriptor(emitters[0]),
            ]
        )

    def _descriptor(self, entry: Emitter) -> str:
        params = Segment(entry.function.params)
        directives = " ".join(entry.function.directives.split())
        bound = re.search(r"\.(?:max|req)ntid([\d, ]+)", directives)
        return f"""/* {directives} */
const SimKernel sim_kernel = {{
  .entry = function0,
  .param_count = {len(params.offsets)}, .params_size = {params.size},
  .params = (const SimParam[]){{{"".join(f"{{{at}, {v.size}}}, " for v, at in params.offsets.items())}}},
  .symbol_count = {len(self.symbols)},
  .symbols = (const char* const[]){{{"".join(f'"{v.name}", ' for v in self.symbols)}}},
  .block_count = {len(self.blocks)},
  .block_mix = (const u32[][SIM_COUNTERS]){{{"".join(f"{{{str(mix)[1:-1]}}}, " for mix in self.blocks)}}},
  .static_shared = {self.shared.size}, .dynamic_shared_offset = DYNAMIC_SHARED,
  .max_threads = {math.prod(map(int, bound[1].split(","))) if bound else 1024},
  .registers = REGISTERS, .frame_bytes = FRAME_BYTES, .spill_bytes = SPILL_BYTES,
}};
"""
