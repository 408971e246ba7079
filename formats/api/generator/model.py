"""Decides what the parsed registry means for glwitness."""

from registry import Command, Param, Registry

# The member of `enum api_type` for each scalar type of gl.xml.
TYPES = {
    "VOID": "void GLvoid",
    "BOOLEAN": "GLboolean",
    "ENUM": "GLenum",
    "BITFIELD": "GLbitfield",
    "CHAR": "GLchar GLcharARB",
    "I8": "GLbyte",
    "U8": "GLubyte",
    "I16": "GLshort",
    "U16": "GLushort GLhalf GLhalfARB GLhalfNV",
    "I32": "GLint GLsizei GLfixed GLclampx",
    "U32": "GLuint GLhandleARB",
    "I64": "GLint64 GLint64EXT GLintptr GLintptrARB GLsizeiptr GLsizeiptrARB GLvdpauSurfaceNV",
    "U64": "GLuint64 GLuint64EXT",
    "FLOAT": "GLfloat GLclampf",
    "DOUBLE": "GLdouble GLclampd",
}
TYPE_OF = {name: kind for kind, names in TYPES.items() for name in names.split()}

# The member of `union api_value` that holds each of them.
MEMBERS = {"FLOAT": "f", "DOUBLE": "d", "HANDLE": "p", "CHAR": "i"}


def element_type(param: Param) -> str:
    """The type of a scalar, or of what a pointer leads to. The rest are opaque handles."""
    return TYPE_OF.get(param.base, "HANDLE")


def value_member(param: Param) -> str:
    if param.is_pointer:
        return "p"
    kind = element_type(param)
    return MEMBERS.get(kind, "i" if kind.startswith("I") else "u")


def returns_value(command: Command) -> bool:
    return command.result.declared != "void"


def canonical(registry: Registry, command: Command) -> Command:
    """The core spelling of a function."""
    while command.alias in registry.commands:
        command = registry.commands[command.alias]
    return command
