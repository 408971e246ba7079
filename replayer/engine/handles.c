// Bindless handles, from the recorded driver's to the live one's.
//
// A handle is a plain number, so in a buffer or an ordinary uniform it can be known only by its
// value. One that needs more than 32 bits is taken to be no coincidence; a smaller one may be.
#include "formats/api/roles.h"
#include "formats/outside/update.h"
#include "replayer/engine/engine.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

void handles_learn(struct replay *replay, const struct trace_call *recorded)
{
    struct id_map *handles = &replay->context->group->handles;
    uint64_t old = recorded->api.result.u, live = replay->step.call.result.u;
    if (api_functions[recorded->api.function].result.type != API_TYPE_U64 || !old ||
        replay->driver->follows_trace)
        return;
    free(id_map_remove(handles, old));
    if (live != old)
        id_map_put(handles, old, alloc_copy(&live, sizeof live));
}

// Returns whether it changed the value.
static bool translate(struct replay *replay, uint64_t *value, bool is_certain)
{
    const uint64_t *live = id_map_get(&replay->context->group->handles, *value);
    if (!live)
        return false;
    if (!is_certain && *value <= UINT32_MAX)
        return replay_unsupported(replay,
                                  "the data has the number %" PRIu64 ", which may be a bindless "
                                  "handle that this driver numbers otherwise",
                                  *value);
    *value = *live;
    return true;
}

// Small numbers are looked for only where a handle would be aligned.
const void *handles_translate_bytes(struct replay *replay, const void *bytes, size_t size,
                                    bool is_certain)
{
    uint8_t *copy = NULL;
    uint64_t value;
    for (size_t at = 0; at + sizeof value <= size; at += is_certain ? sizeof value : 4) {
        memcpy(&value, (const uint8_t *)bytes + at, sizeof value);
        if ((at % sizeof value && value <= UINT32_MAX) || !translate(replay, &value, is_certain))
            continue;
        if (!copy && (copy = replay_scratch(replay, size)))
            memcpy(copy, bytes, size);
        if (!copy) {
            replay_unsupported(replay, "there is no memory to map the bindless handles");
            break;
        }
        memcpy(copy + at, &value, sizeof value);
    }
    return copy ? copy : bytes;
}

static bool may_carry_handles(enum api_kind kind)
{
    return kind == API_KIND_DEFINE_BUFFER || kind == API_KIND_UPDATE_BUFFER ||
           kind == API_KIND_SETTING || kind == API_KIND_OTHER_PROGRAM_STATE ||
           kind == API_KIND_ATTRIBUTE;
}

// A shader may make a sampler from a uvec2.
static void translate_pair(struct replay *replay, union api_value *pair)
{
    uint64_t value = (uint32_t)pair[0].u | pair[1].u << 32;
    if (!translate(replay, &value, false))
        return;
    pair[0].u = (uint32_t)value;
    pair[1].u = value >> 32;
}

void handles_translate(struct replay *replay, const struct trace_call *recorded)
{
    enum api_function function = api_functions[recorded->api.function].canonical;
    const struct api_function_info *info = &api_functions[function];
    enum api_kind kind = api_kind_of(function);
    bool is_certain = outside_is_bindless(function);
    if (!is_certain && !may_carry_handles(kind))
        return;
    if (function == API_glUniform2ui || function == API_glProgramUniform2ui)
        translate_pair(replay, &replay->args[info->param_count - 2]);
    bool is_buffer = kind == API_KIND_DEFINE_BUFFER || kind == API_KIND_UPDATE_BUFFER;
    for (int i = 0; i < info->param_count; i++) {
        const struct api_param *param = &info->params[i];
        union api_value *argument = &replay->args[i];
        if (!param->indirection && param->type == API_TYPE_U64)
            translate(replay, &argument->u, is_certain);
        else if (param->indirection == 1 && recorded->pointers[i].kind == TRACE_POINTER_INPUT &&
                 argument->p == recorded->api.args[i].p &&
                 (is_buffer || param->type == API_TYPE_U64 || param->type == API_TYPE_U32))
            argument->p = (void *)handles_translate_bytes(replay, argument->p,
                                                          recorded->pointers[i].size, is_certain);
    }
}
