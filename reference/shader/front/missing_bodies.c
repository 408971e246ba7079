// Drivers link a call to a function that has no body, if a constant condition rules the call out.
// glslang does not, so such functions are given bodies, which no code that runs may then reach.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/globals.h"

// glslang's complaint has a line for each function, as in "    name(vf4;".
static bool is_listed(const char *complaint, const char *name, int length, const char *after)
{
    struct text line = {0};
    text_print(&line, "    %.*s%s", length, name, after);
    bool listed = strstr(complaint, text_string(&line));
    text_free(&line);
    return listed;
}

static void print_body(struct text *out, const struct token *first, const struct token *name,
                       const struct token *end)
{
    text_print(out, "\n%.*s {", (int)(end->start - first->start), first->start);
    if (!token_is(name - 1, "void"))
        text_print(out, "%.*s glwitness_result; return glwitness_result;",
                   (int)(name->start - first->start), first->start);
    text_print(out, "}");
}

static void print_bodies(struct text *out, const char *text, const char *complaint,
                         struct text *given)
{
    token_list tokens = tokens_split(text, true);
    for (struct token *first = tokens.items, *token = first; token->length; token++) {
        struct token *name = token;
        bool is_function = token > first && token_is(token + 1, "(") && token_is_word(token - 1);
        token = token_closing(token + is_function);
        if (!token->length)
            break;
        if (is_function && token_is(token + 1, ";") &&
            is_listed(complaint, name->start, name->length, "(") &&
            !is_listed(text_string(given), name->start, name->length, "(")) {
            print_body(out, first, name, token + 1);
            text_print(given, "    %.*s(", name->length, name->start);
        }
        if (token_among(token, "; } ") || *token->start == '#')
            first = token + 1;
    }
    free(tokens.items);
}

void missing_bodies_print(struct text *appendices, struct compiled_shader *const *shaders,
                          int count, const char *complaint)
{
    struct text given = {0};
    for (int i = 0; i < count; i++)
        print_bodies(&appendices[i], shaders[i]->text, complaint, &given);
    text_free(&given);
}

static void mark(const struct spirv_module *module, uint32_t label_or_function, bool *reached)
{
    reached[module->ids[label_or_function].block] = true;
}

static void mark_successors(const struct spirv_module *module, const uint32_t *last, bool *reached)
{
    SpvOp op = spirv_op(last);
    if (op == SpvOpBranch)
        mark(module, last[1], reached);
    if (op == SpvOpBranchConditional && module->ids[last[1]].op != SpvOpConstantFalse)
        mark(module, last[2], reached);
    if (op == SpvOpBranchConditional && module->ids[last[1]].op != SpvOpConstantTrue)
        mark(module, last[3], reached);
    for (int i = 2; op == SpvOpSwitch && i < spirv_length(last); i += 2)
        mark(module, last[i], reached);
}

// GLSL has no recursion, and a block comes after all that lead to it.
static bool reaches_missing(const struct spirv_module *module, uint32_t function,
                            const char *complaint, bool *reached)
{
    const struct spirv_id *id = &module->ids[function];
    if (is_listed(complaint, id->name, (int)strlen(id->name), "\n"))
        return true;
    if (reached[id->block])
        return false;
    mark(module, function, reached);
    for (int i = id->block; i < id->block_end; i++) {
        const struct spirv_block *block = &module->blocks.items[i];
        if (!reached[i])
            continue;
        for (const uint32_t *at = block->first; at < block->last; at = spirv_next(at))
            if (spirv_op(at) == SpvOpFunctionCall &&
                reaches_missing(module, at[3], complaint, reached))
                return true;
        mark_successors(module, block->last, reached);
    }
    return false;
}

bool missing_bodies_are_reached(const struct spirv_module *module, const char *complaint)
{
    bool *reached = alloc_zeroed(module->blocks.count + 1, sizeof *reached);
    bool missing = reaches_missing(module, module->entry, complaint, reached);
    free(reached);
    return missing;
}
