#!python
"""The command `kamscan` of a portable wheel. It hands over to the program, which lies in the package."""

import os
import signal
import sys
from importlib.metadata import distribution

program = str(distribution("kamscan").locate_file("kamscan/bin/kamscan"))
os.environ.setdefault("KAMSCAN_PYTHON", sys.executable)
for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
    signal.signal(ignored_by_python, signal.SIG_DFL)
os.execv(program, ["kamscan", *sys.argv[1:]])
