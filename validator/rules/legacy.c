// The rules of the fixed-function state: its parameters, stacks, arrays, lists and modes.
#include "validator/rules/legacy.h"

#include "formats/base/integers.h"
#include "reference/legacy/capability.h"
#include "reference/legacy/display_list.h"
#include "reference/legacy/selection.h"
#include "reference/state/texture.h"
#include "validator/rules/vertex_array.h"

RULE(unknown_enum, "legacy/unknown-enum", IN_FIXED_FUNCTION, INVALID_ENUM,
     "glLight glMaterial glFog glTexEnv glTexGen glMatrixMode glShadeModel glAlphaFunc glClipPlane",
     "a fixed-function command does not accept this enum",
     "pass one of the enums on the command's man page");
RULE(negative_size, "legacy/negative-size", IN_GL, INVALID_VALUE,
     "glGenLists glDeleteLists glCallLists glSelectBuffer glFeedbackBuffer glBitmap glDrawPixels "
     "glCopyPixels glInterleavedArrays",
     "a count, size or stride is negative", "pass 0 or more");
RULE(no_such_unit, "legacy/unit-not-fixed-function", IN_GL, INVALID_OPERATION,
     "glTexGen glEnable glGet",
     "the active texture unit is past those that have texture coordinates",
     "call glActiveTexture with a unit below GL_MAX_TEXTURE_COORDS first");
RULE(maybe_no_unit, "legacy/unit-state-not-kept", IN_GL,
     INVALID_OPERATION | INVALID_VALUE | OR_NO_ERROR, "glTexEnv glMatrixMode glEnable",
     "the active texture unit is past those for which this driver keeps a matrix, an environment "
     "or enabled targets",
     "call glActiveTexture with a unit below GL_MAX_TEXTURE_UNITS first");
RULE(no_direct_unit, "legacy/direct-unit-invalid", IN_GL,
     INVALID_ENUM | INVALID_VALUE | INVALID_OPERATION, "EXT_direct_state_access",
     "the call names a texture unit that the context does not have",
     "stay below GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS", .preferred = INVALID_OPERATION);
RULE(no_direct_coordinates, "legacy/direct-coordinates-invalid", IN_GL,
     INVALID_ENUM | INVALID_VALUE | INVALID_OPERATION, "EXT_direct_state_access",
     "the call names a unit that has no texture coordinate array",
     "stay below GL_MAX_TEXTURE_COORDS", .preferred = INVALID_VALUE);
RULE(out_of_range, "legacy/value-out-of-range", IN_FIXED_FUNCTION, INVALID_VALUE,
     "glLight glMaterial glFog glTexEnv", "a fixed-function parameter's value is outside its range",
     "keep the value within the range");
RULE(overflow, "legacy/stack-overflow", IN_FIXED_FUNCTION, STACK_OVERFLOW,
     "glPushMatrix glPushAttrib glPushClientAttrib glPushName", "the stack is full",
     "look for a push that has no pop");
RULE(underflow, "legacy/stack-underflow", IN_FIXED_FUNCTION, STACK_UNDERFLOW,
     "glPushMatrix glPushAttrib glPushClientAttrib glPushName", "there is nothing to pop",
     "look for a pop that has no push");
RULE(
    empty_volume, "legacy/view-volume-invalid", IN_FIXED_FUNCTION, INVALID_VALUE,
    "glFrustum glOrtho",
    "the view volume has no extent along an axis, or a frustum's near or far plane is not positive",
    "check for a window size of 0, and keep a frustum's planes in front of the eye");
RULE(end_without_begin, "legacy/end-without-begin", IN_GL, INVALID_OPERATION, "glBegin",
     "glEnd or glPrimitiveRestartNV follows no successful glBegin",
     "call glBegin first, or fix the error that it raised");
RULE(array_size, "legacy/array-size", IN_FIXED_FUNCTION, INVALID_VALUE,
     "glVertexPointer glColorPointer glSecondaryColorPointer glTexCoordPointer",
     "the array cannot have this number of components", "pass a size that the man page lists");
RULE(array_layout, "legacy/array-size-type-mismatch", IN_GL, INVALID_OPERATION,
     "glVertexPointer glColorPointer glSecondaryColorPointer glTexCoordPointer",
     "a packed type needs four components, and GL_BGRA needs bytes or a packed type",
     "change the size or the type");
RULE(lock_unpaired, "legacy/array-lock-unpaired", IN_GL, INVALID_OPERATION,
     "EXT_compiled_vertex_array", "the arrays are locked twice, or unlocked without a lock",
     "pair each glLockArraysEXT with one glUnlockArraysEXT");
