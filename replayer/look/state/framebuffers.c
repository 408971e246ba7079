// The framebuffers in the tree.
#include "reference/state/surface.h"
#include "replayer/look/state/tree.h"
#include "validator/rules/framebuffer_complete.h"

static void add_attachment(const struct tree *tree, cJSON *parent,
                           const struct framebuffer *framebuffer, enum attachment_point point)
{
    const struct attachment *attachment = &framebuffer->attachments[point];
    const struct texture *texture = attachment->texture;
    const void *object = attachment_object(attachment);
    struct stamp stamp = tree_stamp(tree, framebuffer, PLACE(*attachment));
    if (!object && (!stamp.function || point == POINT_DEPTH_STENCIL))
        return;
    cJSON *branch = tree_branch(parent, api_enum_name(attachment_point_name(point)));
    cJSON *leaf = tree_object(branch, "object", object, stamp, SHOW_ALWAYS);
    if (!object)
        cJSON_AddTrueToObject(leaf, "initial");
    if (attachment->renderbuffer)
        tree_image(tree, branch, "image", &attachment->renderbuffer->image, object);
    if (!texture)
        return;
    const struct image *image = texture_image(texture, attachment->level, attachment->face);
    tree_image(tree, branch, "image", image, object);
    if (attachment->level)
        tree_leaf(branch, "level", cJSON_CreateNumber(attachment->level), stamp, SHOW_ALWAYS);
    if (attachment->layered)
        tree_leaf(branch, "layer", cJSON_CreateString("all"), stamp, SHOW_ALWAYS);
    else if (texture->target == TEXTURE_CUBE || image->layers > 1 || attachment->layer)
        tree_leaf(branch, "layer", cJSON_CreateNumber(attachment->face + attachment->layer), stamp,
                  SHOW_ALWAYS);
}

static void add_status(const struct tree *tree, cJSON *parent,
                       const struct framebuffer *framebuffer)
{
    struct completeness completeness;
    GLenum statuses[MAX_ALLOWED_STATUSES];
    framebuffer_completeness(tree->context, framebuffer, &completeness);
    if (completeness.unknown ||
        !completeness_allowed_statuses(tree->context, &completeness, statuses))
        return;
    tree_fact(parent, "status", value_of_enum(*statuses));
    if (*statuses == GL_FRAMEBUFFER_COMPLETE || !completeness.count)
        return;
    struct text causes = {0};
    completeness_describe(framebuffer, &completeness, &causes);
    cJSON_AddTrueToObject(tree_fact(parent, "causes", value_of_text("%s", causes.chars + 1)),
                          "text");
    text_free(&causes);
}

static void add_contents(const struct tree *tree, cJSON *parent,
                         const struct framebuffer *framebuffer, const struct surface *surface)
{
    add_status(tree, parent, framebuffer);
    if (!framebuffer_is_window(framebuffer)) {
        for (enum attachment_point point = 0; point < POINT_COUNT; point++)
            add_attachment(tree, parent, framebuffer, point);
    } else if (surface) {
        tree_image(tree, parent, "colour", surface_presented(surface), NULL);
        tree_image(tree, parent, "depth", &surface->depth, NULL);
        tree_image(tree, parent, "stencil", &surface->stencil, NULL);
    }
}

void tree_add_framebuffers(const struct tree *tree)
{
    const struct framebuffer_state *state = tree->context->framebuffers;
    const struct framebuffer *draw = state->draw, *read = state->read;
    cJSON *section = tree_branch(tree->root, "framebuffer");
    tree_object(section, "GL_DRAW_FRAMEBUFFER_BINDING", draw,
                tree_stamp(tree, NULL, PLACE(state->draw)), SHOW_ALWAYS);
    add_contents(tree, section, draw, tree->context->draw_surface);
    int count = MAX_COLOR_ATTACHMENTS;
    while (count > 1 && draw->draw_buffers[count - 1] == GL_NONE)
        count--;
    cJSON *buffers = cJSON_CreateArray();
    for (int i = 0; i < count; i++)
        cJSON_AddItemToArray(buffers, value_of_enum(draw->draw_buffers[i]));
    tree_leaf(section, "draw buffers", buffers, tree_stamp(tree, draw, PLACE(draw->draw_buffers)),
              SHOW_ALWAYS);
    tree_object(section, "GL_READ_FRAMEBUFFER_BINDING", read,
                tree_stamp(tree, NULL, PLACE(state->read)), SHOW_IF_SET);
    tree_leaf(section, "GL_READ_BUFFER", value_of_enum(read->read_buffer),
              tree_stamp(tree, read, PLACE(read->read_buffer)), SHOW_IF_SET);
    if (read != draw)
        add_contents(tree, tree_branch(section, "for reading"), read, tree->context->read_surface);
}
