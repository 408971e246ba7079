#include "reference/shader/recall.h"

#include "reference/base/archive.h"
#include "reference/shader/front/globals.h"
#include "reference/shader/glslang/job.h"
#include "reference/shader/memo.h"

#include <stdlib.h>

static void archive_module(struct archive *archive, struct spirv_module **module)
{
    bool writes = !archive->reads && *module;
    uint32_t *words = writes ? (*module)->words : NULL;
    size_t count = writes ? (*module)->word_count : 0;
    archive_value(archive, &count, sizeof count);
    archive_block(archive, (void *)&words, count * sizeof *words);
    if (archive->reads)
        *module = words ? spirv_module_create(words, count, RENAMED_PREFIX) : NULL;
}

// For one that has no subroutines.
static bool archive_shader(struct archive *archive, struct compiled_shader **place)
{
    if (!archive_block(archive, (void *)place, sizeof **place))
        return false;
    struct compiled_shader *shader = *place;
    char **const strings[] = {
        &shader->log,          &shader->liberties,       &shader->text,
        &shader->preprocessed, &shader->fetched_outputs, &shader->stage_layout};
    for (size_t i = 0; i < COUNT_OF(strings); i++)
        archive_string(archive, strings[i]);
    archive_map(archive, &shader->bool_members, 0);
    archive_map(archive, &shader->block_qualifiers, sizeof(struct block_qualifiers));
    archive_map(archive, &shader->high_locations, sizeof(int));
    archive_module(archive, &shader->module);
    return !archive->failed;
}

static struct hash128 key_of(const struct shader_environment *environment, struct hash128 key,
                             enum shader_stage stage, const char *source)
{
    const struct api_features *features = environment->features;
    const int settings[] = {stage,           environment->rules, environment->includes != NULL,
                            features->es,    features->core,     features->forward_compatible,
                            features->webgl, features->version};
    memo_key_add_string(&key, "a compiled shader");
    memo_key_add(&key, settings, sizeof settings);
    memo_key_add(&key, features->extensions, sizeof features->extensions);
    memo_key_add_string(&key, environment->driver_extensions);
    memo_key_add_string(&key, source);
    return key;
}

// The key does not stand for the named strings, so a shader that asks for one is not kept.
struct watched_tree {
    const struct include_tree *tree;
    bool *was_asked;
};

static const char *find_and_tell(const void *user, const char *path)
{
    const struct watched_tree *watched = user;
    *watched->was_asked = true;
    return watched->tree->find(watched->tree->user, path);
}

static struct compiled_shader *compile_and_settle(struct shader_environment environment,
                                                  struct hash128 key, enum shader_stage stage,
                                                  const char *source)
{
    bool includes = false;
    const struct watched_tree watched = {environment.includes, &includes};
    const struct include_tree tree = {find_and_tell, &watched};
    environment.includes = environment.includes ? &tree : NULL;
    unsigned lost = glslang_jobs_lost();
    struct compiled_shader *shader = shader_compile(&environment, stage, source);
    enum memo_life life = includes || shader->subroutines ? MEMO_NOT_KEPT
                          : glslang_jobs_lost() != lost   ? MEMO_FOR_THIS_RUN
                                                          : MEMO_FOR_GOOD;
    struct archive archive = {0};
    if (life != MEMO_NOT_KEPT)
        archive_shader(&archive, &shader);
    memo_settle(key, &archive.bytes, life);
    return shader;
}

struct compiled_shader *shader_recall(const struct shader_environment *environment,
                                      struct hash128 limits, enum shader_stage stage,
                                      const char *source,
                                      void (*before_compiling)(const struct shader_environment *))
{
    if (!memo_is_on() || (environment->includes && environment->includes->search_path_count))
        return shader_compile(environment, stage, source);
    struct hash128 key = key_of(environment, limits, stage, source);
    struct archive archive = {.reads = true};
    struct compiled_shader *shader = NULL;
    bool found = memo_recall(key, &archive.bytes) && archive_shader(&archive, &shader);
    text_free(&archive.bytes);
    if (found)
        return shader;
    compiled_shader_release(shader);
    if (before_compiling)
        before_compiling(environment);
    return compile_and_settle(*environment, key, stage, source);
}