RULE(empty_rectangle, "legacy/draw-texture-size", IN_ES1, INVALID_VALUE, "OES_draw_texture",
     "the rectangle's width or height is not positive",
     "to flip the picture, give GL_TEXTURE_CROP_RECT_OES a negative size instead");
RULE(palette_invalid, "legacy/paletted-texture-invalid", IN_ALL, INVALID_VALUE,
     "OES_compressed_paletted_texture",
     "a paletted texture's level is positive or asks for too many mipmaps, or imageSize is wrong",
     "pass 1 less the number of levels as level, and the size of the palette and all of them");
RULE(list_zero, "list/name-zero", IN_GL, INVALID_VALUE, "glNewList", "the list's name is 0",
     "get a name from glGenLists");
RULE(list_open, "list/already-open", IN_GL, INVALID_OPERATION, "glNewList",
     "another list is being compiled", "call glEndList first");
RULE(list_not_open, "list/not-open", IN_GL, INVALID_OPERATION, "glNewList",
     "no list is being compiled", "call glNewList first, or fix the error that it raised");
RULE(not_listable, "list/command-not-allowed", IN_GL, INVALID_OPERATION, "glNewList",
     "instanced and indirect draws cannot be compiled into a list", "draw outside the list");
RULE(no_mode_buffer, "render-mode/no-buffer", IN_GL, INVALID_OPERATION, "glRenderMode",
     "the mode has been given no buffer", "call glSelectBuffer or glFeedbackBuffer first");
RULE(mode_active, "render-mode/buffer-in-use", IN_GL, INVALID_OPERATION,
     "glSelectBuffer glFeedbackBuffer", "the buffer of the current render mode cannot be replaced",
     "return to GL_RENDER first");
RULE(no_name, "render-mode/name-stack-empty", IN_GL, INVALID_OPERATION, "glLoadName",
     "the name stack is empty", "call glPushName once after glInitNames");

static void report_enum(const struct context *context, const char *argument, GLenum value)
{
    violate(context, &unknown_enum, "%s cannot be %s", argument, api_enum_name(value));
}

void check_legacy_choice(const struct context *context, const char *argument, GLenum value,
                         const GLenum *choices)
{
    while (*choices != GL_NONE && *choices != value)
        choices++;
    if (*choices == GL_NONE)
        report_enum(context, argument, value);
}

void check_legacy_range(const struct context *context, const char *argument, GLenum value,
                        GLenum first, int count)
{
    if (value - first >= (GLenum)count)
        report_enum(context, argument, value);
}

void check_legacy_size(const struct context *context, const char *argument, int64_t value)
{
    VIOLATE_IF(value < 0, negative_size, "%s is %lld", argument, (long long)value);
}

void check_legacy_unit(const struct context *context, bool for_coordinates)
{
    if (legacy_active_unit(context) >= MAX_LEGACY_TEXTURE_UNITS)
        violate(context, for_coordinates ? &no_such_unit : &maybe_no_unit,
                "unit %d is active, and the last fixed-function one is %d",
                legacy_active_unit(context), MAX_LEGACY_TEXTURE_UNITS - 1);
}

bool check_direct_unit(const struct context *context, GLuint unit)
{
    int count = context->textures->unit_count;
    return !VIOLATED_IF(unit >= (GLuint)count, no_direct_unit,
                        "there are %d texture units, and this is number %u", count, unit);
}

bool check_direct_coordinates(const struct context *context, GLuint set)
{
    int count = legacy_coordinate_sets(context);
    return !VIOLATED_IF(set >= (GLuint)count, no_direct_coordinates,
                        "%d units have texture coordinates, and this is number %u", count, set);
}

void check_legacy_unit_state(const struct context *context, GLenum name, bool setting)
{
    bool coordinates = name - GL_TEXTURE_GEN_S < 4
                           ? setting
                           : name == GL_CURRENT_TEXTURE_COORDS ||
                                 name == GL_CURRENT_RASTER_TEXTURE_COORDS ||
                                 name == GL_TEXTURE_MATRIX || name == GL_TEXTURE_STACK_DEPTH;
    if (context_is_compatibility(context) && (coordinates || legacy_capability_is_per_unit(name)))
        check_legacy_unit(context, coordinates);
}

const struct parameter *check_parameter_name(const struct context *context,
                                             const struct parameter *table, GLenum name,
                                             bool vector)
{
    const struct parameter *parameter =
        context_has_enum(context, name) ? parameter_find(table, name) : NULL;
    if (parameter && (vector || parameter->count == 1))
        return parameter;
    report_enum(context, parameter ? "without a vector, pname" : "pname", name);
    return NULL;
}

