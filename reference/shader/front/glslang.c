// All calls to glslang. With no client and no target it keeps the GL's rules, and still makes
// SPIR-V.
#include <glslang/Public/resource_limits_c.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/shader.h"

#define LIMIT(field, name)                                \
    {                                                     \
        offsetof(glslang_resource_t, field), GL_##name, 1 \
    }
#define VECTORS(field, name)                              \
    {                                                     \
        offsetof(glslang_resource_t, field), GL_##name, 4 \
    }

// A later row for a field counts if the context has its limit.
static const struct {
    size_t offset;
    GLenum name;
    int divisor;
} limits[] = {
    LIMIT(max_lights, MAX_LIGHTS),
    LIMIT(max_clip_planes, MAX_CLIP_PLANES),
    LIMIT(max_clip_distances, MAX_CLIP_DISTANCES),
    LIMIT(max_cull_distances, MAX_CULL_DISTANCES),
    LIMIT(max_combined_clip_and_cull_distances, MAX_COMBINED_CLIP_AND_CULL_DISTANCES),
    LIMIT(max_texture_units, MAX_TEXTURE_UNITS),
    LIMIT(max_texture_coords, MAX_TEXTURE_COORDS),
    LIMIT(max_vertex_attribs, MAX_VERTEX_ATTRIBS),
    LIMIT(max_vertex_uniform_components, MAX_VERTEX_UNIFORM_COMPONENTS),
    LIMIT(max_geometry_uniform_components, MAX_GEOMETRY_UNIFORM_COMPONENTS),
    LIMIT(max_fragment_uniform_components, MAX_FRAGMENT_UNIFORM_COMPONENTS),
    LIMIT(max_vertex_uniform_vectors, MAX_VERTEX_UNIFORM_VECTORS),
    LIMIT(max_fragment_uniform_vectors, MAX_FRAGMENT_UNIFORM_VECTORS),
    LIMIT(max_varying_floats, MAX_VARYING_FLOATS),
    LIMIT(max_varying_components, MAX_VARYING_COMPONENTS),
    LIMIT(max_varying_vectors, MAX_VARYING_VECTORS),
    LIMIT(max_vertex_output_components, MAX_VERTEX_OUTPUT_COMPONENTS),
    VECTORS(max_vertex_output_vectors, MAX_VERTEX_OUTPUT_COMPONENTS),
    LIMIT(max_fragment_input_components, MAX_FRAGMENT_INPUT_COMPONENTS),
    VECTORS(max_fragment_input_vectors, MAX_FRAGMENT_INPUT_COMPONENTS),
    LIMIT(max_geometry_input_components, MAX_GEOMETRY_INPUT_COMPONENTS),
    LIMIT(max_geometry_output_components, MAX_GEOMETRY_OUTPUT_COMPONENTS),
    LIMIT(max_geometry_output_vertices, MAX_GEOMETRY_OUTPUT_VERTICES),
    LIMIT(max_geometry_total_output_components, MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS),
    LIMIT(max_texture_image_units, MAX_TEXTURE_IMAGE_UNITS),
    LIMIT(max_vertex_texture_image_units, MAX_VERTEX_TEXTURE_IMAGE_UNITS),
    LIMIT(max_geometry_texture_image_units, MAX_GEOMETRY_TEXTURE_IMAGE_UNITS),
    LIMIT(max_combined_texture_image_units, MAX_COMBINED_TEXTURE_IMAGE_UNITS),
    LIMIT(max_draw_buffers, MAX_DRAW_BUFFERS),
    LIMIT(min_program_texel_offset, MIN_PROGRAM_TEXEL_OFFSET),
    LIMIT(max_program_texel_offset, MAX_PROGRAM_TEXEL_OFFSET),
    LIMIT(max_viewports, MAX_VIEWPORTS),
    LIMIT(max_samples, MAX_SAMPLES),
    LIMIT(max_image_units, MAX_IMAGE_UNITS),
    LIMIT(max_atomic_counter_bindings, MAX_ATOMIC_COUNTER_BUFFER_BINDINGS),
    LIMIT(max_patch_vertices, MAX_PATCH_VERTICES),
};

void glslang_read_limits(const struct shader_environment *environment,
                         glslang_resource_t *resources)
{
    const int largest = 1 << 20;
    *resources = *glslang_default_resource();
    resources->max_lights = resources->max_texture_coords = resources->max_draw_buffers = 8;
    for (size_t i = 0; i < COUNT_OF(limits) && environment->limit; i++) {
        int value = environment->limit(environment->user, limits[i].name) / limits[i].divisor;
        bool may_be_negative = limits[i].name == GL_MIN_PROGRAM_TEXEL_OFFSET;
        if (value && value <= largest && value >= (may_be_negative ? -largest : 0))
            memcpy((char *)resources + limits[i].offset, &value, sizeof value);
    }
}

static void start_glslang(void)
{
    glslang_initialize_process();
}

static glslang_input_t input_for(const struct compiled_shader *shader, const char *text)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_glslang);
    _Static_assert((int)STAGE_COMPUTE == (int)GLSLANG_STAGE_COMPUTE, "the stages are in one order");
    return (glslang_input_t){
        .language = GLSLANG_SOURCE_GLSL,
        .stage = (glslang_stage_t)shader->stage,
        .code = text,
        .default_version = 110,
        .default_profile = GLSLANG_NO_PROFILE,
        .messages = GLSLANG_MSG_SUPPRESS_WARNINGS_BIT,
        .resource = &shader->resources,
    };
}

