"""Splits a PTX module into variables and functions, leaving function bodies unparsed."""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath

from .syntax import UnsupportedError, Variable

COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.S)
FILE = re.compile(r'^[ \t]*\.file\s+(\d+)\s+"([^"]*)".*', re.M)
PREAMBLE = re.compile(r"^\.(?:version|target|address_size)\b.*", re.M)
HEAD = re.compile(r'(?:\.pragma\s*"[^"]*"\s*;|[^;{])*([;{])')
LINKAGE = re.compile(r"^\.(?:visible|weak|extern|common)\s+")
IDENTIFIER = re.compile(r"(?<![\w$%.])[A-Za-z_$][\w$]*")
BRACE = re.compile(r"[{}]")
SIGNATURE = re.compile(
    r"\.(?P<kind>entry|func)\s*(?:\((?P<results>[^)]*)\))?\s*(?P<name>[\w$]+)\s*"
    r"(?:\((?P<params>[^)]*)\))?(?P<directives>.*)",
    re.S,
)
DECLARATION = re.compile(
    r"(?P<qualifiers>.*?)(?P<name>[\w$%]+)\s*(?P<shape>(?:\[\d*\])*)\s*(?:=(?P<initializer>.*))?", re.S
)


def parse_variable(text: str) -> Variable:
    match = DECLARATION.fullmatch(text.strip())
    qualifiers = match["qualifiers"] if match else ""
    space = re.search(r"\.(global|const|shared|local|param)\b", qualifiers)
    element = re.search(r"\.([busf](\d+))\b", qualifiers)
    if not (match and space and element):
        raise UnsupportedError(f"declaration `{text.strip()[:200]}`")
    vector = re.search(r"\.v(\d)\b", qualifiers)
    size = int(element[2]) // 8 * (int(vector[1]) if vector else 1)
    align = re.search(r"\.align\s+(\d+)", qualifiers.partition(".ptr")[0])
    count = math.prod(int(n or 0) for n in re.findall(r"\[(\d*)\]", match["shape"]))
    return Variable(
        match["name"],
        space[1],
        element[1],
        size * count,
        align=int(align[1]) if align else size,
        extern=".extern" in qualifiers,
        managed=".managed" in qualifiers,
        initializer=match["initializer"] or "",
    )


def function_address(name: str) -> int:
    """A stand-in for a code address that is the same in every kernel."""
    return 0xF << 56 | int(hashlib.sha256(name.encode()).hexdigest()[:12], 16) << 4


@dataclass
class Definition:
    signature: re.Match[str]
    body: str
    files: dict[str, str]  # what the numbers in .loc directives stand for

    @property
    def is_kernel(self) -> bool:
        return self.signature["kind"] == "entry"


class Module:
    """`text` is one PTX file or, for relocatable device code, several to be linked."""

    def __init__(self, text: str) -> None:
        self.variables: dict[str, Variable] = {}
        self.functions: dict[str, Definition] = {}
        self.declarations: dict[str, str] = {}  # of both, as PTX
        self.preamble = ""
        for number, part in enumerate(re.split(r"\n(?=\.version\b)", "\n" + text)[1:]):
            files = {n: re.sub(r"[^\w.+-]", "_", PurePath(path).name) for n, path in FILE.findall(part)}
            part = COMMENT.sub("", FILE.sub("", part))
            self.preamble = max(self.preamble, "\n".join(PREAMBLE.findall(part)).replace(", debug", ""))
            part = PREAMBLE.sub("", part)
            if number:
                part = self._rename_clashes(part, f"$part{number}")
            for name, header, body in _items(part):
                self._add(name, header, body, files)

    def _rename_clashes(self, text: str, suffix: str) -> str:
        clashes = {
            name
            for name, header, _ in _items(text)
            if name in self.declarations and not LINKAGE.match(header)
        }
        return IDENTIFIER.sub(lambda word: word[0] + suffix * (word[0] in clashes), text) if clashes else text

    def _add(self, name: str, header: str, body: str | None, files: dict[str, str]) -> None:
        if header.startswith(".extern") and name in self.declarations:
            return
        self.declarations[name] = header if header.startswith(".extern") else LINKAGE.sub("", header)
        signature = SIGNATURE.search(header)
        if not signature:
            self.variables[name] = parse_variable(header)
        elif body is not None:
            self.functions[name] = Definition(signature, body, files)

    def address_taken(self) -> list[str]:
        """The functions an indirect call could reach."""
        names: set[str] = set()
        for variable in self.variables.values():
            names.update(IDENTIFIER.findall(variable.initializer))
        for definition in self.functions.values():
            names.update(re.findall(r"mov\.[ub]64\s+%\w+,\s*([A-Za-z_$][\w$]*)", definition.body))
        return [name for name, found in self.functions.items() if name in names and not found.is_kernel]

    def excerpt(self, kernel: str) -> str:
        """The module as valid PTX without its other kernels and its debug information."""
        prototypes = [text for text in self.declarations.values() if ".func" in text]
        variables = [self.declarations[name] for name in self.variables]
        bodies = [
            f"{found.signature[0]}{{{found.body}}}\n"
            for name, found in self.functions.items()
            if name == kernel or not found.is_kernel
        ]
        return "\n".join(
            [
                self.preamble,
                *(text + ";" for text in prototypes + variables),
                re.sub(r"\.loc\s.*", "", "".join(bodies)),
            ]
        )


def _items(text: str) -> Iterator[tuple[str, str, str | None]]:
    """The name, declaration and (for function definitions) body of everything at the top level."""
    end = 0
    while head := HEAD.match(text, end):
        header, end = head[0][:-1].strip(), head.end()
        if header.startswith(".section"):
            end = _closing_brace(text, end)
        elif not (signature := SIGNATURE.search(header)):
            end = text.index(";", end - 1) + 1
            header = text[head.start() : end - 1].strip()
            yield parse_variable(header).name, header, None
        elif head[1] == ";":
            yield signature["name"], header, None
        else:
            end = _closing_brace(text, end)
            yield signature["name"], header, text[head.end() : end - 1]


def _closing_brace(text: str, start: int) -> int:
    depth = 1
    for brace in BRACE.finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return brace.end()
    raise UnsupportedError("unbalanced braces")
