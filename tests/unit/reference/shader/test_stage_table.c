// The table of stages, against gl.xml's names, glslang's output and the linker.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/shader.h"
#include "tests/unit/reference/shader/rig.h"

static const struct {
    const char *word; // in the names of its enums
    const char *layout;
    int gl_version, es_version; // the first that have it
} facts[STAGE_COUNT] = {
    [STAGE_VERTEX] = {"VERTEX", "", 20, 20},
    [STAGE_TESS_CONTROL] = {"TESS_CONTROL", "layout(vertices = 3) out;", 40, 32},
    [STAGE_TESS_EVALUATION] = {"TESS_EVALUATION", "layout(quads) in;", 40, 32},
    [STAGE_GEOMETRY] = {"GEOMETRY", "layout(points) in; layout(points, max_vertices = 1) out;", 32,
                        32},
    [STAGE_FRAGMENT] = {"FRAGMENT", "", 20, 20},
    [STAGE_COMPUTE] = {"COMPUTE", "layout(local_size_x = 1) in;", 43, 31},
};

static bool is_named(GLenum value, const char *before, enum shader_stage stage, const char *after)
{
    char name[128];
    snprintf(name, sizeof name, "GL_%s%s_%s", before, facts[stage].word, after);
    for (size_t i = 0; i < api_enum_count; i++)
        if (api_enums[i].value == value && !strcmp(api_enums[i].name, name))
            return true;
    return false;
}

TEST(stage_table_has_the_enums_of_the_registry)
{
    EACH_STAGE(stage, ALL_STAGES) {
        const struct stage_row *row = &stage_table[stage];
        const GLenum *limits = row->limits;
        CHECK(is_named(row->type, "", stage, "SHADER"));
        CHECK(is_named(row->bit, "", stage, "SHADER_BIT"));
        CHECK(is_named(row->block_referenced_by, "UNIFORM_BLOCK_REFERENCED_BY_", stage, "SHADER"));
        CHECK(is_named(row->resource_referenced_by, "REFERENCED_BY_", stage, "SHADER"));
        CHECK(
            is_named(limits[STAGE_LIMIT_UNIFORM_COMPONENTS], "MAX_", stage, "UNIFORM_COMPONENTS"));
        CHECK(is_named(limits[STAGE_LIMIT_UNIFORM_BLOCKS], "MAX_", stage, "UNIFORM_BLOCKS"));
        CHECK(stage == STAGE_FRAGMENT
                  ? limits[STAGE_LIMIT_SAMPLERS] == GL_MAX_TEXTURE_IMAGE_UNITS
                  : is_named(limits[STAGE_LIMIT_SAMPLERS], "MAX_", stage, "TEXTURE_IMAGE_UNITS"));
        CHECK_EQUAL(
            is_named(limits[STAGE_LIMIT_INPUT_COMPONENTS], "MAX_", stage, "INPUT_COMPONENTS"),
            stage_before(ALL_STAGES, stage) != STAGE_COUNT);
        CHECK_EQUAL(shader_stage_of(row->type), stage);
        CHECK_EQUAL(stage_referencing_block(row->block_referenced_by), stage);
    }
    CHECK_EQUAL(stage_of_program_parameter(GL_TESS_GEN_SPACING), STAGE_TESS_EVALUATION);
    CHECK_EQUAL(stage_of_program_parameter(GL_NONE), STAGE_COUNT);
}

TEST(stage_table_offers_each_stage_from_its_version_on)
{
    EACH_STAGE(stage, ALL_STAGES)
        for (int es = 0; es < 2; es++)
            for (int earlier = 0; earlier < 2; earlier++) {
                int first = es ? facts[stage].es_version : facts[stage].gl_version;
                struct api_features features = {es, .version = first - earlier};
                api_features_derive(&features);
                CHECK_EQUAL(stages_offered(&features) >> stage & 1, !earlier);
            }
}

static unsigned execution_model_of(const struct spirv_module *module)
{
    const uint32_t *words = module->words + 5; // past the header
    while ((*words & SpvOpCodeMask) != SpvOpEntryPoint)
        words += *words >> SpvWordCountShift;
    return words[1];
}

TEST(stage_table_names_each_stage_as_glslang_does)
{
    const struct shader_environment environment = {&rig_features};
    EACH_STAGE(stage, ALL_STAGES) {
        char source[128], *log;
        snprintf(source, sizeof source, "#version 430\n%s void main() {}", facts[stage].layout);
        struct compiled_shader *shader = shader_compile(&environment, stage, source);
        CHECK(shader->module &&
              execution_model_of(shader->module) == stage_table[stage].execution_model);
        struct executable *executable =
            shader_link(&environment, &(struct link_request){&shader, 1, .separable = true}, &log);
        CHECK(executable && executable->code[stage]);
        executable_release(executable);
        compiled_shader_release(shader);
        free(log);
    }
}

TEST(stage_table_orders_every_set_of_stages)
{

    static const enum shader_stage order[] = {
        STAGE_VERTEX, STAGE_TESS_CONTROL, STAGE_TESS_EVALUATION, STAGE_GEOMETRY, STAGE_FRAGMENT};
    for (stage_set present = 0; present <= ALL_STAGES; present++) {
        enum shader_stage previous = STAGE_COUNT;
        for (size_t i = 0; i < COUNT_OF(order); i++) {
            CHECK_EQUAL(stage_before(present, order[i]), previous);
            if (!(present >> order[i] & 1))
                continue;
            CHECK(previous == STAGE_COUNT || stage_after(present, previous) == order[i]);
            previous = order[i];
        }
        CHECK(previous == STAGE_COUNT || stage_after(present, previous) == STAGE_COUNT);
        CHECK_EQUAL(stage_last_before_raster(present), stage_before(present, STAGE_FRAGMENT));
        CHECK_EQUAL(stage_before(present, STAGE_COMPUTE), STAGE_COUNT);
    }
}