char *glslang_preprocess(const struct compiled_shader *shader, const char *text, struct text *log)
{
    glslang_input_t input = input_for(shader, text);
    // Drivers only warn of a macro with two underscores in its name.
    if (shader->dialect.version == 100 && strstr(text, "__"))
        input.messages |= GLSLANG_MSG_RELAXED_ERRORS_BIT;
    glslang_shader_t *handle = glslang_shader_create(&input);
    char *result = NULL;
    if (glslang_shader_preprocess(handle, &input))
        result = alloc_string(glslang_shader_get_preprocessed_code(handle));
    else
        text_print(log, "%s", glslang_shader_get_info_log(handle));
    glslang_shader_delete(handle);
    return result;
}

static glslang_shader_t *parse(const struct compiled_shader *shader, const char *text,
                               struct text *log)
{
    glslang_input_t input = input_for(shader, text);
    glslang_shader_t *handle = glslang_shader_create(&input);
    if (glslang_shader_preprocess(handle, &input) && glslang_shader_parse(handle, &input))
        return handle;
    text_print(log, "%s", glslang_shader_get_info_log(handle));
    glslang_shader_delete(handle);
    return NULL;
}

static struct spirv_module *generate(glslang_program_t *program, enum shader_stage stage,
                                     struct text *log)
{
    glslang_spv_options_t options = {.disable_optimizer = true};
    glslang_program_SPIRV_generate_with_options(program, (glslang_stage_t)stage, &options);
    const char *messages = glslang_program_SPIRV_get_messages(program);
    if (messages) {
        text_print(log, "a shader that glslang cannot translate (%.*s)",
                   (int)strcspn(messages, "\n"), messages);
        return NULL;
    }
    size_t count = glslang_program_SPIRV_get_size(program);
    uint32_t *words = alloc_copy(glslang_program_SPIRV_get_ptr(program), count * sizeof *words);
    struct spirv_module *module = spirv_module_create(words, count, RENAMED_PREFIX);
    if (!module->too_large)
        return module;
    text_print(log, "shader variables of more than %d words", SPIRV_WORD_LIMIT);
    spirv_module_destroy(module);
    return NULL;
}

static struct spirv_module *link_parsed(glslang_shader_t **handles, int count,
                                        enum shader_stage stage, enum shader_status *status,
                                        struct text *log)
{
    glslang_program_t *program = glslang_program_create();
    for (int i = 0; i < count; i++)
        glslang_program_add_shader(program, handles[i]);
    struct spirv_module *module = NULL;
    if (glslang_program_link(program, GLSLANG_MSG_SUPPRESS_WARNINGS_BIT)) {
        module = generate(program, stage, log);
        *status = module ? SHADER_OK : SHADER_UNSUPPORTED;
    } else {
        text_print(log, "%s", glslang_program_get_info_log(program));
        *status = SHADER_INVALID;
    }
    glslang_program_delete(program);

    return module;
}

bool glslang_compile(struct compiled_shader *shader, struct text *log)
{
    glslang_shader_t *handle = parse(shader, shader->text, log);
    if (!handle)
        return false;
    struct text link_log = {0};
    enum shader_status status;
    shader->module = link_parsed(&handle, 1, shader->stage, &status, &link_log);
    glslang_shader_delete(handle);
    text_free(&link_log);
    return true;
}

static bool layout_has(const char *layout, const char *word)
{
    return layout && find_word(layout, word);
}

// `layout` is what some shader of the stage declares. glslang wants a primitive in each shader, and
// cannot merge redeclarations of gl_FragCoord. Returns NULL if the shader conflicts with it.
static glslang_shader_t *parse_with_layout(const struct compiled_shader *shader, const char *layout,
                                           struct text *log)
{
    const char *own = shader->stage_layout;
    bool is_frag_coord = layout_has(layout, "gl_FragCoord");
    if (is_frag_coord && find_word(shader->text, "gl_FragCoord") &&
        (!own || layout_has(own, "origin_upper_left") != layout_has(layout, "origin_upper_left") ||
         layout_has(own, "pixel_center_integer") != layout_has(layout, "pixel_center_integer"))) {
        text_print(log,
                   "ERROR: gl_FragCoord must be redeclared alike in all shaders that use it\n");
        return NULL;
    }
    struct text text = {0};
    const char *body = strchr(strstr(shader->text, "#line"), '\n') + 1; // see rewrite_source
    text_append(&text, shader->text, (size_t)(body - shader->text));
    text_print(&text, "%s %s", layout && !own && !is_frag_coord ? layout : "", body);
    for (char *at = text.chars; is_frag_coord && own && (at = strstr(at, own));)
        memset(at, ' ', strlen(own));
    glslang_shader_t *handle = parse(shader, text.chars, log);
    text_free(&text);
    return handle;
}

struct spirv_module *glslang_link(struct compiled_shader *const *shaders, int count,
                                  enum shader_status *status, struct text *log)
{
    const char *layout = NULL;
    for (int i = 0; i < count && !layout; i++)
        layout = shaders[i]->stage_layout;
    glslang_shader_t **handles = alloc_zeroed((size_t)count, sizeof(glslang_shader_t *));
    int parsed = 0;
    while (parsed < count && (handles[parsed] = parse_with_layout(shaders[parsed], layout, log)))
        parsed++;
    *status = SHADER_INVALID;
    struct spirv_module *module =
        parsed == count ? link_parsed(handles, count, shaders[0]->stage, status, log) : NULL;
    while (parsed--)
        glslang_shader_delete(handles[parsed]);
    free(handles);
    return module;
}
