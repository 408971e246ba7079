#include "reference/state/context.h"

#include "formats/base/alloc.h"
#include "reference/state/surface.h"

#include <stdlib.h>
#include <string.h>

struct context *context_assemble(const struct context_settings *settings,
                                 const struct context_part *const *parts)
{
    struct context *context = NEW(struct context);
    context->parts = parts;
    context->features = *settings->features;
    api_features_derive(&context->features);
    context->limits = settings->limits;
    context->pixel_mode = settings->pixel_mode;
    context->debug = settings->debug;
    context->pack.alignment = context->unpack.alignment = 4;
    context->shared = settings->share_with ? settings->share_with->shared : NEW(struct share_group);
    context->shared->references++;
    for (size_t i = 0; context->parts[i]; i++)
        if (context->parts[i]->create)
            context->parts[i]->create(context);
    return context;
}

void context_destroy(struct context *context)
{
    size_t count = 0;
    while (context->parts[count])
        count++;
    for (size_t i = count; i-- > 0;)
        if (context->parts[i]->destroy)
            context->parts[i]->destroy(context);
    for (size_t i = 0; i < COUNT_OF(context->names); i++)
        name_table_clear(&context->names[i]);
    if (--context->shared->references == 0) {
        for (size_t i = 0; i < COUNT_OF(context->shared->names); i++)
            name_table_clear(&context->shared->names[i]);
        annex_destroy(context->shared->annex);
        id_map_clear(&context->shared->named_strings, free);
        free(context->shared);
    }
    annex_destroy(context->annex);
    surface_release(context->draw_surface);
    surface_release(context->read_surface);
    limits_clear(&context->limits);
    text_free(&context->unsupported);
    free(context->live_driver_notes);
    free(context);
}

void context_set_surfaces(struct context *context, struct surface *draw, struct surface *read)
{
    surface_retain(draw);
    surface_retain(read);
    surface_release(context->draw_surface);
    surface_release(context->read_surface);
    context->draw_surface = draw;
    context->read_surface = read;
    bool first = draw && !context->had_surface;
    context->had_surface |= first;
    for (size_t i = 0; context->parts[i]; i++)
        if (context->parts[i]->surfaces_changed)
            context->parts[i]->surfaces_changed(context, first);
}

bool context_query(const struct context *context, GLenum name, struct answer *answer)
{
    // The parts come first, as a trace's list of limits may hold some changing state too.
    for (size_t i = 0; context->parts[i]; i++)
        if (context->parts[i]->query && context->parts[i]->query(context, name, answer))
            return true;
    return limits_query(context, name, answer);
}

bool context_query_indexed(const struct context *context, GLenum name, GLuint index,
                           struct answer *answer)
{
    for (size_t i = 0; context->parts[i]; i++)
        if (context->parts[i]->query_indexed &&
            context->parts[i]->query_indexed(context, name, index, answer))
            return true;
    return limits_query_indexed(context, name, index, answer);
}

void context_note_unsupported(struct context *context, const char *format, ...)
{
    struct text what = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&what, format, arguments);
    va_end(arguments);
    if (!strstr(text_string(&context->unsupported), text_string(&what)))
        text_print(&context->unsupported, "%s%s", context->unsupported.length ? "; " : "",
                   text_string(&what));
    text_free(&what);
}
