"""Finds the parameters that hold a driver's names, and emits the table of formats/api/names.h."""

import re
from collections.abc import Iterator

import model
import overlay
from registry import Command, Param, Registry

KIND_OF_CLASS = {"shader": "program", "transform feedback": "feedback",
                 "program pipeline": "pipeline", "display list": "none"}


def name_row(command: Command, index: int, param: Param) -> str | None:
    stated = "sync" if param.base == "GLsync" else param.object_class or "none"
    fallback = [KIND_OF_CLASS.get(stated, stated.replace(" ", "_"))]
    name = param.name if index >= 0 else "result"
    kind, *owners = next(overlay.param_rows("names.txt", command, name), fallback)
    is_output = index < 0 or (param.is_pointer and not param.declared.startswith("const"))
    creates = is_output and bool(re.match(r"gl(Gen|Create|FenceSync)", command.name))
    if kind == "none" or (is_output and not creates):
        return None
    owner = overlay.param_index(command, owners[0]) if owners else None
    is_array = param.is_pointer and model.element_type(param) != "VOID"
    return (f"{{{index}, API_NAME_{kind.upper()}, {-1 if owner is None else owner}, "
            f"{int(creates)}, {int(is_array)}}}")


def source(registry: Registry) -> Iterator[str]:
    yield '#include "formats/api/names.h"'
    yield "const struct api_names api_names[] = {"
    for spelling in registry.commands.values():
        command = model.canonical(registry, spelling)
        params = enumerate([command.result, *command.params], -1)
        rows = [row for index, param in params if (row := name_row(command, index, param))]
        array = f"(const struct api_name[]){{{', '.join(rows)}}}" if rows else "NULL"
        yield f"    {{{len(rows)}, {array}}}, // {spelling.name}"
    yield "};"
