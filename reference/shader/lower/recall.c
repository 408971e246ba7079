#include "reference/shader/lower/recall.h"

#include "reference/base/archive.h"
#include "reference/shader/ir/ir.h"
#include "reference/shader/memo.h"

static bool archive_program(struct archive *archive, struct ir_program **place)
{
    if (!archive_block(archive, (void *)place, sizeof **place))
        return false;
    struct ir_program *program = *place;
    ARCHIVE_ARRAY(archive, program->code);
    ARCHIVE_ARRAY(archive, program->textures);
    ARCHIVE_ARRAY(archive, program->accesses);
    ARCHIVE_ARRAY(archive, program->table);
    ARCHIVE_ARRAY(archive, program->sampler_words);
    ARCHIVE_ARRAY(archive, program->image_words);
    ARCHIVE_ARRAY(archive, program->unwritten_names);
    ARCHIVE_ARRAY(archive, program->input_names);
    for (size_t i = 0; i < program->unwritten_names.count; i++)
        archive_string(archive, &program->unwritten_names.items[i]);
    for (size_t i = 0; i < program->input_names.count; i++)
        archive_string(archive, &program->input_names.items[i]);
    archive_program(archive, &program->annotated);
    return true;
}

static bool archive_stage(struct archive *archive, struct stage_code **place)
{
    if (!archive_block(archive, (void *)place, sizeof **place))
        return false;
    struct stage_code *code = *place;
    archive_block(archive, (void *)&code->inputs,
                  (size_t)(code->input_count + 1) * sizeof *code->inputs);
    return archive_program(archive, &code->ir) && !archive->failed;
}

static void describe_port(struct text *text, const struct port *port)
{
    const struct stage_input *link = &port->link;
    const int members[] = {
        port->connected, port->required,   port->exact_bits, port->fetched,     link->source,
        link->slot,      link->component,  link->vertex,     (int)link->scalar, link->interpolation,
        link->centroid,  link->per_sample, link->site};
    text_append(text, (const char *)members, sizeof members);
}

// All that a lowering reads of what the linker has decided.
static void describe_links(struct text *text, const struct lowering_request *request)
{
    const struct spirv_module *module = request->module;
    const struct executable *executable = request->executable;
    const int settings[] = {request->stage,
                            request->legacy_shadows,
                            executable->tessellation.control_vertices,
                            executable->block_count,
                            executable->sampler_count,
                            executable->image_count};
    text_append(text, (const char *)settings, sizeof settings);
    for (int i = 0; i < executable->sampler_count; i++)
        text_append(text, (const char *)&executable->samplers[i].word, sizeof(int));
    for (int i = 0; i < executable->image_count; i++)
        text_append(text, (const char *)&executable->images[i].word, sizeof(int));
    for (size_t i = 0; i < module->globals.count; i++) {
        uint32_t id = module->globals.items[i];
        const struct variable_link *link = &request->variables[id];
        int ports = link->ports ? module->ids[spirv_held_type(module, id)].size : 0;
        const int members[] = {link->first, link->offset, link->rules, ports};
        text_append(text, (const char *)members, sizeof members);
        for (int word = 0; word < ports; word++)
            describe_port(text, &link->ports[word]);
    }
}

static struct hash128 key_of(const struct lowering_request *request)
{
    struct hash128 key = {0};
    struct text links = {0};
    describe_links(&links, request);
    memo_key_add_string(&key, "a lowered stage");
    memo_key_add(&key, links.chars, links.length);
    memo_key_add(&key, request->module->words, request->module->word_count * sizeof(uint32_t));
    memo_key_add_string(&key, request->es_source);
    memo_key_add_string(&key, request->sole_source);
    text_free(&links);
    return key;
}

struct stage_code *lower_or_recall(const struct lowering_request *request, const char **missing)
{
    if (request->watched || !memo_is_on())
        return lower_afresh(request, missing);
    struct hash128 key = key_of(request);
    struct archive archive = {.reads = true};
    struct stage_code *code = NULL;
    bool found = memo_recall(key, &archive.bytes) && archive_stage(&archive, &code);
    text_free(&archive.bytes);
    if (found)
        return code;
    stage_code_destroy(code);
    code = lower_afresh(request, missing);
    archive = (struct archive){0};
    memo_settle(key, &archive.bytes,
                archive_stage(&archive, &code) ? MEMO_FOR_GOOD : MEMO_NOT_KEPT);
    return code;
}
