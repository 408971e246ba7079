// Turns the steps that look up textures into requests.
#include <string.h>

#include "reference/shader/run/machine_code.h"

// For an array of samplers with an index that is not constant: one request for each that is chosen.
static void request_by_sampler(struct shader_machine *machine, struct texture_request request,
                               const union lanes *words, lane_mask mask)
{
    union lanes partial[4], *results[4];
    for (int i = 0; i < 4; i++) {
        results[i] = request.result[i];
        request.result[i] = &partial[i];
    }
    memset(partial, 0, sizeof partial);
    lane_mask widened = request.mask;
    for (bool first = true; mask; first = false) {
        uint32_t word = words->u[__builtin_ctzll(mask)];
        request.mask = widened;
        request.sampler = ir_sampler_at(machine->stage->ir, word);
        if (request.sampler >= 0)
            machine->bindings.texture(machine->bindings.user, &request);
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            bool chosen = words->u[lane] == word;
            mask &= ~((lane_mask)chosen << lane);
            for (int i = 0; i < 4 && (chosen || first); i++)
                results[i]->u[lane] = partial[i].u[lane];
        }
    }
}

static struct texture_request request_of(const struct shader_machine *machine,
                                         const struct texture_step *lookup)
{
    const union lanes *operands[IR_TEXTURE_OPERAND_COUNT];
    for (int i = 0; i < IR_TEXTURE_OPERAND_COUNT; i++)
        operands[i] = lookup->texture.present >> i & 1
                          ? machine_register(machine, lookup->texture.operands[i])
                          : NULL;
    struct texture_request request = {
        .operation = lookup->texture.operation,
        .sampler = lookup->sampler,
        .reference = operands[IR_TEXTURE_REFERENCE],
        .lod = operands[IR_TEXTURE_LOD],
        .component = lookup->texture.component,
        .wanted = lookup->wanted,
    };
    memcpy(request.coordinates, operands + IR_TEXTURE_COORDINATE, sizeof request.coordinates);
    memcpy(request.dx, operands + IR_TEXTURE_DX, sizeof request.dx);
    memcpy(request.dy, operands + IR_TEXTURE_DY, sizeof request.dy);
    memcpy(request.offset, operands + IR_TEXTURE_OFFSET, sizeof request.offset);
    for (int i = 0; i < 4; i++)
        request.result[i] = machine_register(machine, lookup->results[i]);
    return request;
}

void machine_texture(struct shader_machine *machine, const struct step *step, lane_mask mask)
{
    if (!mask)
        return;
    const struct texture_step *lookup =
        &machine->stage->machine_code->textures.items[step->immediate];
    struct kept_request *kept = &machine->requests.items[step->immediate];
    if (kept->binding != machine->binding)
        *kept = (struct kept_request){machine->binding, request_of(machine, lookup)};
    // A later derivative may need what a discarded neighbour reads here.
    kept->request.mask = machine->stage->needs_quads ? whole_quads(mask) & machine->active : mask;
    if (lookup->sampler >= 0)
        machine->bindings.texture(machine->bindings.user, &kept->request);
    else
        request_by_sampler(machine, kept->request,
                           machine_register(machine, lookup->texture.operands[IR_TEXTURE_SAMPLER]),
                           mask);
}
