"""Turns the model into C: one function for each generated file."""

from collections.abc import Iterator

import model
from registry import Command, Enum, Param, Registry, Requirement

Lines = Iterator[str]


def gl_header(registry: Registry) -> Lines:
    yield "#pragma once"
    yield from registry.typedefs
    for enum in registry.enums.values():
        value = enum.value
        yield f"#define {enum.name} " + (f"0x{value:04X}" if value > 1 else f"{value}")


def ids_header(registry: Registry) -> Lines:
    yield "#pragma once"
    yield "enum api_function {"
    yield from (f"    API_{name}," for name in registry.commands)
    yield "    API_FUNCTION_COUNT\n};"
    yield "enum api_extension {"
    yield from (f"    API_{name}," for name in registry.extensions)
    yield "    API_EXTENSION_COUNT\n};"
    most = max(len(command.params) for command in registry.commands.values())
    yield f"#define API_MAX_PARAMS {most}"


def functions_def(registry: Registry) -> Lines:
    """An X-macro list; formats/api/api.h describes its rows."""
    for command in registry.commands.values():
        params = ", ".join(f"{param.declared} {param.name}_" for param in command.params)
        names = ", ".join(f"{param.name}_" for param in command.params)
        values = ", ".join(packed(param) for param in command.params)
        tail = f"{command.name}, ({params or 'void'}), ({names}), ({values or '{0}'})"
        if model.returns_value(command):
            member = model.value_member(command.result)
            yield f"API_FUNCTION({command.result.declared}, {member}, {tail})"
        else:
            yield f"API_PROCEDURE({tail})"


def stored_in(member: str) -> str:
    """The start of an assignment. A 32-bit pointer must fill the whole of its value too."""
    return "u = (uintptr_t)" if member == "p" else f"{member} = "


def packed(param: Param) -> str:
    return f"{{.{stored_in(model.value_member(param))}{param.name}_}}"


def signature(command: Command) -> tuple[tuple[str, str], ...]:
    return tuple((each.declared, model.value_member(each))
                 for each in [command.result, *command.params])


def invoke_source(registry: Registry) -> Lines:
    yield '#include "formats/api/api.h"'
    numbers: dict[tuple[tuple[str, str], ...], int] = {}
    for command in registry.commands.values():
        numbers.setdefault(signature(command), len(numbers))
    for ((result, result_member), *params), number in numbers.items():
        types = ", ".join(declared for declared, _ in params) or "void"
        values = ", ".join(f"({declared})call->args[{index}].{member}"
                           for index, (declared, member) in enumerate(params))
        store = "(void)call; " if result == "void" else f"call->result.{stored_in(result_member)}"
        yield f"static void invoke_{number}(api_proc proc, struct api_call *call)"
        yield f"{{ {store}(({result} (*)({types}))proc)({values}); }}"
    yield "const api_invoker api_invokers[] = {"
    yield from (f"    invoke_{numbers[signature(each)]}," for each in registry.commands.values())
    yield "};"


def requirement_row(requirement: Requirement) -> str:
    names = ", ".join(f"API_{name}" for name in requirement.extensions)
    extensions = f"(const uint16_t[]){{{names}}}" if names else "NULL"
    return (f"{{{requirement.gl}, {requirement.es}, {int(requirement.in_es1)}, "
            f"{int(requirement.removed_from_core)}, {len(requirement.extensions)}, {extensions}}}")


def param_row(param: Param) -> str:
    group = f'"{param.group}"' if param.group else "NULL"
    return (f'{{"{param.name}", API_TYPE_{model.element_type(param)}, '
            f"{param.declared.count('*')}, {group}}}")


def function_row(registry: Registry, command: Command) -> str:
    rows = ", ".join(param_row(param) for param in command.params)
    params = f"(const struct api_param[]){{{rows}}}" if rows else "NULL"
    return (f'{{"{command.name}", API_{model.canonical(registry, command).name}, '
            f"{len(command.params)}, {params}, {param_row(command.result)}, "
            f"{requirement_row(command.requirement)}}}")


def enum_order(enum: Enum) -> tuple[int, bool, bool, int]:
    """By value; among equals, the name that a reader expects comes first."""
    in_core = bool(enum.requirement.gl or enum.requirement.es)
    return enum.value, enum.is_bit, not in_core, len(enum.name)


def tables_source(registry: Registry) -> Lines:
    yield '#include "formats/api/api.h"'
    yield "const struct api_function_info api_functions[] = {"
    yield from (f"    {function_row(registry, each)}," for each in registry.commands.values())
    yield "};\nconst char *const api_extension_names[] = {"
    yield from (f'    "{name}",' for name in registry.extensions)
    yield "};\nconst struct api_enum_info api_enums[] = {"
    enums = [enum for enum in registry.enums.values() if 0 <= enum.value <= 0xFFFFFFFF]
    for enum in sorted(enums, key=enum_order):
        yield (f'    {{0x{enum.value:X}, {int(enum.is_bit)}, "{enum.name}", '
               f'"{",".join(enum.groups)}", {requirement_row(enum.requirement)}}},')
    yield f"}};\nconst size_t api_enum_count = {len(enums)};"
