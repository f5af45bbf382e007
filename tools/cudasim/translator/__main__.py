"""Called by the runtime: `MODULE.ptx LINK [KERNEL [PTXAS-OPTION...]]`.

Makes LINK point to a library holding the kernel or, without one, the module's variables.
"""

import os
import subprocess
import sys
from pathlib import Path

from .compiler import compile_cached, optimisation, resource_flags
from .kernel import Kernel
from .module import Module
from .syntax import UnsupportedError
from .variables import translate_variables


def main(ptx: str, link: str, name: str = "", *ptxas_options: str) -> None:
    module = Module(Path(ptx).read_text(errors="replace"))
    if name:
        kernel = Kernel(module, name)
        source = kernel.translate() + f"/* {' '.join(ptxas_options)} */\n"
        library = compile_cached(
            source,
            optimisation(kernel.instruction_count),
            lambda: resource_flags(module.excerpt(name), name, ptxas_options),
        )
    else:
        library = compile_cached(translate_variables(module), [])
    partial = Path(f"{link}.{os.urandom(8).hex()}")
    partial.symlink_to(os.path.relpath(library, Path(link).parent.resolve()))
    partial.replace(link)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except UnsupportedError as error:
        sys.exit(f"cudasim: unsupported PTX: {error}")
    except (subprocess.CalledProcessError, RuntimeError) as error:
        sys.exit(f"cudasim: {error}")
