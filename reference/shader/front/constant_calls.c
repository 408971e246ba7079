// Each call is compiled as a small shader of its own, whose lowering folds it.
#include "reference/shader/front/constant_calls.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "reference/shader/ir/ir.h"
#include "reference/shader/link.h"

#define KEEP "glwitness_keep"

enum {
    MOST_CALLS = 256,
    // The small shader's outputs are the words of sixteen doubles, and then the type's name.
    TYPE_WORD = 32,
};

static const struct api_features features = {.version = 46};
static const struct shader_environment environment = {&features};

bool is_unfoldable(const struct token *token)
{
    return token_is(token + 1, "(") &&
           (token_starts(token, "pack") || token_starts(token, "unpack") ||
            token_among(token, "transpose inverse determinant matrixCompMult sinh cosh tanh asinh "
                               "acosh atanh floatBitsToInt floatBitsToUint intBitsToFloat "
                               "uintBitsToFloat fma ldexp bitCount findLSB findMSB "
                               "bitfieldExtract bitfieldInsert bitfieldReverse "));
}

static bool mentions(const struct token *first, const struct token *end, const struct token *name)
{
    while (first < end && !tokens_equal(first, name))
        first++;
    return first < end;
}

static bool is_own_function(const struct token *tokens, const struct token *call)
{
    for (const struct token *token = tokens + 1; token <= call; token++)
        if (tokens_equal(token, call) && is_being_declared(token))
            return true;
    return false;
}

static bool must_be_constant(const struct token *tokens, struct token *call)
{
    for (struct token *token = call; token > tokens + 1 && !token_among(token, "; { } "); token--) {
        if (token_among(token, "const uniform "))
            return true;
        const struct token *end = token_is(token, "[") ? token_closing(token) : token;
        if (end > call && end->length &&
            (is_being_declared(token - 1) || token_is(end + 1, "(") || token_is_word(end + 1)))
            return true;
    }
    return false;
}

// Puts the declarations of the constants that `code` needs in front of it, each in a new scope.
// Returns their number, or -1 if it needs a variable.
static int declare_constants(struct token *tokens, struct token *call, struct text *code)
{
    int count = 0, depth = 0;
    for (struct token *token = call - 1; token > tokens + 1; token--) {
        depth += token_is(token, "}") - (depth && token_is(token, "{"));
        bool declares =
            token_is_word(token) && (is_being_declared(token) ||
                                     (token_is(token + 1, "=") && token_among(token - 1, ", ] ")));
        if (depth || !declares)
            continue;
        token_list used = tokens_split(code->chars, true);
        bool needed = mentions(used.items, used.items + used.count, token);
        free(used.items);
        struct token *first = token, *end = token;
        while (needed && first > tokens + 1 && !token_among(first, "const ; { } "))
            first--;
        while (needed && end < call && !token_is(end, ";"))
            end++;
        if (!needed || end == call)
            continue;
        if (!token_is(first, "const"))
            return -1;
        struct text longer = {0};
        text_print(&longer, "%.*s; { %s", (int)(end->start - first->start), first->start,
                   code->chars);
        text_free(code);
        *code = longer;
        token = first;
        count++;
    }
    return count;
}

// A double holds any scalar of 32 bits exactly, and overloading tells us the type.
static void print_keepers(struct text *source)
{
    static const GLenum scalars[] = {GL_FLOAT, GL_INT, GL_UNSIGNED_INT, GL_DOUBLE};
    text_print(source, "#version 450\nlayout(location = 0) out dmat4 glwitness_values;\n"
                       "layout(location = 8) out uint glwitness_type;\n");
    for (int i = 0; i < (int)COUNT_OF(scalars) * 16; i++) {
        const struct glsl_type *type = glsl_type_match(&(struct glsl_type){
            .scalar = scalars[i / 16], .columns = i / 4 % 4 + 1, .rows = i % 4 + 1});
        if (!type)
            continue;
        text_print(source, "void " KEEP "(%s v) { glwitness_type = %uu; ", type->spelling,
                   type->name);
        if (type->columns > 1)
            text_print(source, "glwitness_values = dmat4(v); }\n");
        else
            text_print(source, "glwitness_values[0].%.*s = v; }\n", type->rows, "xyzw");
    }
}

// Gives the words of the outputs, if all are constants.
static bool evaluate(const char *source, uint32_t words[TYPE_WORD + 1])
{
    struct compiled_shader *shader = shader_compile(&environment, STAGE_VERTEX, source);
    char *log;
    struct executable *executable =
        shader_link(&environment, &(struct link_request){&shader, 1, .separable = true}, &log);
    const struct stage_code *code = executable ? executable->code[STAGE_VERTEX] : NULL;
    bool constant = code;
    for (size_t i = 0; code && i < code->ir->code.count; i++) {
        const struct ir_instruction *output = &code->ir->code.items[i];
        if (output->op != IR_OUTPUT || output->immediate - SLOT_USER > TYPE_WORD)
            continue;
        const struct ir_instruction *value = &code->ir->code.items[output->operands[0]];
        constant &= value->op == IR_CONSTANT;
        words[output->immediate - SLOT_USER] = value->immediate;
    }
    free(log);
    executable_release(executable);
    compiled_shader_release(shader);
    return constant;
}

// False if a value is not finite, and so has no literal.
static bool print_value(const struct glsl_type *type, const uint32_t *words, struct text *literal)
{
    text_print(literal, "%s(", type->spelling);
    for (int i = 0; i < type->columns * type->rows; i++) {
        double value;
        memcpy(&value, words + 2 * (i / type->rows * 4 + i % type->rows), sizeof value);
        if (!isfinite(value))
            return false;
        bool whole = type->scalar == GL_INT || type->scalar == GL_UNSIGNED_INT;
        text_print(literal, whole ? "%s%.0f%s" : "%s%.17e%s", i ? ", " : "", value,
                   type->scalar == GL_UNSIGNED_INT ? "u"
                   : type->scalar == GL_DOUBLE     ? "lf"
                                                   : "");
    }
    text_print(literal, ")");
    return true;
}

static bool fold(struct token *tokens, struct token *call)
{
    struct token *end = token_closing(call + 1);
    struct text code = {0}, source = {0}, literal = {0};
    uint32_t words[TYPE_WORD + 1] = {0};
    text_print(&code, KEEP "(%.*s);", (int)(end->start + end->length - call->start), call->start);
    int scopes = declare_constants(tokens, call, &code);
    print_keepers(&source);
    text_print(&source, "void main() { %s", code.chars);
    for (int i = 0; i <= scopes; i++)
        text_print(&source, "}");
    const struct glsl_type *type =
        scopes >= 0 && evaluate(source.chars, words) ? glsl_type_find(words[TYPE_WORD]) : NULL;
    bool folded = type && print_value(type, words, &literal);
    for (struct token *token = call; folded && token <= end; token++)
        token_replace(token, token == call ? literal.chars : "");
    text_free(&code);
    text_free(&source);
    text_free(&literal);
    return folded;
}

bool constant_calls_fold(char **text, token_list *tokens)
{
    bool folded = false;
    int tried = 0;
    if (strstr(*text, KEEP))
        return false;
    for (size_t i = 1; i < tokens->count && tried < MOST_CALLS; i++) {
        struct token *call = &tokens->items[i];
        if (!is_unfoldable(call) || !must_be_constant(tokens->items, call) ||
            is_own_function(tokens->items, call))
            continue;
        tried++;
        if (fold(tokens->items, call)) {
            tokens_apply(text, tokens);
            folded = true;
        }
    }
    return folded;
}
