"""The public interface as a set of short statements, each of which stays true when something is added."""

import inspect
import re
import subprocess

import kamscan
import kamscan.plotting


def of_command_line(program):
    def help_of(*command):
        return subprocess.check_output([program, *command, "--help"], text=True)

    for command in re.findall(r"^  ([a-z]+)  ", help_of(), re.MULTILINE):
        yield f"kamscan {command}"
        option = r"^  (?:(-\w)[^,\n]*, ?)?(--[\w-]+)( \S)?"
        for letter, name, value in re.findall(option, help_of(command), re.MULTILINE):
            for spelling in filter(None, (letter, name)):
                yield f"kamscan {command} {spelling}{' VALUE' if value else ''}"


def of_catalogue():
    from kamscan._catalogue import COMMANDS

    for name, command in COMMANDS.items():
        for option in command["options"]:
            spelt = f"kamscan {name} --{option['name']}"
            yield from (f"{spelt} {choice}" for choice in option["choices"])
            if option["default"]:
                yield f"{spelt} is by default {option['default']}"
    for name, model in kamscan.models().items():
        for quantity in set(model.parameters).union(*model.starts):
            yield f"model {name} takes {quantity}"


def of_call(name, function):
    parameters = inspect.signature(function).parameters.values()
    required = []
    for place, each in enumerate(each for each in parameters if each.name != "self"):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{name} takes any {each.kind.description} argument"
            continue
        if each.kind != each.KEYWORD_ONLY:
            yield f"{name} takes {each.name} in place {place}"
        if each.kind != each.POSITIONAL_ONLY:
            is_plain = isinstance(each.default, str | int | float | tuple | None)
            yield f"{name} takes {each.name}={repr(each.default) if is_plain else '...'}"
        if each.default is each.empty:
            required.append(each.name)
    yield f"{name} requires ({', '.join(required)})"


def of_package(result):
    """Some members exist only on an instance, so this needs a result."""
    for module in (kamscan, kamscan.plotting):
        yield from (f"{module.__name__} exports {name}" for name in module.__all__)
    yield from (f"kamscan has {name}" for name in dir(kamscan))

    for name in [*kamscan.__all__, "compile"]:
        if inspect.isfunction(found := getattr(kamscan, name)):
            yield from of_call(f"kamscan.{name}", found)
        elif inspect.isclass(found):
            yield from (f"kamscan.{name} is a {base.__name__}" for base in found.__mro__[1:-1])
    for name in ("Axis", "Column", "Results", "View", "draw", "save"):
        yield from of_call(f"kamscan.plotting.{name}", getattr(kamscan.plotting, name))

    for instance in (result, *result.tables.values(), kamscan.models()["kerr"], kamscan.devices()["cpu"]):
        owner = f"kamscan.{type(instance).__name__}"
        for name in (name for name in dir(instance) if not name.startswith("_")):
            yield f"{owner} has {name}"
            if inspect.ismethod(member := getattr(instance, name)):
                yield from of_call(f"{owner}.{name}", member)


def of_result(name, result):
    yield f"{name} has the main table {next(iter(result.tables))}"
    yield from (f"{name} has the attribute {each}" for each in result.attributes if each != "notes")
    for table in result.tables.values():
        yield f"{name} has {table.name}({', '.join(table.dims)})"
        yield from (f"{name} has {table.name}/{column} in {table.units[column] or 1}" for column in table)
    for table in result._data["tables"]:
        for column in table["columns"]:
            yield from (f"{name} knows {column['name']} = {word}" for word in column["labels"])
