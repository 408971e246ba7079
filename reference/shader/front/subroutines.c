// Reads a shader's subroutines, and respells them for glslang.
#include "reference/shader/front/subroutines.h"

#include <stdlib.h>
#include <string.h>

#include "reference/shader/log.h"

struct reader {
    struct shader_subroutines *found;
    const char *text;
    struct token *tokens;
    struct text *log;
    enum shader_status status;
};

static char *copy_of(const struct token *token)
{
    return strndup(token->start, (size_t)token->length);
}

static void refuse(struct reader *reader, const struct token *token, const char *why)
{
    if (reader->status != SHADER_OK)
        return;
    reader->status = SHADER_INVALID;
    text_print(reader->log, "ERROR: ");
    shader_log_place(reader->log, reader->text, token->start);
    text_print(reader->log, ": '%.*s' : %s\n", token->length, token->start, why);
}

static void erase(struct token *first, const struct token *last)
{
    for (; first <= last && first->length; first++)
        token_replace(first, "");
}

static void print_range(struct text *out, const struct token *first, const struct token *end)
{
    for (; first < end; first++)
        text_print(out, "%s%.*s", token_is_word(first) ? " " : "", first->length, first->start);
}

static struct token *past_subscripts(struct token *token)
{
    while (token_is(token, "[") && token_closing(token)->length)
        token = token_closing(token) + 1;
    return token;
}

static bool is_ignored_qualifier(const struct token *token)
{
    return token_among(token, "const in lowp mediump highp precise ");
}

// Reads one parameter, from `first` to the comma or parenthesis `end`.
static void read_parameter(struct token *first, struct token *end, int number,
                           struct text *parameters, struct text *signature)
{
    struct token *type = first;
    while (type < end && (is_ignored_qualifier(type) || token_among(type, "out inout coherent "
                                                                          "volatile restrict "
                                                                          "readonly writeonly ")))
        type++;
    if (type == end)
        return;
    struct token *name = past_subscripts(type + 1);
    struct token *sizes = token_is_word(name) ? name + 1 : name;
    text_print(parameters, ",");
    print_range(parameters, first, name);
    text_print(parameters, " glwitness_argument_%d", number);
    print_range(parameters, sizes, end);
    text_print(signature, ",");
    for (const struct token *token = first; token <= type; token++)
        if (!is_ignored_qualifier(token))
            print_range(signature, token, token + 1);
    print_range(signature, sizes, end);
    print_range(signature, type + 1, name);
}

// Reads "RESULT NAME(PARAMETERS)", and returns its closing parenthesis or NULL.
static struct token *read_prototype(struct token *first, struct subroutine_type *prototype)
{
    while (is_ignored_qualifier(first))
        first++;
    struct token *name = token_is_word(first) ? past_subscripts(first + 1) : first;
    struct token *end =
        token_is_word(name) && token_is(name + 1, "(") ? token_closing(name + 1) : NULL;
    if (!end || !end->length)
        return NULL;
    struct text result = {0}, parameters = {0}, arguments = {0}, signature = {0};
    print_range(&result, first, name);
    print_range(&signature, first, name);
    struct token *start = name + 2;
    for (int number = 0; start < end && !token_is(start, "void"); number++) {
        struct token *stop = start;
        while (stop < end && !token_is(stop, ","))
            stop =
                token_is(stop, "[") && token_closing(stop) < end ? token_closing(stop) : stop + 1;
        read_parameter(start, stop, number, &parameters, &signature);
        text_print(&arguments, "%sglwitness_argument_%d", number ? ", " : "", number);
        start = stop + 1;
    }
    *prototype = (struct subroutine_type){copy_of(name), text_take(&result), text_take(&parameters),
                                          text_take(&arguments), text_take(&signature)};
    return end;
}

static void free_type(struct subroutine_type *type)
{
    free(type->name);
    free(type->result);
    free(type->parameters);
    free(type->arguments);
    free(type->signature);
}

