"""Parses one function, resolving every name through its nested `{ }` scopes."""

from __future__ import annotations

import re
import struct

from .module import Definition, Module, parse_variable
from .syntax import (
    BITS,
    Address,
    Function,
    Immediate,
    Instruction,
    Label,
    Name,
    Negated,
    Operand,
    Register,
    UnsupportedError,
    Variable,
    expect,
)

STATEMENT = re.compile(
    r"\s*(?:(?P<brace>[{}])|(?P<label>[\w$]+)\s*:(?!:)|\.loc\s(?P<loc>[^\n]*)|(?P<text>[^;]*);)"
)
INSTRUCTION = re.compile(r"(?:@(!?[\w$%]+)\s+)?([\w.:]+)(.*)", re.S)
OPERAND = re.compile(r"\{[^}]*\}|\([^)]*\)|[^,\s][^,]*")
NUMBERED = re.compile(r"(.*?)(0|[1-9]\d*)")
IGNORED_DIRECTIVES = (".pragma", ".callprototype", ".calltargets")


def parse_number(text: str) -> Immediate:
    if text[:2] in ("0d", "0D", "0f", "0F"):
        return Immediate(int(text[2:], 16), 64 if text[1] in "dD" else 32)
    if re.fullmatch(r"-?0\d+U?", text):
        return Immediate(int(text.rstrip("U"), 8))
    try:
        return Immediate(int(text.rstrip("U"), 0))
    except ValueError:
        return Immediate(struct.unpack("<Q", struct.pack("<d", float(text)))[0], 64)


class Scope:
    def __init__(self, parent: Scope | None) -> None:
        self.parent = parent
        self.names: dict[str, Operand] = {}
        self.ranges: dict[str, tuple[int, str]] = {}  # `.reg .b32 %r<9>` as "%r": (9, "b32")


class FunctionParser:
    def __init__(self, module: Module) -> None:
        self.module = module
        self.registers: list[Register] = []
        self.variables: list[Variable] = []

    def parse(self, name: str) -> Function:
        definition = self.module.functions[name]
        results, params = (
            [parse_variable(text) for text in (definition.signature[part] or "").split(",") if text.strip()]
            for part in ("results", "params")
        )
        scope = Scope(None)
        scope.names.update((variable.name, variable) for variable in results + params)
        body: list[Instruction | Label] = []
        # Operands wait for a second pass because branches may point forward.
        for item, inner, location in self._declare(definition, scope):
            if isinstance(item, Label):
                body.append(item)
            elif item.startswith(".branchtargets"):
                targets = self._operands(item.removeprefix(".branchtargets"), inner)
                expect(Label, body[-1]).targets = [expect(Label, target) for target in targets]
            else:
                body.append(self._instruction(item, inner, location))
        return Function(
            name,
            definition.is_kernel,
            results,
            params,
            definition.signature["directives"],
            body,
            self.variables,
            self.registers,
        )

    def _declare(self, definition: Definition, scope: Scope) -> list[tuple[Label | str, Scope, str]]:
        """Enters declarations into their scopes and returns all other statements."""
        statements: list[tuple[Label | str, Scope, str]] = []
        location, labels = "", 0
        for brace, label, loc, text in STATEMENT.findall(definition.body):
            if brace:
                scope = Scope(scope) if brace == "{" else expect(Scope, scope.parent)
            elif loc:
                file, line = loc.split()[:2]
                location = f" at {definition.files.get(file, '?')}:{line}"
            elif label:
                labels += 1
                scope.names[label] = target = Label(f"L{labels}")
                statements.append((target, scope, location))
            elif text.startswith(".reg"):
                self._declare_registers(text, scope)
            elif text.startswith(".") and not text.startswith(".branchtargets"):
                if not text.startswith(IGNORED_DIRECTIVES):
                    variable = parse_variable(text)
                    scope.names[variable.name] = variable
                    self.variables.append(variable)
            elif text:
                statements.append((text, scope, location))
        return statements

    def _declare_registers(self, text: str, scope: Scope) -> None:
        match = re.fullmatch(r"\.reg\s*\.(\w+)\s+([^.]*)", text)
        if not match:
            raise UnsupportedError(f"declaration `{text}`")
        for name in match[2].split(","):
            name, _, count = name.strip().rstrip(">").partition("<")
            if count:
                scope.ranges[name] = (int(count), match[1])
            else:
                scope.names[name] = self._register(match[1])

    def _register(self, type_: str) -> Register:
        self.registers.append(Register(f"r{len(self.registers)}", type_))
        return self.registers[-1]

    def _instruction(self, text: str, scope: Scope, location: str) -> Instruction:
        match = INSTRUCTION.match(text)
        if not match:
            raise UnsupportedError(f"statement `{text}`")
        guard, mnemonic, operands = match.groups()
        opcode, *suffixes = mnemonic.split(".")
        try:
            return Instruction(
                mnemonic,
                opcode,
                [s for s in suffixes if s in BITS],
                [s for s in suffixes if s not in BITS],
                self._operands(operands, scope),
                self._operand(guard, scope) if guard else None,
                location,
            )
        except (ValueError, AttributeError) as error:
            raise UnsupportedError(f"operands of `{text}`") from error

    def _operands(self, text: str, scope: Scope) -> list[Operand]:
        return [self._operand(part.strip(), scope) for part in OPERAND.findall(text)]

    def _operand(self, text: str, scope: Scope) -> Operand:
        if text in scope.names:
            return scope.names[text]
        if text[0] in "{(":
            return self._operands(text[1:-1], scope)
        if text[0] in "-0123456789":
            return parse_number(text)
        if text[0] == "!":
            return Negated(self._operand(text[1:], scope))
        if "|" in text:
            return self._operands(text.replace("|", ","), scope)
        if text[0] == "[" or "+" in text:
            base, _, offset = text.strip("[]").partition("+")
            return Address(self._operand(base.strip(), scope), int(offset or "0", 0))
        return self._resolve(text, scope)

    def _resolve(self, name: str, scope: Scope | None) -> Operand:
        numbered = NUMBERED.fullmatch(name)
        while scope:
            if name not in scope.names and numbered and numbered[1] in scope.ranges:
                count, type_ = scope.ranges[numbered[1]]
                if int(numbered[2]) < count:
                    scope.names[name] = self._register(type_)
            if name in scope.names:
                return scope.names[name]
            scope = scope.parent
        return self.module.variables.get(name) or Name(name)
