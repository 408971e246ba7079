#include "validator/report/state_summary.h"

#include "formats/base/alloc.h"

static const struct {
    const char *title;
    GLenum name;
    enum object_kind kind;
} bindings[] = {
    {"drawing to", GL_DRAW_FRAMEBUFFER_BINDING, OBJECT_FRAMEBUFFER},
    {"reading from", GL_READ_FRAMEBUFFER_BINDING, OBJECT_FRAMEBUFFER},
    {"using", GL_CURRENT_PROGRAM, OBJECT_PROGRAM},
    {"using", GL_VERTEX_ARRAY_BINDING, OBJECT_VERTEX_ARRAY},
    {"GL_TEXTURE_2D is", GL_TEXTURE_BINDING_2D, OBJECT_TEXTURE},
    {"unpacking from", GL_PIXEL_UNPACK_BUFFER_BINDING, OBJECT_BUFFER},
    {"packing to", GL_PIXEL_PACK_BUFFER_BINDING, OBJECT_BUFFER},
};

static const GLenum capabilities[] = {GL_SCISSOR_TEST,      GL_BLEND,     GL_DEPTH_TEST,
                                      GL_STENCIL_TEST,      GL_CULL_FACE, GL_FRAMEBUFFER_SRGB,
                                      GL_RASTERIZER_DISCARD};

void state_summary(const struct context *context, struct text *text)
{
    struct answer answer;
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        const void *object =
            context_query(context, bindings[i].name, &answer)
                ? object_find(context, bindings[i].kind, (GLuint)answer.integers[0])
                : NULL;
        if (object)
            text_print(text, "%s %s\n", bindings[i].title, object_describe(object));
    }
    for (size_t i = 0; i < COUNT_OF(capabilities); i++)
        if (context_query(context, capabilities[i], &answer) && answer.integers[0])
            text_print(text, "%s is on\n", api_enum_name(capabilities[i]));
    GLint viewport[ANSWER_MAX_VALUES] = {0};
    if (context_query(context, GL_VIEWPORT, &answer))
        answer_convert(&answer, API_TYPE_I32, viewport);
    text_print(text, "the viewport is %d x %d at (%d, %d)", viewport[2], viewport[3], viewport[0],
               viewport[1]);
}