static const struct subroutine_type *find_type(struct reader *reader, const struct token *name)
{
    for (size_t i = 0; i < reader->found->types.count; i++)
        if (token_is(name, reader->found->types.items[i].name))
            return &reader->found->types.items[i];
    refuse(reader, name, "not a subroutine type");
    return NULL;
}

// Removes the layout qualifiers from `first` to `end`, and returns the value of `wanted` or -1.
static int take_layout(struct reader *reader, struct token *first, const struct token *end,
                       const char *wanted)
{
    long value = -1;
    for (struct token *token = first; token < end; token++) {
        if (!token_is(token, "layout") || !token_is(token + 1, "("))
            continue;
        struct token *close = token_closing(token + 1);
        if (!token_is(token + 2, wanted) || !token_is(token + 3, "=") || token_is(token + 4, "-")) {
            refuse(reader, token + 2, "this layout qualifier is not allowed here");
        } else if (close == token + 5 && !token_is_word(token + 4)) {
            value = strtol(token[4].start, NULL, 0);
        } else if (reader->status == SHADER_OK) {
            reader->status = SHADER_UNSUPPORTED;
            text_print(reader->log, "subroutines whose index or location is not a plain number");
        }
        if (value >= SUBROUTINE_NUMBER_LIMIT)
            refuse(reader, token + 2, "too large");
        erase(token, close);
    }
    return value < SUBROUTINE_NUMBER_LIMIT ? (int)value : -1;
}

static void read_type(struct reader *reader, struct token *keyword)
{
    struct subroutine_type type;
    struct token *end = read_prototype(keyword + 1, &type);
    if (!end) {
        refuse(reader, keyword, "a function's prototype must follow");
        return;
    }
    if (!token_is(end + 1, ";"))
        refuse(reader, keyword, "a subroutine type cannot have a body");
    struct text prototype = {0};
    subroutine_print_dispatcher_head(&prototype, &type);
    erase(keyword, end);
    token_replace(keyword, text_string(&prototype));
    text_free(&prototype);
    ARRAY_PUSH(reader->found->types, type);
}

static bool is_defined_twice(const struct reader *reader, const char *name)
{
    int definitions = 0;
    for (struct token *token = reader->tokens + 1; token->length; token++)
        definitions += token_is(token, name) && token_is(token + 1, "(") &&
                       token_is(token_closing(token + 1) + 1, "{");
    return definitions > 1;
}

static void read_function(struct reader *reader, struct token *first, struct token *keyword)
{
    struct token *list_end = token_closing(keyword + 1), *start = list_end + 1;
    while (token_is(start, "layout") && token_closing(start + 1)->length)
        start = token_closing(start + 1) + 1;
    struct subroutine_type own;
    struct token *end = read_prototype(start, &own);
    if (!end) {
        refuse(reader, keyword, "a function must follow the list of types");
        return;
    }
    if (!token_is(end + 1, "{") || is_defined_twice(reader, own.name))
        refuse(reader, keyword, "a subroutine must have a body, and cannot be overloaded");
    struct text types = {0};
    for (const struct token *name = keyword + 2; name <= list_end; name += 2) {
        const struct subroutine_type *type = find_type(reader, name);
        if (type && (strcmp(type->signature, own.signature) != 0 || !token_among(name + 1, ", ) ")))
            refuse(reader, name, "the function does not match this subroutine type");
        text_print(&types, "%.*s ", name->length, name->start);
    }
    erase(keyword, list_end);
    ARRAY_PUSH(reader->found->functions,
               (struct subroutine_function){alloc_string(own.name), text_take(&types),
                                            take_layout(reader, first, start, "index")});
    free_type(&own);
}

static void rename_uniform(struct token *name, const char *before)
{
    struct text text = {0};
    text_print(&text, "%s" SUBROUTINE_UNIFORM_PREFIX "%.*s", before, name->length, name->start);
    token_replace(name, text_string(&text));
    text_free(&text);
}

