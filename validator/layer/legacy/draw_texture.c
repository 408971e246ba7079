// OES_draw_texture.
#include "reference/commands/draw_texture.h"
#include "reference/legacy/state.h"
#include "validator/layer/family.h"
#include "validator/rules/draw.h"
#include "validator/rules/legacy.h"

struct coordinate_type {
    float one;
};

static void draw_texture(struct api_call *call, const void *data)
{
    struct context *context = layer_context();
    float values[5] = {0};
    family_values(call, 0, COUNT_OF(values), false, values);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] /= ((const struct coordinate_type *)data)->one;
    check_drawn_texture(context, values[3], values[4]);
    check_draw_state(context, GL_TRIANGLE_STRIP);
    if (layer_accepts())
        legacy_draw_texture(context, values, values + 3);
}
FAMILY(draw_texture, WITH(coordinate_type, .one = 1), glDrawTexfOES, glDrawTexfvOES, glDrawTexiOES,
       glDrawTexivOES, glDrawTexsOES, glDrawTexsvOES)
FAMILY(draw_texture, WITH(coordinate_type, .one = FIXED_ONE), glDrawTexxOES, glDrawTexxvOES)
