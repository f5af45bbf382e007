"""Writes the files that follow from the program's catalogue. `./dev docs` runs it, and a test compares."""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import kamscan
from kamscan import _core
from kamscan._catalogue import COMMANDS, options_of

ROOT = Path(__file__).resolve().parents[1]

OPTION_TYPES = {"flag": "bool", "integer": "float", "real": "float", "text": "Values"}
OTHER_TYPES = {"starts": "Any", "output": "File", "formula": "str", "quantities": "Mapping[str, Values]"}

MSM = {"a": 0.999, "b": 2.1, "E": 0.97, "Lz": 3}
KERR = {"a": 0.9, "p": 10, "e": 0.5, "x": 0.7}
TOY = ROOT / "examples/averaging_toy.toml"

# Columns are known only to a job. Each command has a least one here, then what adds tables or columns to it.
SAMPLES: dict[str, tuple[str | Path, dict[str, Any], list[dict[str, Any]]]] = {
    "scan": (
        "msm",
        MSM | {"rho": 9, "crossings": 5},
        [{"deviation_vectors": 2}, {"sections": True}, {"frequencies": True}, {"arithmetic": "single"}],
    ),
    "inspiral": (
        "kerr",
        KERR | {"mass_ratio": 1e-5, "crossings": 5, "curve_crossings": 10, "probe_crossings": 10},
        [{"rotation_number": "1/3"}, {"sections": True}, {"curve": 2}],
    ),
    "waveform": ("kerr", KERR | {"mass_ratio": 1e-5, "max_t": 10, "samples": 4}, []),
    "check": ("kerr", {"a": 0.9}, []),
    "melnikov": ("tidal", {"E": 0.96, "Lz": 3}, []),
    "potential": ("kerr", {"a": 0.9, "E": 0.95, "Lz": 3}, []),
    "orbit": ("kerr", KERR | {"samples": 2, "max_tau": 1}, []),
    "periodic": (
        "msm",
        MSM | {"rho": 15, "manifold_length": 1e-3, "manifold_spacing": 0.1},
        [{"manifolds": True}],
    ),
    "resonance": ("msm", MSM | {"rotation_number": "6/7", "method": "pendulum"}, []),
    "average": (TOY, {"eps": 1e-2, "T": 0.1, "j1": 4.2, "j2": 1}, [{"compare": True}, {"samples": 2}]),
}

INTRODUCTION = """\
# Reference

<!-- Written from the program by tools/generate.py. After a change, run ./dev docs. -->

    kamscan COMMAND MODEL NAME=VALUES... [options]

[usage.md](usage.md) explains this form. The commands that work on files are [further down](#other-commands).
In [Python](python.md), `--max-tau` is `max_tau`. The columns are those of the model that is named. Others
have their own coordinates and derived quantities, which `kamscan info` describes for any result.
"""