static void read_uniforms(struct reader *reader, struct token *first, struct token *keyword)
{
    struct token *type = keyword + 1;
    while (token_among(type, "uniform layout ") &&
           (!token_is(type + 1, "(") || token_closing(type + 1)->length))
        type = token_is(type + 1, "(") ? token_closing(type + 1) + 1 : type + 1;
    int location = take_layout(reader, first, type, "location");
    if (!find_type(reader, type))
        return;
    token_replace(keyword, "");
    token_replace(type, "int");
    struct token *name = past_subscripts(type + 1), *next = name;
    for (; token_is_word(name); name = next + 1) {
        rename_uniform(name, "");
        ARRAY_PUSH(reader->found->uniforms,
                   (struct subroutine_uniform){copy_of(name), copy_of(type), location});
        if (!token_is(next = past_subscripts(name + 1), ","))
            break;
    }
    if (!token_is(next, ";"))
        refuse(reader, next, "a subroutine uniform is a name, with no initialiser");
}

// Any other use keeps its name, and glslang finds it undeclared.
static void respell_use(const struct reader *reader, struct token *name)
{
    const struct subroutine_uniform *uniform = reader->found->uniforms.items;
    const struct subroutine_uniform *end = uniform + reader->found->uniforms.count;
    while (uniform < end && !token_is(name, uniform->name))
        uniform++;
    if (uniform == end || token_is(name - 1, "."))
        return;
    struct token *next = past_subscripts(name + 1);
    if (token_is(next, ".") && token_is(next + 1, "length"))
        rename_uniform(name, "");
    if (!token_is(next, "("))
        return;
    struct text call = {0};
    text_print(&call, SUBROUTINE_DISPATCHER_PREFIX "%s(", uniform->type);
    rename_uniform(name, text_string(&call));
    text_free(&call);
    token_replace(next, token_is(next + 1, ")") ? "" : ",");
}

static void read_statement(struct reader *reader, struct token *first, struct token *keyword)
{
    bool is_uniform = false;
    for (struct token *token = first; token->length && !token_among(token, "; { "); token++)
        is_uniform |= token_is(token, "uniform");
    if (is_uniform)
        read_uniforms(reader, first, keyword);
    else if (token_is(keyword + 1, "("))
        read_function(reader, first, keyword);
    else
        read_type(reader, keyword);
}

enum shader_status subroutines_respell(struct compiled_shader *shader, char **text,
                                       token_list *tokens, struct text *log)
{
    if (!find_word(*text, "subroutine"))
        return SHADER_OK;
    shader->subroutines = NEW(struct shader_subroutines);
    struct reader reader = {shader->subroutines, *text, tokens->items, log, SHADER_OK};
    struct token *first = tokens->items + 1;
    int depth = 0;
    for (struct token *token = first; token->length && reader.status == SHADER_OK; token++) {
        if (!depth && token_is(token, "subroutine"))
            read_statement(&reader, first, token);
        else if (depth && token_is_word(token) && reader.found->uniforms.count)
            respell_use(&reader, token);
        depth += token_is(token, "{") - token_is(token, "}");
        if (token_among(token, "; } "))
            first = token + 1;
    }
    tokens_apply(text, tokens);
    return reader.status;
}

void subroutines_free(struct shader_subroutines *subroutines)
{
    if (!subroutines)
        return;
    for (size_t i = 0; i < subroutines->types.count; i++)
        free_type(&subroutines->types.items[i]);
    for (size_t i = 0; i < subroutines->functions.count; i++) {
        free(subroutines->functions.items[i].name);
        free(subroutines->functions.items[i].types);
    }
    for (size_t i = 0; i < subroutines->uniforms.count; i++) {
        free(subroutines->uniforms.items[i].name);
        free(subroutines->uniforms.items[i].type);
    }
    free(subroutines->types.items);
    free(subroutines->functions.items);
    free(subroutines->uniforms.items);
    free(subroutines);
}
