#!python
"""The command `kamscan` of a portable wheel. It hands over to the program, which lies in the package."""

import os
import signal
import sys

os.environ.setdefault("KAMSCAN_PYTHON", sys.executable)
for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
    signal.signal(ignored_by_python, signal.SIG_DFL)
# To import the package or its metadata would take longer than a small scan.
for folder in sys.path:
    if os.access(program := f"{folder}/kamscan/bin/kamscan", os.X_OK):
        os.execv(program, ["kamscan", *sys.argv[1:]])
sys.exit("kamscan: the package has lost its program; install it again")
