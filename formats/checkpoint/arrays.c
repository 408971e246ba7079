// Vertex arrays, which are asked of the driver.
#include "formats/base/integers.h"
#include "formats/checkpoint/calls.h"

enum {
    MOST_ATTRIBUTES = 32,
    MOST_COORDINATE_SETS = 8,
    // A client array's vertices are in the trace at each draw, so its address means nothing.
    SOME_ADDRESS = 16,
};

static const struct named_array {
    GLenum array, size, type, stride, pointer, buffer;
    enum api_function set;
} named_arrays[] = {
#define ARRAY_OF(name, size, type)                                                      \
    GL_##name##_ARRAY, size, type, GL_##name##_ARRAY_STRIDE, GL_##name##_ARRAY_POINTER, \
        GL_##name##_ARRAY_BUFFER_BINDING
    {ARRAY_OF(VERTEX, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE), API_glVertexPointer},
    {ARRAY_OF(NORMAL, 0, GL_NORMAL_ARRAY_TYPE), API_glNormalPointer},
    {ARRAY_OF(COLOR, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE), API_glColorPointer},
    {ARRAY_OF(SECONDARY_COLOR, GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE),
     API_glSecondaryColorPointer},
    {ARRAY_OF(FOG_COORD, 0, GL_FOG_COORD_ARRAY_TYPE), API_glFogCoordPointer},
    {ARRAY_OF(EDGE_FLAG, 0, 0), API_glEdgeFlagPointer},
    {GL_POINT_SIZE_ARRAY_OES, 0, GL_POINT_SIZE_ARRAY_TYPE_OES, GL_POINT_SIZE_ARRAY_STRIDE_OES,
     GL_POINT_SIZE_ARRAY_POINTER_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
     API_glPointSizePointerOES},
    // It is last, and there is one for each unit.
    {ARRAY_OF(TEXTURE_COORD, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE),
     API_glTexCoordPointer},
#undef ARRAY_OF
};

// One array: a named one, or else the generic attribute `index`.
struct array {
    const struct named_array *named;
    GLuint index;
    bool enabled;
    GLuint buffer;
    void *pointer;
};

typedef void (*array_visitor)(struct ledger *ledger, const struct array *array, void *user);

static GLint attribute(struct ledger *ledger, GLuint index, GLenum name)
{
    return api_features_have_enum(ledger_features(ledger), name)
               ? ASK_INTEGER(ledger, glGetVertexAttribiv, {index}, {name})
               : 0;
}

static void visit_named(struct ledger *ledger, const struct named_array *named, GLuint index,
                        array_visitor visit, void *user)
{
    union answer_room room;
    if (!api_features_have_enum(ledger_features(ledger), named->array))
        return;
    ASK(ledger, &room, glGetPointerv, {named->pointer});
    visit(ledger,
          &(struct array){named, index, ask_whether(ledger, API_glIsEnabled, named->array),
                          name_in_trace(ledger, API_NAME_BUFFER, ask_state(ledger, named->buffer)),
                          room.p},
          user);
}

static void visit_arrays(struct ledger *ledger, array_visitor visit, void *user)
{
    if (ledger_has_fixed_function(ledger)) {
        const struct named_array *coordinates = &named_arrays[COUNT_OF(named_arrays) - 1];
        for (const struct named_array *named = named_arrays; named < coordinates; named++)
            visit_named(ledger, named, 0, visit, user);
        GLint active = ask_state(ledger, GL_CLIENT_ACTIVE_TEXTURE);
        for (GLuint unit = 0; unit < ledger->context->units_used && unit < MOST_COORDINATE_SETS;
             unit++)
            if (CALL(ledger, ON_DRIVER, glClientActiveTexture, {GL_TEXTURE0 + unit}) || !unit)
                visit_named(ledger, coordinates, unit, visit, user);
        CALL(ledger, ON_DRIVER, glClientActiveTexture, {.i = active});
    }
    int count = min_int(ask_state(ledger, GL_MAX_VERTEX_ATTRIBS), MOST_ATTRIBUTES);
    for (GLuint i = 0; (int)i < count; i++) {
        union answer_room room;
        ASK(ledger, &room, glGetVertexAttribPointerv, {i}, {GL_VERTEX_ATTRIB_ARRAY_POINTER});
        GLint buffer = attribute(ledger, i, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING);
        visit(ledger,
              &(struct array){NULL, i, attribute(ledger, i, GL_VERTEX_ATTRIB_ARRAY_ENABLED),
                              name_in_trace(ledger, API_NAME_BUFFER, buffer), room.p},
              user);
    }
}

