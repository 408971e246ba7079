// The order of a link: stages, their interfaces, uniforms, then code.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "formats/base/hash.h"
#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

void link_error(struct linker *linker, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_print(&linker->log, "ERROR: ");
    text_vprint(&linker->log, format, arguments);
    text_print(&linker->log, "\n");
    va_end(arguments);
    linker->failed = true;
}

void link_liberty(struct linker *linker, const char *format, ...)
{
    struct text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&message, format, arguments);
    va_end(arguments);
    if (linker->environment->rules == SHADER_RULES_LENIENT)
        text_print(&linker->liberties, "%s\n", message.chars);
    else
        link_error(linker, "%s", message.chars);
    text_free(&message);
}

void link_unsupported(struct linker *linker, const char *format, ...)
{
    if (linker->executable->unsupported)
        return;
    struct text reason = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&reason, format, arguments);
    va_end(arguments);
    linker->executable->unsupported = text_take(&reason);
}

int link_limit(const struct linker *linker, GLenum name, int otherwise)
{
    const struct shader_environment *environment = linker->environment;
    int limit;
    bool known = environment->limit && environment->limit(environment->user, name, 0, &limit);
    return known && limit > 0 ? limit : otherwise;
}

static void sort_shaders(struct linker *linker)
{
    for (int i = 0; i < linker->request->shader_count && !linker->failed; i++) {
        struct compiled_shader *shader = linker->request->shaders[i];
        struct linked_stage *stage = &linker->stages[shader->stage];
        struct dialect dialect = shader->dialect;
        if (shader->status == SHADER_INVALID)
            link_error(linker, "a %s shader did not compile", shader_stage_name(shader->stage));
        else if (i && (dialect.es || linker->dialect.es) &&
                 (dialect.es != linker->dialect.es ||
                  (dialect.version == 100) != (linker->dialect.version == 100)))
            link_liberty(linker, "the shaders' versions of GLSL cannot be mixed");
        else if (i && shader->from_binary != linker->executable->nameless)
            link_error(linker, "SPIR-V and GLSL shaders cannot be mixed");
        else if (stage->shaders.count && (linker->environment->features->es || shader->from_binary))
            link_error(linker, "there is more than one %s shader",
                       shader_stage_name(shader->stage));
        if (dialect.version > linker->dialect.version)
            linker->dialect = dialect;
        linker->executable->nameless = shader->from_binary;
        ARRAY_PUSH(stage->shaders, shader);
        linker->executable->stages |= 1U << shader->stage;
    }
}

static void check_stages(struct linker *linker)
{
    const stage_set vertex = 1U << STAGE_VERTEX, fragment = 1U << STAGE_FRAGMENT;
    const struct api_features *features = linker->environment->features;
    stage_set stages = linker->executable->stages;
    stage_set apart = stages & ~stages_with(TRAIT_IN_DRAWS);
    bool whole = !linker->request->separable && !apart;
    if (!stages && (features->es || features->core))
        link_error(linker, "the program has no shaders");
    else if (apart && stages != apart)
        link_error(linker, "a %s shader cannot be linked with other stages",
                   shader_stage_name(stage_from(apart, 0)));
    else if (whole && features->es && (~stages & (vertex | fragment)))
        link_error(linker, "the program needs a vertex and a fragment shader");
    else if (whole && stages & ~fragment && !(stages & vertex))
        link_error(linker, "the program needs a vertex shader");
}

static void check_types(struct linker *linker, const struct spirv_module *module)
{
    for (const struct spirv_id *id = module->ids; id < module->ids + module->id_count; id++)
        if ((id->op == SpvOpTypeFloat || id->op == SpvOpTypeInt) && id->words[2] < 32)
            link_unsupported(linker, "%u-bit %s in shaders", id->words[2],
                             id->op == SpvOpTypeFloat ? "floats" : "integers");
}

