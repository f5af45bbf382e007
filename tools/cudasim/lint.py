"""Checks the runtime with the compiler's warnings as errors, and with the clang-tidy beside this Python."""

import subprocess
import sys
import tempfile
from pathlib import Path

from build import SOURCE, compiler_flags, find_settings, write_unit

EXEMPT = (
    "-performance-no-int-to-ptr",  # a simulated address is an integer
    "-readability-inconsistent-declaration-parameter-name",  # the declarations are NVIDIA's
)


def main() -> int:
    settings = find_settings()
    with tempfile.TemporaryDirectory() as folder:
        unit, flags = str(write_unit(Path(folder))), compiler_flags(Path(folder), settings)
        compiler = [settings["cxx"], *flags, "-Werror", "-fsyntax-only", unit]
        tidy = [str(Path(sys.executable).with_name("clang-tidy")), "--quiet", "--header-filter=/cudasim/"]
        tidy += [f"--config-file={SOURCE.parents[1]}/.clang-tidy", f"--checks={','.join(EXEMPT)}"]
        commands = (compiler, [*tidy, unit, "--", *flags, "-w"])
        statuses = [subprocess.run(command, check=False).returncode for command in commands]
    return int(any(statuses))


if __name__ == "__main__":
    sys.exit(main())