def stub() -> str:
    lines = [
        "# Written from the program by tools/generate.py. After a change, run ./dev docs.",
        "from collections.abc import Mapping",
        "from typing import Any",
        "",
        "from ._job import File, Values",
        "from ._result import Result",
        "",
        "__all__: list[str] = [",
        *(f'    "{name}",' for name in sorted(COMMANDS)),
        "]",
        "",
    ]
    for name in COMMANDS:
        types = {word: OPTION_TYPES[option["type"]] for word, option in options_of(name).items()}
        lines += [f"def {name}(", "    model: File,", "    *,"]
        lines += [f"    {word}: {kind} | None = None," for word, kind in (types | OTHER_TYPES).items()]
        lines += ["    **values: Values,", ") -> Result: ..."]
    return "\n".join(lines) + "\n"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Without the columns that are empty."""
    rows = list(rows)
    used = [i for i in range(len(header)) if any(row[i] for row in rows)]
    lines = [
        "| " + " | ".join(row[i].replace("|", "\\|").replace("*", "\\*") for i in used) + " |"
        for row in (header, *rows)
    ]
    return "\n".join([lines[0], "|---" * len(used) + "|", *lines[1:]]) + "\n"


def words(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def option_table(options: Iterable[_core.Option]) -> str:
    rows = []
    for option in options:
        is_told = all(choice in option["help"] for choice in option["choices"])
        choices = "" if is_told else f"; one of {words(option['choices'])}"
        spelt = f"--{option['name']} {option['placeholder']}".strip()
        rows.append((f"`{spelt}`", option["default"], option["help"] + choices))
    return table(("Option", "Default", "Meaning"), rows)


def column_row(column: _core.Column) -> tuple[str, str, str]:
    labels = f": {words(column['labels'])}" if column["labels"] else ""
    units = "" if column["units"] == "1" else column["units"]
    return f"`{column['name']}`", units, column["description"] + labels


def column_tables(command: str) -> list[str]:
    model, least, additions = SAMPLES[command]
    headings: dict[str, str] = {}
    rows: dict[str, dict[str, tuple[str, ...]]] = {}
    settings = {**least, "quiet": True, **({"device": "cpu"} if "device" in options_of(command) else {})}
    for addition in ({}, *additions):
        settings |= addition
        needs = words(f"--{name.replace('_', '-')}" for name in addition)
        for found in getattr(kamscan, command)(model, **settings)._data["tables"]:
            is_new = found["name"] not in headings
            origin = f", with {needs}" if needs else f", for `{Path(model).name}`"
            headings.setdefault(found["name"], f"**Table `{found['name']}`** ({found['kind']}){origin}\n")
            for column in found["columns"]:
                row = (*column_row(column), "" if is_new else needs)
                rows.setdefault(found["name"], {}).setdefault(column["name"], row)
    header = ("Column", "Units", "Meaning", "With")
    return [
        part for name, heading in headings.items() for part in (heading, table(header, rows[name].values()))
    ]


def model_section(model: _core.Model) -> list[str]:
    columns = [*model["parameters"], *(column for form in model["starts"] for column in form)]
    forms = "; or ".join(f"`{' '.join(column['name'] for column in form)}`" for form in model["starts"])
    return [
        f"### `{model['name']}`\n",
        f"{model['summary']}. A start is {forms}.\n",
        table(("Quantity", "Units", "Meaning"), dict.fromkeys(map(column_row, columns))),
    ]


def other_commands() -> str:
    def help_text(*words: str) -> str:
        program = os.environ.get("KAMSCAN_PROGRAM", ROOT / "build/bin/kamscan")
        return subprocess.run([program, *words, "--help"], check=True, capture_output=True, text=True).stdout

    rows = []
    for name, summary in re.findall(r"^  ([a-z]+)  +(.*)", help_text(), re.MULTILINE):
        if name not in COMMANDS:
            text = help_text(name)
            form = re.findall(r"sage: kamscan (.*)", text)[0].removesuffix(" [options]")
            options = re.findall(r"^  (?:-\w[^,\n]*, ?)?(--(?!help)[a-z-]+)", text, re.MULTILINE)
            rows.append((f"`{form}`", summary, "those of the job" if name == "run" else words(options)))
    return table(("Command", "Does", "Options"), rows)


def reference() -> str:
    def takers(option: _core.Option) -> list[str]:
        return [name for name, command in COMMANDS.items() if option in command["options"]]

    # Options that three commands or more share are listed once.
    shared: dict[tuple[str, ...], list[_core.Option]] = {}
    for name, command in COMMANDS.items():
        for option in command["options"]:
            if len(takers(option)) > 2 and takers(option)[0] == name:
                shared.setdefault(tuple(takers(option)), []).append(option)

    summaries = [(f"[`{name}`](#{name})", command["summary"]) for name, command in COMMANDS.items()]
    parts = [INTRODUCTION, table(("Command", "Computes"), summaries), "## Shared options\n"]
    for names in sorted(shared, key=len, reverse=True):
        parts += [f"Of {'every command' if len(names) == len(COMMANDS) else words(names)}:\n"]
        parts += [option_table(shared[names])]
    for name, command in COMMANDS.items():
        own = [option for option in command["options"] if len(takers(option)) <= 2]
        parts += [f"## `{name}`\n", *([option_table(own)] if own else []), *column_tables(name)]
    parts += ["## Other commands\n", "`kamscan COMMAND --help` describes their options.\n", other_commands()]
    parts += ["## Models\n", *(part for model in _core.models() for part in model_section(model))]
    return "\n".join(parts)


FILES = {"python/kamscan/_commands.pyi": stub, "docs/reference.md": reference}

if __name__ == "__main__":
    for file, text in FILES.items():
        (ROOT / file).write_text(text(), encoding="utf-8")