static void read_stage(struct linker *linker, struct linked_stage *stage)
{
    struct text log = {0};
    enum shader_status status = SHADER_OK;
    for (size_t i = 0; i < stage->shaders.count && status == SHADER_OK; i++)
        if ((status = stage->shaders.items[i]->status) != SHADER_OK)
            text_print(&log, "%s", stage->shaders.items[i]->log);
    if (stage->shaders.count == 1 && !stage->shaders.items[0]->subroutines)
        stage->module = stage->shaders.items[0]->module;
    if (!stage->module && status == SHADER_OK)
        stage->module = stage->own_module =
            glslang_link(stage->shaders.items, (int)stage->shaders.count, &status, &log);
    if (status == SHADER_INVALID) {
        text_print(&linker->log, "%s", text_string(&log));
        linker->failed = true;
    } else if (status == SHADER_UNSUPPORTED) {
        link_unsupported(linker, "%s", text_string(&log));
        linker->executable->partial_reflection = linker->executable->side_effects = true;
    } else {
        if (stage->shaders.count > 1 &&
            !glslang_initializers_agree(stage->shaders.items, (int)stage->shaders.count))
            link_liberty(
                linker,
                "two %s shaders initialise a global variable, and not with the same constant",
                shader_stage_name(stage->stage));
        check_types(linker, stage->module);
        declarations_read(linker, stage);
    }
    text_free(&log);
}

static void read_geometry_layout(struct linker *linker, const struct spirv_module *module)
{
    static const struct {
        SpvExecutionMode mode;
        GLenum primitive;
        int vertices; // 0 for an output
    } primitives[] = {
        {SpvExecutionModeInputPoints, GL_POINTS, 1},
        {SpvExecutionModeInputLines, GL_LINES, 2},
        {SpvExecutionModeInputLinesAdjacency, GL_LINES_ADJACENCY, 4},
        {SpvExecutionModeTriangles, GL_TRIANGLES, 3},
        {SpvExecutionModeInputTrianglesAdjacency, GL_TRIANGLES_ADJACENCY, 6},
        {SpvExecutionModeOutputPoints, GL_POINTS},
        {SpvExecutionModeOutputLineStrip, GL_LINE_STRIP},
        {SpvExecutionModeOutputTriangleStrip, GL_TRIANGLE_STRIP},
    };
    struct geometry_layout *layout = &linker->executable->geometry;
    for (size_t i = 0; i < COUNT_OF(primitives); i++)
        if (spirv_mode(module, primitives[i].mode)) {
            *(primitives[i].vertices ? &layout->input : &layout->output) = primitives[i].primitive;
            layout->input_vertices += primitives[i].vertices;
        }
    layout->max_vertices = (int)*spirv_mode(module, SpvExecutionModeOutputVertices);
    layout->invocations = (int)*spirv_mode(module, SpvExecutionModeInvocations);
    if (layout->invocations > link_limit(linker, GL_MAX_GEOMETRY_SHADER_INVOCATIONS, 32))
        link_error(linker, "the geometry shader has too many invocations");
    link_streams(linker, module);
    EACH_DECLARATION(declaration, &linker->stages[STAGE_GEOMETRY])
        if (declaration->storage == SpvStorageClassInput &&
            declaration->copies > layout->input_vertices)
            link_error(linker, "input \"%s\" has more vertices than the primitive",
                       declaration->name);
}