static void note_enabled(struct ledger *ledger, const struct array *array, void *any)
{
    (void)ledger;
    *(bool *)any |= array->enabled;
}

bool arrays_any_enabled(struct ledger *ledger)
{
    bool any = false;
    visit_arrays(ledger, note_enabled, &any);
    return any;
}

static bool uses_bindings(struct ledger *ledger)
{
    return ledger->context->uses_vertex_bindings &&
           ledger_has_function(ledger, API_glBindVertexBuffer);
}

static GLint binding_parameter(struct ledger *ledger, GLuint index, GLenum name)
{
    return ASK_INTEGER(ledger, glGetIntegeri_v, {name}, {index});
}

struct buffer_names {
    GLuint names[2 * MOST_ATTRIBUTES + 2 * MOST_COORDINATE_SETS + 1];
    size_t count;
};

static void list_buffers(struct ledger *ledger, const struct array *array, void *user)
{
    struct buffer_names *list = user;
    list->names[list->count++] = array->buffer;
    if (!array->named && uses_bindings(ledger))
        list->names[list->count++] =
            name_in_trace(ledger, API_NAME_BUFFER,
                          binding_parameter(ledger, array->index, GL_VERTEX_BINDING_BUFFER));
}

static struct buffer_names buffers_of_arrays(struct ledger *ledger)
{
    struct buffer_names list = {{bound_name(ledger, API_NAME_BUFFER, GL_ELEMENT_ARRAY_BUFFER)}, 1};
    visit_arrays(ledger, list_buffers, &list);
    return list;
}

static void need_buffers(struct ledger *ledger, const struct buffer_names *list)
{
    for (size_t i = 0; i < list->count; i++)
        need_name(ledger, API_NAME_BUFFER, list->names[i]);
}

static bool still_exists(struct ledger *ledger, GLuint buffer, bool matters)
{
    if (!buffer || object_of(ledger, API_NAME_BUFFER, buffer))
        return true;
    if (matters)
        write_loss(ledger, LOSS_CERTAIN, "a vertex buffer that was deleted and is still in use");
    return false;
}

// `args` ends with the stride.
static void write_pointer(struct ledger *ledger, const struct array *array,
                          enum api_function function, union api_value *args, int count)
{
    if ((!array->buffer && !array->pointer) || !still_exists(ledger, array->buffer, array->enabled))
        return;
    args[count].u = array->buffer ? (uintptr_t)array->pointer : SOME_ADDRESS;
    bind_name(ledger, IN_TRACE, API_NAME_BUFFER, GL_ARRAY_BUFFER, array->buffer);
    call_with(ledger, IN_TRACE, function, args, array->buffer ? AS_OFFSET : AS_ADDRESS, NULL);
}

static void write_named(struct ledger *ledger, const struct array *array)
{
    const struct named_array *named = array->named;
    const GLenum queries[] = {named->size, named->type, named->stride};
    union api_value args[API_MAX_PARAMS];
    int count = 0;
    if (!array->enabled && !array->buffer && !array->pointer)
        return;
    for (size_t i = 0; i < COUNT_OF(queries); i++)
        if (queries[i])
            args[count++].i = ask_state(ledger, queries[i]);
    if (named->array == GL_TEXTURE_COORD_ARRAY)
        WRITE(ledger, glClientActiveTexture, {GL_TEXTURE0 + array->index});
    write_pointer(ledger, array, named->set, args, count);
    if (array->enabled)
        WRITE(ledger, glEnableClientState, {named->array});
}

static void write_binding(struct ledger *ledger, GLuint index)
{
    union answer_room offset;
    GLuint buffer = name_in_trace(ledger, API_NAME_BUFFER,
                                  binding_parameter(ledger, index, GL_VERTEX_BINDING_BUFFER));
    GLint divisor = binding_parameter(ledger, index, GL_VERTEX_BINDING_DIVISOR);
    ASK(ledger, &offset, glGetInteger64i_v, {GL_VERTEX_BINDING_OFFSET}, {index});
    if (buffer && still_exists(ledger, buffer, false))
        WRITE(ledger, glBindVertexBuffer, {index}, {buffer}, {.i = offset.wide[0]},
              {.i = binding_parameter(ledger, index, GL_VERTEX_BINDING_STRIDE)});
    if (divisor)
        WRITE(ledger, glVertexBindingDivisor, {index}, {.i = divisor});
}