// As choices, GL_ZERO and GL_ONE are sources that vendors added to the combiners.
static bool has_choice(const struct context *context, GLenum choice)
{
    return choice > GL_ONE ? context_has_enum(context, choice)
                           : HAS(context, ATI_texture_env_combine3) ||
                                 (choice == GL_ZERO && HAS(context, NV_texture_env_combine4));
}

static float greatest_value(const struct context *context, const struct parameter *parameter)
{
    bool is_exponent = parameter->name == GL_SHININESS || parameter->name == GL_SPOT_EXPONENT;
    if (!is_exponent || !HAS(context, NV_light_max_exponent))
        return parameter->most;
    return (float)context_limit(context, parameter->name == GL_SHININESS ? GL_MAX_SHININESS_NV
                                                                         : GL_MAX_SPOT_EXPONENT_NV);
}

void check_parameter_value(const struct context *context, const struct parameter *parameter,
                           float value)
{
    GLenum choice = choice_of(value);
    if (parameter->kind == PARAMETER_CHOICE) {
        if (!parameter_allows_choice(parameter, choice) || !has_choice(context, choice))
            report_enum(context, api_enum_name(parameter->name), choice);
    } else if (parameter->choices) {
        VIOLATE_IF(!parameter_allows_choice(parameter, choice) || value != (float)choice,
                   out_of_range, "%s cannot be %g", api_enum_name(parameter->name), value);
    } else if (parameter->least != parameter->most) {
        bool no_spot = parameter->name == GL_SPOT_CUTOFF && value == 180;
        float most = greatest_value(context, parameter);
        VIOLATE_IF((value < parameter->least || value > most) && !no_spot, out_of_range,
                   "%s is %g, outside %g to %g", api_enum_name(parameter->name), value,
                   parameter->least, most);
    }
}

void check_generator_mode(const struct context *context, GLenum coordinate, GLenum mode)
{
    bool needs_three = mode == GL_NORMAL_MAP || mode == GL_REFLECTION_MAP;
    if ((mode == GL_SPHERE_MAP && coordinate > GL_T) || (needs_three && coordinate > GL_R))
        report_enum(context, "for this coordinate, the mode", mode);
}

void check_push(const struct context *context, const char *stack, int64_t depth, int limit)
{
    VIOLATE_IF(depth >= limit, overflow, "the %s stack already holds its limit of %d", stack,
               limit);
}

void check_pop(const struct context *context, const char *stack, int64_t depth)
{
    VIOLATE_IF(depth < 1, underflow, "nothing is pushed on the %s stack", stack);
}

void check_view_volume(const struct context *context, const struct view_volume *volume,
                       bool perspective)
{
    bool flat = volume->left == volume->right || volume->bottom == volume->top ||
                volume->near == volume->far;
    VIOLATE_IF(flat || (perspective && (volume->near <= 0 || volume->far <= 0)), empty_volume,
               "x runs from %g to %g, y from %g to %g, and the planes are at %g and %g",
               volume->left, volume->right, volume->bottom, volume->top, volume->near, volume->far);
}

void check_end(const struct context *context)
{
    VIOLATE_IF(!context->inside_begin_end, end_without_begin, "no primitive has been begun");
}

#define WIDE_TYPES GL_SHORT, GL_INT, GL_FLOAT, GL_DOUBLE
#define LATER_TYPES GL_HALF_FLOAT, GL_INT_2_10_10_10_REV, GL_UNSIGNED_INT_2_10_10_10_REV
#define COLOR_TYPES \
    GL_BYTE, GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT, WIDE_TYPES, LATER_TYPES
static const struct array_rules {
    int least, most;
    bool bgra;
    GLenum types[12];
} array_rules[ARRAY_SLOT_COUNT] = {
    [ATTRIBUTE_VERTEX] = {2, 4, false, {WIDE_TYPES, LATER_TYPES}},
    [ATTRIBUTE_NORMAL] = {3, 3, false, {GL_BYTE, WIDE_TYPES, LATER_TYPES}},
    [ATTRIBUTE_COLOR] = {3, 4, true, {COLOR_TYPES}},
    [ATTRIBUTE_SECONDARY_COLOR] = {3, 4, true, {COLOR_TYPES}},
    [ATTRIBUTE_FOG_COORD] = {1, 1, false, {GL_FLOAT, GL_DOUBLE, GL_HALF_FLOAT}},
    [ATTRIBUTE_TEX_COORD] = {1, 4, false, {WIDE_TYPES, LATER_TYPES}},
    [ARRAY_EDGE_FLAG] = {1, 1, false, {GL_UNSIGNED_BYTE}},
    [ARRAY_COLOR_INDEX] = {1, 1, false, {GL_UNSIGNED_BYTE, WIDE_TYPES}},
};

