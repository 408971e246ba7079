// Matrices, materials and current values, which change too often to be followed.
#include "formats/base/integers.h"
#include "formats/checkpoint/calls.h"

enum {
    DEEPEST_STACK = 64,
};

static const GLfloat identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

static bool are_equal(const GLfloat *a, const GLfloat *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

void write_materials(struct ledger *ledger)
{
    static const GLenum names[] = {GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION, GL_SHININESS};
    bool one_side = ledger_features(ledger)->es;
    for (int back = 0; ledger->context->sets_materials && back < (one_side ? 1 : 2); back++) {
        GLenum face = back ? GL_BACK : GL_FRONT;
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            union answer_room room;
            if (ASK(ledger, &room, glGetMaterialfv, {face}, {names[i]}))
                CALL_WITH(ledger, IN_TRACE, glMaterialfv,
                          (names[i] == GL_SHININESS ? 1 : 4) * sizeof(GLfloat),
                          {one_side ? GL_FRONT_AND_BACK : face}, {names[i]}, {.p = room.f});
        }
    }
}

// Only the top of a stack can be asked for, so the driver's is taken apart and built again.
static void write_stack(struct ledger *ledger, GLenum mode, GLenum matrix, GLenum depth_query)
{
    union answer_room matrices[DEEPEST_STACK];
    int depth = clamp_int(ask_state(ledger, depth_query), 1, DEEPEST_STACK);
    if (!ASK(ledger, &matrices[depth - 1], glGetFloatv, {matrix}) ||
        (depth == 1 && are_equal(matrices[0].f, identity, COUNT_OF(identity))))
        return;
    CALL(ledger, IN_BOTH, glMatrixMode, {mode});
    for (int i = depth - 2; i >= 0; i--) {
        CALL(ledger, ON_DRIVER, glPopMatrix, {0});
        ASK(ledger, &matrices[i], glGetFloatv, {matrix});
    }
    for (int i = 0; i < depth; i++) {
        if (i)
            CALL(ledger, IN_BOTH, glPushMatrix, {0});
        CALL_WITH(ledger, i ? IN_BOTH : IN_TRACE, glLoadMatrixf, sizeof identity,
                  {.p = matrices[i].f});
    }
}

static void write_raster_position(struct ledger *ledger)
{
    union answer_room position, color;
    if (!ask_state(ledger, GL_CURRENT_RASTER_POSITION_VALID) ||
        !ASK(ledger, &position, glGetFloatv, {GL_CURRENT_RASTER_POSITION}) ||
        !ASK(ledger, &color, glGetFloatv, {GL_CURRENT_RASTER_COLOR}))
        return;
    CALL_WITH(ledger, IN_TRACE, glColor4fv, sizeof(GLfloat[4]), {.p = color.f});
    CALL_WITH(ledger, IN_TRACE, glWindowPos3fv, sizeof(GLfloat[3]), {.p = position.f});
}

static void write_unit(struct ledger *ledger, GLenum unit)
{
    union answer_room room;
    CALL(ledger, IN_BOTH, glActiveTexture, {unit});
    write_stack(ledger, GL_TEXTURE, GL_TEXTURE_MATRIX, GL_TEXTURE_STACK_DEPTH);
    if (ASK(ledger, &room, glGetFloatv, {GL_CURRENT_TEXTURE_COORDS}) &&
        !are_equal(room.f, &identity[12], 4))
        WRITE(ledger, glMultiTexCoord4f, {unit}, {.f = room.f[0]}, {.f = room.f[1]},
              {.f = room.f[2]}, {.f = room.f[3]});
}

static void write_current_values(struct ledger *ledger)
{
    static const struct {
        GLenum query;
        enum api_function set;
        GLfloat initial[4];
    } values[] = {
        {GL_CURRENT_COLOR, API_glColor4f, {1, 1, 1, 1}},
        {GL_CURRENT_NORMAL, API_glNormal3f, {0, 0, 1}},
        {GL_CURRENT_SECONDARY_COLOR, API_glSecondaryColor3f},
        {GL_CURRENT_FOG_COORD, API_glFogCoordf},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        union answer_room room;
        size_t count = (size_t)api_functions[values[i].set].param_count;
        // Setting the raster position has changed the colour.
        if (api_features_have_enum(ledger_features(ledger), values[i].query) &&
            ASK(ledger, &room, glGetFloatv, {values[i].query}) &&
            (!i || !are_equal(room.f, values[i].initial, count)))
            call_with(ledger, IN_TRACE, values[i].set,
                      (union api_value[]){
                          {.f = room.f[0]}, {.f = room.f[1]}, {.f = room.f[2]}, {.f = room.f[3]}},
                      0, NULL);
    }
}

// What lies under the top of these cannot be asked for.
static void write_attribute_stacks(struct ledger *ledger)
{
    int server = min_int(ask_state(ledger, GL_ATTRIB_STACK_DEPTH), DEEPEST_STACK);
    int client = min_int(ask_state(ledger, GL_CLIENT_ATTRIB_STACK_DEPTH), DEEPEST_STACK);
    if (server || client)
        write_loss(ledger, LOSS_CERTAIN, "what an attribute stack held");
    for (int i = 0; i < server; i++)
        WRITE(ledger, glPushAttrib, {0});
    for (int i = 0; i < client; i++)
        WRITE(ledger, glPushClientAttrib, {0});
}

void write_matrices_and_current_values(struct ledger *ledger)
{
    if (!ledger_has_fixed_function(ledger))
        return;
    GLint mode = ask_state(ledger, GL_MATRIX_MODE), active = ask_state(ledger, GL_ACTIVE_TEXTURE);
    if (ledger->context->sets_raster_position)
        write_raster_position(ledger);
    write_stack(ledger, GL_MODELVIEW, GL_MODELVIEW_MATRIX, GL_MODELVIEW_STACK_DEPTH);
    write_stack(ledger, GL_PROJECTION, GL_PROJECTION_MATRIX, GL_PROJECTION_STACK_DEPTH);
    for (GLuint unit = 0; unit < ledger->context->units_used && unit < MOST_FIXED_UNITS; unit++)
        write_unit(ledger, GL_TEXTURE0 + unit);
    CALL(ledger, IN_BOTH, glMatrixMode, {.i = mode});
    CALL(ledger, ON_DRIVER, glActiveTexture, {.i = active});
    write_current_values(ledger);
    write_attribute_stacks(ledger);
}