static void check_second_outputs(struct linker *linker, const struct linked_stage *fragment)
{
    static const char *const pairs[][2] = {{"gl_FragColor", "gl_SecondaryFragDataEXT"},
                                           {"gl_FragData", "gl_SecondaryFragColorEXT"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (used_leaf(fragment, SpvStorageClassOutput, pairs[i][0]) &&
            used_leaf(fragment, SpvStorageClassOutput, pairs[i][1]))
            link_error(linker, "the fragment shader writes both %s and %s", pairs[i][0],
                       pairs[i][1]);
}

// Joins each stage to the one before it, and the last before rasterisation to the feedback.
static void link_neighbours(struct linker *linker)
{
    stage_set present = 0;
    EACH_DRAW_STAGE(stage)
        present |= linker->stages[stage].module ? 1U << stage : 0;
    EACH_STAGE(stage, present & ~(1U << STAGE_VERTEX)) {
        enum shader_stage before = stage_before(present, stage);
        link_varyings(linker, before == STAGE_COUNT ? NULL : &linker->stages[before],
                      &linker->stages[stage]);
    }
    enum shader_stage last = stage_last_before_raster(present);
    if (last == STAGE_COUNT) {
        if (linker->request->feedback_count)
            link_error(linker, "transform feedback needs a vertex shader");
        return;
    }
    if (stage_after(present, last) == STAGE_COUNT)
        link_varyings(linker, &linker->stages[last], NULL);
    link_feedback(linker, &linker->stages[last]);
}

static void link_interfaces(struct linker *linker)
{
    struct linked_stage *vertex = &linker->stages[STAGE_VERTEX];
    struct linked_stage *fragment = &linker->stages[STAGE_FRAGMENT];
    if (vertex->module && !linker->dialect.es && linker->dialect.version < 140 &&
        !used_leaf(vertex, SpvStorageClassOutput, "gl_Position"))
        link_liberty(linker, "the vertex shader does not write gl_Position");
    check_second_outputs(linker, fragment);
    link_tessellation(linker);
    link_attributes(linker, vertex);
    link_fragment_outputs(linker, fragment);
    if (linker->stages[STAGE_GEOMETRY].module)
        read_geometry_layout(linker, linker->stages[STAGE_GEOMETRY].module);
    if (!linker->executable->partial_reflection)
        link_neighbours(linker);
}

static int written_size(const struct linked_stage *stage, const struct stage_code *code,
                        const char *name, int slot)
{
    const struct leaf *leaf = used_leaf(stage, SpvStorageClassOutput, name);
    int size = leaf ? min_int(leaf->size, 8) : 0;
    for (int i = 0; i < size; i++)
        if (code->output_of[slot + i] >= 0)
            return size;
    return 0;
}

static void note_facts(const struct linked_stage *stage, struct stage_code *code)
{
    code->clip_distances = written_size(stage, code, "gl_ClipDistance", SLOT_CLIP_DISTANCE);
    code->cull_distances = written_size(stage, code, "gl_CullDistance", SLOT_CULL_DISTANCE);
    code->broadcast_color = used_leaf(stage, SpvStorageClassOutput, "gl_FragColor");
    code->early_fragment_tests = spirv_mode(stage->module, SpvExecutionModeEarlyFragmentTests);
    code->post_depth_coverage = spirv_mode(stage->module, SpvExecutionModePostDepthCoverage);
    code->early_fragment_tests |= code->post_depth_coverage;
    for (size_t i = 0; i < stage->shaders.count; i++) {
        const char *layout = stage->shaders.items[i]->stage_layout;
        code->blend_support |= stage->shaders.items[i]->blend_support;
        code->noncoherent |= stage->shaders.items[i]->noncoherent;
        code->origin_upper_left |= layout && find_word(layout, "origin_upper_left");
        code->pixel_center_integer |= layout && find_word(layout, "pixel_center_integer");
    }
    code->per_sample = used_leaf(stage, SpvStorageClassInput, "gl_SampleID") ||
                       used_leaf(stage, SpvStorageClassInput, "gl_SamplePosition");
    for (int i = 0; i < code->input_count && stage->stage == STAGE_FRAGMENT; i++)
        code->per_sample |= code->inputs[i].per_sample;
}

// Counts what is really read, as a driver may.
static void check_input_count(struct linker *linker, const struct stage_code *code)
{
    bool read[SLOT_COUNT] = {0};
    int count = 0;
    for (const struct stage_input *input = code->inputs; input < code->inputs + code->input_count;
         input++)
        if (input->source == INPUT_VARYING && input->slot >= SLOT_USER && !read[input->slot]) {
            read[input->slot] = true;
            count++;
        }
    GLenum name = stage_table[code->stage].limits[STAGE_LIMIT_INPUT_COMPONENTS];
    int limit = name ? link_limit(linker, name, SLOT_COUNT) : SLOT_COUNT;
    if (count > limit)
        link_error(linker, "the %s shader reads %d varying components, and the limit is %d",
                   shader_stage_name(code->stage), count, limit);
}

static void generate_stage(struct linker *linker, struct linked_stage *stage)
{
    connect_ports(linker, stage);
    if (linker->executable->unsupported)
        return;
    struct lowering_request request = {stage->stage, stage->module, stage->variables,
                                       linker->executable};
    for (size_t i = 0; i < stage->shaders.count; i++)
        request.legacy_shadows |= stage->shaders.items[i]->legacy_shadows;
    if (stage->shaders.items[0]->dialect.es)
        request.es_source = stage->shaders.items[0]->text;
    if (stage->shaders.count == 1)
        request.sole_source = stage->shaders.items[0]->text;
    const char *missing;
    struct stage_code *code = linker->executable->code[stage->stage] =
        lower_stage(&request, &missing);
    if (!code) {
        link_unsupported(linker, "%s", missing);
        return;
    }
    note_facts(stage, code);
    check_input_count(linker, code);
    if (code->clip_distances + code->cull_distances >
        link_limit(linker, GL_MAX_COMBINED_CLIP_AND_CULL_DISTANCES, 16))
        link_error(linker, "the %s shader has too many clip and cull distances",
                   shader_stage_name(stage->stage));
}

static void generate_code(struct linker *linker)
{
    struct executable *executable = linker->executable;
    for (int stage = 0; stage < STAGE_COUNT && !executable->unsupported; stage++)
        if (linker->stages[stage].module)
            generate_stage(linker, &linker->stages[stage]);
    for (int stage = 0; stage < STAGE_COUNT && executable->unsupported; stage++) {
        stage_code_destroy(executable->code[stage]);
        executable->code[stage] = NULL;
    }
    if (!executable->unsupported)
        drop_unread_builtins(executable);
}

static void read_stages(struct linker *linker)
{
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        linker->stages[stage].stage = (enum shader_stage)stage;
        if (linker->stages[stage].shaders.count)
            read_stage(linker, &linker->stages[stage]);
    }
}

static uint64_t identify(const struct link_request *request)
{
    struct text all = {0};
    text_print(&all, "%d %u", request->separable, request->feedback_mode);
    for (int i = 0; i < request->shader_count; i++) {
        const char *text = request->shaders[i]->text ? request->shaders[i]->text : "";
        text_print(&all, " %d %" PRIx64, request->shaders[i]->stage, hash_64(text, strlen(text)));
    }
    for (int i = 0; i < request->attribute_count; i++)
        text_print(&all, " in %s %d", request->attributes[i].name, request->attributes[i].location);
    for (int i = 0; i < request->output_count; i++)
        text_print(&all, " out %s %d %d", request->outputs[i].name, request->outputs[i].location,
                   request->outputs[i].index);
    for (int i = 0; i < request->feedback_count; i++)
        text_print(&all, " %s", request->feedback_varyings[i]);
    uint64_t identity = hash_64(all.chars, all.length);
    text_free(&all);
    return identity;
}

struct executable *shader_link(const struct shader_environment *environment,
                               const struct link_request *request, char **log)
{
    static void (*const phases[])(struct linker *) = {
        sort_shaders,          check_stages,    read_stages,   check_explicit_locations,
        link_interfaces,       link_compute,    link_uniforms, link_subroutines,
        check_resource_limits, list_interfaces, link_webgl,    generate_code,
    };
    struct linker linker = {environment, request, NEW(struct executable)};
    linker.executable->references = 1;
    linker.executable->identity = identify(request);
    linker.executable->feedback.mode = request->feedback_mode == GL_SEPARATE_ATTRIBS
                                           ? GL_SEPARATE_ATTRIBS
                                           : GL_INTERLEAVED_ATTRIBS;
    for (size_t i = 0; i < COUNT_OF(phases) && !linker.failed; i++)
        phases[i](&linker);
    for (struct linked_stage *stage = linker.stages; stage < linker.stages + STAGE_COUNT; stage++) {
        declarations_free(stage);
        spirv_module_destroy(stage->own_module);
        free(stage->shaders.items);
    }
    *log = alloc_string(text_string(&linker.log));
    text_free(&linker.log);
    if (linker.liberties.length)
        linker.executable->liberties = text_take(&linker.liberties);
    index_uniforms(linker.executable);
    if (!linker.failed)
        return linker.executable;
    executable_release(linker.executable);
    return NULL;
}