#define ES1_TYPES GL_BYTE, GL_SHORT, GL_FIXED, GL_FLOAT
// ES 1.1, table 2.4.
static const struct array_rules es1_array_rules[ARRAY_SLOT_COUNT] = {
    [ATTRIBUTE_VERTEX] = {2, 4, false, {ES1_TYPES}},
    [ATTRIBUTE_NORMAL] = {3, 3, false, {ES1_TYPES}},
    [ATTRIBUTE_COLOR] = {4, 4, false, {GL_UNSIGNED_BYTE, GL_FIXED, GL_FLOAT}},
    [ATTRIBUTE_POINT_SIZE] = {1, 1, false, {GL_FIXED, GL_FLOAT}},
    [ATTRIBUTE_TEX_COORD] = {2, 4, false, {ES1_TYPES}},
};

void check_array_pointer(const struct context *context, const struct vertex_array *array,
                         const struct buffer *buffer, int slot, GLint size, GLenum type,
                         GLsizei stride, const void *pointer)
{
    const struct array_rules *table = context_is_es1(context) ? es1_array_rules : array_rules;
    const struct array_rules *rules = &table[table[slot].least ? slot : ATTRIBUTE_TEX_COORD];
    bool bgra = size == GL_BGRA && rules->bgra;
    bool packed = vertex_type_is_packed(type);
    check_legacy_choice(context, "type", type,
                        context_has_enum(context, type) ? rules->types : &(GLenum){GL_NONE});
    VIOLATE_IF(!bgra && (size < rules->least || size > rules->most), array_size,
               "size is %d, outside %d to %d", size, rules->least, rules->most);
    VIOLATE_IF(bgra ? !packed && type != GL_UNSIGNED_BYTE
                    : packed && size != 4 && slot != ATTRIBUTE_NORMAL,
               array_layout, "%s does not go with size %d", api_enum_name(type), size);
    check_array_source(context, array, type, stride, buffer, pointer);
}

void check_array_lock(const struct context *context, bool locking)
{
    VIOLATE_IF(locking == (context->legacy->locked_count > 0), lock_unpaired, "the arrays are %s",
               locking ? "locked already" : "not locked");
}

void check_palette(const struct context *context, GLint level, GLsizei width, GLsizei height,
                   uint64_t needed, GLsizei given)
{
    int64_t largest = max_int(max_int(width, height), 1);
    if (!VIOLATED_IF(level > 0 || level < -MAX_TEXTURE_LEVELS || !(largest >> -level),
                     palette_invalid, "level is %d for an image of %d by %d", level, width, height))
        VIOLATE_IF(given < 0 || (uint64_t)given != needed, palette_invalid,
                   "imageSize is %d, and the palette and the levels take %llu bytes", given,
                   (unsigned long long)needed);
}

void check_drawn_texture(const struct context *context, float width, float height)
{
    VIOLATE_IF(width <= 0 || height <= 0, empty_rectangle, "the size is %g by %g", width, height);
}

void check_new_list(const struct context *context, GLuint name, GLenum mode)
{
    VIOLATE_IF(name == 0, list_zero, "list is 0");
    check_legacy_range(context, "mode", mode, GL_COMPILE, 2);
    VIOLATE_IF(context->compiling_list, list_open, "list %u is still open",
               context->legacy->lists->open_name);
}

void check_end_list(const struct context *context)
{
    VIOLATE_IF(!context->compiling_list, list_not_open, "there was no glNewList");
}

void check_listable(const struct context *context, bool listable)
{
    VIOLATE_IF(!listable, not_listable, "list %u is being compiled",
               context->legacy->lists->open_name);
}

void check_render_mode(const struct context *context, GLenum mode)
{
    const struct selection *selection = context->legacy->selection;
    check_legacy_range(context, "mode", mode, GL_RENDER, 3);
    VIOLATE_IF((mode == GL_SELECT && !selection->hits.given) ||
                   (mode == GL_FEEDBACK && !selection->feedback.given),
               no_mode_buffer, "%s has no buffer", api_enum_name(mode));
}

void check_mode_buffer(const struct context *context, GLenum mode, GLsizei size)
{
    check_legacy_size(context, "size", size);
    VIOLATE_IF(context->legacy->selection->mode == mode, mode_active, "the render mode is %s",
               api_enum_name(mode));
}

void check_load_name(const struct context *context)
{
    VIOLATE_IF(!context->legacy->selection->names.count, no_name, "there is no name to replace");
}
