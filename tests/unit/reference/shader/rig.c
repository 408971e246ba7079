#include "tests/unit/reference/shader/rig.h"

#include <stdlib.h>
#include <string.h>

#include "formats/base/alloc.h"

struct api_features rig_features = {.version = 33};
struct link_request rig_request;
const char *rig_log;
const char *const rig_builds[4] = {"on", "avx2", "sse2", "off"};
const char *rig_build = "on";

static const struct shader_environment environment = {&rig_features};
static ARRAY(struct executable *) executables;
static struct shader_machine *machine;
static const struct stage_code *bound;
static char *kept_log;

static void keep_log(char *log)
{
    free(kept_log);
    rig_log = kept_log = log;
}

static void clean_up(void)
{
    while (executables.count)
        executable_release(executables.items[--executables.count]);
    shader_machine_destroy(machine);
    machine = NULL;
    rig_features = (struct api_features){.version = 33};
    rig_request = (struct link_request){0};
    rig_build = rig_builds[0];
}

__attribute__((constructor)) static void register_clean_up(void)
{
    unit_after_each(clean_up);
}

enum shader_status rig_compile(enum shader_stage stage, const char *source)
{
    struct compiled_shader *shader = shader_compile(&environment, stage, source);
    enum shader_status status = compiled_shader_status(shader);
    keep_log(alloc_string(compiled_shader_log(shader)));
    compiled_shader_release(shader);
    return status;
}

const struct executable *rig_link_all(const char *const *sources)
{
    static const char letters[] = "v..gfc";
    struct compiled_shader *shaders[8];
    struct link_request request = rig_request;
    request.shaders = shaders;
    for (; *sources; sources++) {
        enum shader_stage stage = (enum shader_stage)(strchr(letters, **sources) - letters);
        struct compiled_shader *shader = shader_compile(&environment, stage, *sources + 2);
        if (!CHECK(compiled_shader_status(shader) != SHADER_INVALID))
            fprintf(stderr, "%s\n%s", *sources, compiled_shader_log(shader));
        shaders[request.shader_count++] = shader;
    }
    char *log;
    struct executable *executable = shader_link(&environment, &request, &log);
    keep_log(log);
    ARRAY_PUSH(executables, executable);
    while (request.shader_count--)
        compiled_shader_release(shaders[request.shader_count]);
    return executable;
}

struct shader_machine *rig_bind(const struct executable *executable, enum shader_stage stage,
                                const struct shader_bindings *bindings)
{
    REQUIRE(executable && executable->code[stage]);
    struct shader_bindings completed = bindings ? *bindings : (struct shader_bindings){0};
    if (!completed.words)
        completed.words = executable->initial_words;
    shader_machine_destroy(machine);
    setenv("GLWITNESS_SIMD", rig_build, true);
    setenv("GLWITNESS_JIT", "always", true);
    machine = shader_machine_create();
    unsetenv("GLWITNESS_JIT");
    unsetenv("GLWITNESS_SIMD");
    bound = executable->code[stage];
    shader_machine_bind(machine, bound, &completed);
    return machine;
}

union lanes *rig_input(enum input_source source, int slot, int component)
{
    static union lanes nowhere;
    for (int i = 0; i < bound->input_count; i++) {
        const struct stage_input *input = &bound->inputs[i];
        if (input->source == source && input->slot == slot && input->component == component)
            return &shader_machine_inputs(machine)[i];
    }
    return &nowhere;
}

const union lanes *rig_output(int slot)
{
    REQUIRE(bound->output_of[slot] >= 0);
    return &shader_machine_outputs(machine)[bound->output_of[slot]];
}
