// Image variables that do not fit what is bound to their unit: GL 4.6, section 8.26.
#include "reference/bounds/memory/names.h"
#include "reference/raster/memory.h"
#include "reference/state/format_support.h"
#include "validator/hazards/mistakes/barriers.h"

HAZARD(wrong_format, "image/format-mismatch", "glBindImageTexture",
       "an image variable's format qualifier or type is not that of its image unit",
       "give glBindImageTexture the format that the layout qualifier names");
HAZARD(wrong_size, "image/format-incompatible", "glBindImageTexture",
       "an image unit's format does not fit its texture, so loads give zero and stores are lost",
       "give the texture a sized format that image units can have, and bind it with that format");
HAZARD(wrong_target, "image/target-mismatch", "glBindImageTexture",
       "an image variable's type is not for the target of its texture, as it is bound",
       "bind a layered texture with layered set to GL_TRUE for a layered image type, and with "
       "GL_FALSE for one layer");
HAZARD(wrong_access, "image/access-denied", "glBindImageTexture",
       "a shader stores through a GL_READ_ONLY image unit, or loads through a GL_WRITE_ONLY one",
       "bind the image with GL_READ_WRITE");

struct binding {
    struct memory_path path;
    const struct image_info *info;
    const struct image_unit *unit;
    GLenum held; // the texture's format, or GL_NONE
};

// Returns the rule that it breaks, and says how.
static const struct rule *find_fault(const struct context *context, const struct binding *binding,
                                     struct text *how)
{
    const struct image_unit *unit = binding->unit;
    const struct image_info *info = binding->info;
    const char *format = api_enum_name(unit->format);
    enum texture_target target = unit->layered && unit->texture->target != TEXTURE_EXTERNAL
                                     ? unit->texture->target
                                     : texture_layer_target(unit->texture->target);
    bool reads = !binding->path.writes || binding->path.atomic;
    if (!image_formats_fit(context, binding->held, pixel_format_find(unit->format))) {
        text_print(how, " as %s, but it is %s, which %s", format, api_enum_name(binding->held),
                   format_is_for_image_units(context, binding->held) ? "has texels of another size"
                                                                     : "no image unit can have");
        return &wrong_size;
    }
    if (info->format && info->format != unit->format) {
        text_print(how, " as %s, but its layout qualifier stands for %s", format,
                   api_enum_name(info->format));
        return &wrong_format;
    }
    if (info->type->scalar != image_scalar_of(pixel_format_find(unit->format))) {
        text_print(how, " as %s, but its type is %s", format, info->type->spelling);
        return &wrong_format;
    }
    if (info->type->target != texture_targets[target].target) {
        text_print(how, ", a %s with layered set to %s, but its type is %s",
                   api_enum_name(texture_gl_target(unit->texture)),
                   unit->layered ? "GL_TRUE" : "GL_FALSE", info->type->spelling);
        return &wrong_target;
    }
    bool stores = binding->path.writes && unit->access == GL_READ_ONLY;
    if (!stores && !(reads && unit->access == GL_WRITE_ONLY))
        return NULL;
    text_print(how, " with %s, but the shader %s it", api_enum_name(unit->access),
               stores ? "stores to" : "loads from");
    return &wrong_access;
}

bool examine_image_unit(const struct context *context, struct memory_path path, bool reports)
{
    const struct linkage *linkage = program_for_stage(context, path.stage)->linkage;
    struct binding binding = {path, &linkage->executable->images[path.resource],
                              path_image_unit(context, path)};
    const struct texture *texture = binding.unit->texture;
    if (!texture || texture->from_egl_image || !pixel_format_find(binding.unit->format))
        return false;
    const struct texture_image *level = texture_level(texture, binding.unit->level, ALL_FACES);
    binding.held = texture->target != TEXTURE_BUFFER
                       ? level->image.format ? level->internal_format : GL_NONE
                   : texture->buffer.buffer ? texture->buffer_format->internal_format
                                            : GL_NONE;
    struct text how = {0}, name = {0};
    const struct rule *rule = binding.held ? find_fault(context, &binding, &how) : NULL;
    if (rule && reports) {
        GLuint unit = linkage->words[binding.info->word];
        path_describe(context, path, &name);
        report_mistake(context, rule, texture, "%s gets %s%s\nimage unit %u was bound by %s",
                       name.chars, object_describe(texture), how.chars, unit,
                       setter_describe(setter_of(context, NULL, GL_IMAGE_BINDING_NAME, unit)));
    }
    text_free(&how);
    text_free(&name);
    return rule;
}
