"""Reads the tables that correct gl.xml, and finds the rows that apply to a function."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from registry import Command


@cache
def table(name: str) -> list[tuple[re.Pattern[str], list[str]]]:
    lines = Path(__file__).with_name(name).read_text().splitlines()
    rows = [line.split() for line in lines if line and not line.startswith("#")]
    return [(re.compile(function), rest) for function, *rest in rows]


def rows(name: str, command: Command) -> Iterator[list[str]]:
    """The rest of each matching row, with the function's groups filled in for \\1 and so on."""
    for pattern, rest in table(name):
        if match := pattern.fullmatch(command.name[2:]):
            yield [match.expand(word) if "\\" in word else word for word in rest]


def param_rows(name: str, command: Command, param: str) -> Iterator[list[str]]:
    return (rest for pattern, *rest in rows(name, command) if re.fullmatch(pattern, param))


def param_index(command: Command, name: str) -> int | None:
    names = [param.name for param in command.params]
    return names.index(name) if name in names else None