static void write_attribute(struct ledger *ledger, const struct array *array)
{
    static const enum api_function functions[2][3] = {
        {API_glVertexAttribPointer, API_glVertexAttribIPointer, API_glVertexAttribLPointer},
        {API_glVertexAttribFormat, API_glVertexAttribIFormat, API_glVertexAttribLFormat}};
    GLuint index = array->index;
    int flavour = attribute(ledger, index, GL_VERTEX_ATTRIB_ARRAY_LONG)      ? 2
                  : attribute(ledger, index, GL_VERTEX_ATTRIB_ARRAY_INTEGER) ? 1
                                                                             : 0;
    union api_value args[API_MAX_PARAMS] = {
        {index},
        {.i = attribute(ledger, index, GL_VERTEX_ATTRIB_ARRAY_SIZE)},
        {.i = attribute(ledger, index, GL_VERTEX_ATTRIB_ARRAY_TYPE)},
        {.i = attribute(ledger, index, GL_VERTEX_ATTRIB_ARRAY_NORMALIZED)}};
    int count = flavour ? 3 : 4;
    bool in_memory = !array->buffer && array->pointer;
    bool is_used = array->enabled || array->buffer || args[1].i != 4 || args[2].i != GL_FLOAT;
    // ES has no separate formats in its default vertex array.
    if (uses_bindings(ledger) && !in_memory &&
        (!ledger_features(ledger)->es || ask_state(ledger, GL_VERTEX_ARRAY_BINDING))) {
        GLint binding = attribute(ledger, index, GL_VERTEX_ATTRIB_BINDING);
        args[count].i = attribute(ledger, index, GL_VERTEX_ATTRIB_RELATIVE_OFFSET);
        if (is_used || args[count].i)
            call_with(ledger, IN_TRACE, functions[1][flavour], args, 0, NULL);
        if (binding != (GLint)index)
            WRITE(ledger, glVertexAttribBinding, {index}, {.i = binding});
        write_binding(ledger, index);
    } else {
        GLint divisor = attribute(ledger, index, GL_VERTEX_ATTRIB_ARRAY_DIVISOR);
        args[count].i = attribute(ledger, index, GL_VERTEX_ATTRIB_ARRAY_STRIDE);
        write_pointer(ledger, array, functions[0][flavour], args, count + 1);
        if (divisor)
            WRITE(ledger, glVertexAttribDivisor, {index}, {.i = divisor});
    }
    if (array->enabled)
        WRITE(ledger, glEnableVertexAttribArray, {index});
}

static void write_array(struct ledger *ledger, const struct array *array, void *user)
{
    (void)user;
    (array->named ? write_named : write_attribute)(ledger, array);
}

// It leaves the trace's array buffer and client unit as they happen to be.
void write_arrays(struct ledger *ledger)
{
    visit_arrays(ledger, write_array, NULL);
    GLuint elements = bound_name(ledger, API_NAME_BUFFER, GL_ELEMENT_ARRAY_BUFFER);
    if (elements && still_exists(ledger, elements, true))
        bind_name(ledger, IN_TRACE, API_NAME_BUFFER, GL_ELEMENT_ARRAY_BUFFER, elements);
}

void write_vertex_array(struct ledger *ledger, struct ledger_object *array)
{
    GLuint name = (GLuint)array->name;
    size_t mark = borrow_mark(ledger);
    borrow_binding(ledger, ON_DRIVER, API_NAME_VERTEX_ARRAY, 0, name);
    struct buffer_names list = buffers_of_arrays(ledger);
    give_back(ledger, mark);
    need_buffers(ledger, &list);

    write_creation(ledger, API_NAME_VERTEX_ARRAY, name);
    borrow_binding(ledger, IN_BOTH, API_NAME_VERTEX_ARRAY, 0, name);
    borrow_binding(ledger, IN_TRACE, API_NAME_BUFFER, GL_ARRAY_BUFFER, 0);
    write_arrays(ledger);
    give_back(ledger, mark);
    if (ledger_has_fixed_function(ledger))
        WRITE(ledger, glClientActiveTexture,
              {.i = ledger->context->trace_has_state ? ask_state(ledger, GL_CLIENT_ACTIVE_TEXTURE)
                                                     : GL_TEXTURE0});
}
