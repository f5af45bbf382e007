"""Stands in for `kamscan` while the manual is checked: the same command, at a smaller size.

It notes a failure in the file FAILURES, since a pipe or a loop may hide it from the shell.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

MOST_VALUES = 4
LIMITS = {
    "crossings": 200,
    "curve": 4,
    "curve-crossings": 200,
    "samples": 200,
    "manifold-length": 0.05,
    "max-period": 3,
    "threads": 2,
    "seconds": 0.1,
    "max-crossings": 8000,
}
LONG_BY_DEFAULT = {
    "scan": ["crossings"],
    "bench": ["seconds"],
    "periodic": ["manifold-length"],
    "resonance": ["max-crossings"],
}


def fewer(values):
    found = re.fullmatch(r"(.*:)(\d+)", values)
    return f"{found[1]}{min(int(found[2]), MOST_VALUES)}" if found else values


def overrides(job):
    """The sizes that a job file sets, as arguments."""
    for name, value in re.findall(r'^([\w-]+) *= *"?([^"\s#]+)', job, re.MULTILINE):
        if fewer(value) != value and name != "max-time":
            yield name, [f"{name}={value}"]
        elif name in LIMITS:
            yield f"--{name}", [f"--{name}", value]


def reduced(words):
    words = list(words)
    if words[0] == "run" and words[1].endswith(".toml"):
        given = {word.partition("=")[0] for word in words}
        words += [
            word for name, more in overrides(Path(words[1]).read_text()) if name not in given for word in more
        ]
    for option in LONG_BY_DEFAULT.get(words[0], ()):
        if not any(word.startswith(f"--{option}") for word in words):
            words += [f"--{option}", str(LIMITS[option])]
    job = Path(words[1]).read_text() if words[0] == "run" and words[1].endswith(".toml") else ""
    if (words[0] == "resonance" or 'command = "resonance"' in job) and "--method" not in words:
        words += ["--method", "pendulum"]
    if words[0] in ("periodic", "resonance") and "--tolerance" not in words:
        words += ["--tolerance", "1e-8"]
    if words[0] == "compile" and Path(words[1]).is_file():  # a metric has a dozen kernels, and this has one
        words[1:2] = ["examples/pendulum.toml"] + ([] if "--device" in words else ["--device", "cpu"])
    for i, word in enumerate(words[1:], 1):
        option = words[i - 1].removeprefix("--")
        if option in LIMITS and float(word) > LIMITS[option]:
            words[i] = str(LIMITS[option])
        elif option == "device" and word.startswith("cuda"):
            words[i] = "cpu"
        elif words[0] == "average" and word.startswith("T="):
            words[i] = "T=0.02"
        elif "=" in word and not word.startswith("-") and option != "zoom":
            words[i] = fewer(word)
    return words


def run(words):
    """The explorer is tried as far as its window, for which there is no display."""
    if words[1] != "explore":
        return subprocess.run(words, check=False).returncode
    headless = os.environ | {"MPLBACKEND": "agg", "DISPLAY": "", "WAYLAND_DISPLAY": ""}
    done = subprocess.run(words, check=False, env=headless, stderr=subprocess.PIPE, text=True)
    print(done.stderr, file=sys.stderr)
    return 0 if "there is no display" in done.stderr else done.returncode


if __name__ == "__main__":
    arguments = sys.argv[1:] if os.environ.get("FULL_SIZE") else reduced(sys.argv[1:])
    status = run([os.environ["KAMSCAN_PROGRAM"], *arguments])
    if status != 0 and not (status == 75 and "--max-time" in arguments):
        with Path(os.environ["FAILURES"]).open("a") as failures:
            print(f"status {status} from kamscan", *arguments, file=failures)
    sys.exit(status)
