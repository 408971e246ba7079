"""Parses Khronos's gl.xml into plain records."""

import xml.etree.ElementTree as ET
from dataclasses import dataclass, field

# The APIs of gl.xml that glwitness covers; GL SC is left out.
APIS = ("gl", "glcore", "gles1", "gles2")
# Drivers offer these extensions, with these enums, but gl.xml lacks them.
UNLISTED_EXTENSIONS: dict[str, dict[str, int]] = {
    "GL_APPLE_packed_pixels": {},
    "GL_ATI_blend_equation_separate": {},
    "GL_ATI_texture_compression_3dc": {"GL_COMPRESSED_LUMINANCE_ALPHA_3DC_ATI": 0x8837},
    "GL_EXT_compressed_ETC1_RGB8_sub_texture": {},
    "GL_EXT_frag_depth": {},
    "GL_EXT_texture_edge_clamp": {},
    "GL_EXT_texture_rectangle": {},
    "GL_INTEL_shader_atomic_float_minmax": {},
    "GL_NV_pack_subimage": {"GL_PACK_ROW_LENGTH": 0xD02, "GL_PACK_SKIP_ROWS": 0xD03,
                            "GL_PACK_SKIP_PIXELS": 0xD04},
    "GL_OES_depth_texture_cube_map": {},
    "GL_SUN_multi_draw_arrays": {},
}
# Each function of these is the one that has no suffix, but gl.xml does not mark it as an alias.
SUFFIXED_EXTENSIONS = ("GL_OES_blend_equation_separate", "GL_OES_blend_func_separate",
                       "GL_OES_blend_subtract", "GL_OES_fixed_point", "GL_OES_framebuffer_object",
                       "GL_OES_single_precision", "GL_OES_texture_cube_map")


@dataclass
class Requirement:
    """What makes a function or an enum part of a context. A version of 0 means none."""

    gl: int = 0
    es: int = 0
    in_es1: bool = False
    removed_from_core: bool = False
    extensions: list[str] = field(default_factory=list)

    def is_met_anywhere(self) -> bool:
        return bool(self.gl or self.es or self.in_es1 or self.extensions)


@dataclass
class Param:
    name: str
    declared: str  # the whole C type
    base: str  # the type without const and stars
    group: str | None
    object_class: str | None
    length: str | None

    @property
    def is_pointer(self) -> bool:
        return "*" in self.declared


@dataclass
class Command:
    name: str
    result: Param
    params: list[Param]
    alias: str | None
    requirement: Requirement = field(default_factory=Requirement)


@dataclass
class Enum:
    name: str
    value: int
    groups: list[str]
    is_bit: bool
    requirement: Requirement = field(default_factory=Requirement)


@dataclass
class Registry:
    typedefs: list[str]
    commands: dict[str, Command]
    enums: dict[str, Enum]
    extensions: list[str]


def parse_param(element: ET.Element) -> Param:
    name = element.findtext("name", "")
    text = "".join(element.itertext())
    before, _, after = text.rpartition(name)
    declared = before.strip() + (" *" if "[" in after else "")
    base = declared.replace("const", "").replace("*", "").strip()
    length = element.get("len") or after.strip("[] ") or None
    return Param(name, declared, base, element.get("group"), element.get("class"), length)


def parse_command(element: ET.Element) -> Command:
    result = parse_param(element.findall("proto")[0])
    alias = element.find("alias")
    params = [parse_param(param) for param in element.findall("param")]
    return Command(result.name, result, params, None if alias is None else alias.get("name"))


def parse_enums(root: ET.Element) -> dict[str, Enum]:
    enums = {}
    for block in root.findall("enums"):
        for element in block.findall("enum"):
            if element.get("api", "gl") == "gl":
                name = element.attrib["name"]
                groups = [group for group in element.get("group", "").split(",") if group]
                value = int(element.attrib["value"], 0)
                enums[name] = Enum(name, value, groups, block.get("type") == "bitmask")
    return enums


def requirements_in(registry: Registry, block: ET.Element) -> list[Requirement]:
    names = [item.attrib["name"] for item in block if item.tag in ("command", "enum")]
    return [(registry.commands.get(name) or registry.enums[name]).requirement for name in names]


def apply_feature(registry: Registry, feature: ET.Element) -> None:
    version = int(feature.attrib["number"].replace(".", ""))
    for block in feature.findall("require"):
        for requirement in requirements_in(registry, block):
            if feature.get("api") == "gles2":
                requirement.es = requirement.es or version
            elif feature.get("api") == "gles1":
                requirement.in_es1 = True
            else:
                requirement.gl = requirement.gl or version
                # GL 4.3 brought a few removed names back.
                requirement.removed_from_core = block.get("profile") == "compatibility"
    for block in feature.findall("remove"):
        for requirement in requirements_in(registry, block):
            requirement.removed_from_core = True


def apply_extension(registry: Registry, extension: ET.Element) -> None:
    name = extension.attrib["name"]
    registry.extensions.append(name)
    for item in extension.iter("command") if name in SUFFIXED_EXTENSIONS else ():
        command = registry.commands[item.attrib["name"]]
        plain = command.name.removesuffix("OES")
        if plain != command.name and plain in registry.commands:
            command.alias = plain
    for block in extension.findall("require"):
        if block.get("api", "gl") in APIS:
            for requirement in requirements_in(registry, block):
                if name not in requirement.extensions:
                    requirement.extensions.append(name)


def add_unlisted(registry: Registry) -> None:
    for extension in sorted(set(UNLISTED_EXTENSIONS) - set(registry.extensions)):
        registry.extensions.append(extension)
        for name, value in UNLISTED_EXTENSIONS[extension].items():
            enum = registry.enums.setdefault(name, Enum(name, value, [], False))
            enum.requirement.extensions.append(extension)


def parse(path: str) -> Registry:
    root = ET.parse(path).getroot()
    commands = [parse_command(element) for element in root.findall("commands/command")]
    typedefs = ["".join(element.itertext()) for element in root.findall("types/type")]
    registry = Registry(typedefs, {each.name: each for each in commands}, parse_enums(root), [])
    for feature in root.findall("feature"):
        if feature.get("api") in APIS:
            apply_feature(registry, feature)
    for extension in root.findall("extensions/extension"):
        if set(extension.attrib["supported"].split("|")) & set(APIS):
            apply_extension(registry, extension)
    add_unlisted(registry)
    registry.extensions.sort()
    registry.commands = {
        name: command
        for name, command in sorted(registry.commands.items())
        if command.requirement.is_met_anywhere()
    }
    return registry
