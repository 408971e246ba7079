#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/constant_calls.h"
#include "reference/shader/front/globals.h"
#include "reference/shader/front/subroutines.h"
#include "reference/shader/glslang/complaints.h"
#include "reference/shader/log.h"

enum {
    SOURCE_LIMIT = 16 << 20,
    // glslang recurses once for each operator of a chain, and for each level of nesting.
    CHAIN_LIMIT = 2000,
};

static bool check_dialect(const struct api_features *features, bool lenient,
                          struct dialect *dialect, struct text *log)
{
    if (!dialect->version)
        *dialect = (struct dialect){features->es ? 100 : 110, features->es};
    if (lenient && features->es == dialect->es)
        return true;
    int newest_es = features->version < 30 ? 100 : features->webgl ? 300 : 320;
    bool allowed = features->es ? dialect->es && dialect->version <= newest_es
                                : !(features->core && dialect->compatibility);
    if (!allowed)
        text_print(log, "ERROR: 0:1: this context does not have GLSL %s%d.%02d%s\n",
                   dialect->es ? "ES " : "", dialect->version / 100, dialect->version % 100,
                   dialect->compatibility ? " with the compatibility profile" : "");
    return allowed;
}

// The result starts with the #version line, which the log's line numbers do not count.
static enum shader_status preprocess(const struct shader_environment *environment,
                                     const struct compiled_shader *shader, const char *prepared,
                                     bool raised, char **result, struct text *log)
{
    const struct api_features *features = environment->features;
    struct text text = {0};
    dialect_print(&text, raised ? (struct dialect){450} : shader->dialect);
    if (!strchr(prepared, '#') && !strstr(prepared, "GL_") && !strstr(prepared, "__")) {
        text_print(&text, "%s", prepared);
        *result = text_take(&text);
        return SHADER_OK;
    }
    if (raised && strstr(prepared, "_gpu_shader_int64") && // for its literals
        (features->extensions[API_GL_ARB_gpu_shader_int64] ||
         features->extensions[API_GL_AMD_gpu_shader_int64]))
        text_print(&text, "#extension GL_ARB_gpu_shader_int64 : enable\n");
    text_print(&text, "#define glwitness_nothing\n");
    text_print(&text, "#define glwitness_one 1\n#define glwitness_version %d\n#line %d\n",
               shader->dialect.version,
               raised || shader->dialect.es || shader->dialect.version >= 330);
    extensions_respell_macros(environment, shader->dialect, shader->lenient, prepared, &text);
    if (shader->lenient)
        macros_allow_redefinition(&text);
    enum shader_status status = glslang_preprocess(shader, text_string(&text), result, log);
    text_free(&text);
    if (status != SHADER_INVALID || raised || shader->dialect.es ||
        !(shader->lenient || strstr(prepared, EXTENSION_MARKER)))
        return status;
    // An extension may bring a stage or a kind of literal that glslang refuses in this version.
    text_clear(log);
    return preprocess(environment, shader, prepared, true, result, log);
}

// What keeps us from even handing it to glslang, or NULL.
static const char *find_obstacle(const token_list *tokens)
{
    int operators = 0, branches = 0;
    for (const struct token *token = tokens->items; token->length; token++) {
        operators = token_is(token, ";") ? 0 : operators + !!strchr("*/%&|^<>?=+", *token->start);
        branches += token_is(token, "else") && token_is(token + 1, "if");
        if (operators > CHAIN_LIMIT || branches > CHAIN_LIMIT)
            return "shaders with more than 2000 operators in a statement, or as many else-ifs";
    }
    return NULL;
}

static enum shader_status try_compile(struct compiled_shader *shader, token_list *tokens,
                                      const struct enabled_extensions *enabled,
                                      enum raising raising, struct text *log)
{
    text_clear(log);
    rewrite_source(shader, tokens, text_string(&enabled->directives), raising);
    return glslang_compile(shader, log);
}

// glslang's complaints about what the GL, or Mesa and the programs tested on it, accept.
static const struct gap {
    enum complaint complaint;
    int first_version, last_version;
    const char *missing; // NULL if GLSL 4.50 has it
    bool forbidden;      // glslang is right, and some drivers are as strict
    bool fails_link;     // GLSL lets the link fail in place of the compile, and drivers do that
    bool not_in_webgl;
    const char *subject; // what the log must quote, if that matters
} gaps[] = {
    {COMPLAINT_NO_OVERLOAD, 140, 140, .subject = "'inverse'"},
    {COMPLAINT_BLOCK_REDECLARED, 150, 400},
    {COMPLAINT_FLOAT_SUFFIX, 110, 110, .forbidden = true},
    {COMPLAINT_NO_OVERLOAD, 110, 110, .subject = "'min'"},
    {COMPLAINT_NO_OVERLOAD, 110, 110, .subject = "'max'"},
    {COMPLAINT_NO_OVERLOAD, 110, 110, .subject = "'clamp'"},
    {COMPLAINT_NO_OVERLOAD, 110, 110, .subject = "'abs'"},
    {COMPLAINT_UNDERSCORES_IN_NAME, 100, 100},
    {COMPLAINT_ARRAYED_TYPE, 100, 100},
    {COMPLAINT_INDEXED_OUTPUT, 100, 100, .not_in_webgl = true},
    {COMPLAINT_NESTED_STRUCTURE, 100, 110, "structures that are defined inside others"},
    {COMPLAINT_LOCATION_TOO_LARGE, 100, 460,
     "locations above 4094, other than a plain number for a uniform"},
    {COMPLAINT_NAME_TOO_LONG, 100, 150, "names of more than 1024 characters"},
    {COMPLAINT_NAME_TOO_LONG, 330, 460, "names of more than 1024 characters"},
    {COMPLAINT_BLOCK_LOCATION, 410, 430},
    {COMPLAINT_LOCATION_OVERLAPS, 110, 460, .fails_link = true},
    {COMPLAINT_LOCATION_SHARED_BY_TYPES, 110, 460, .fails_link = true},
};

static const struct gap *find_gap(const struct compiled_shader *shader, const char *log)
{
    static const struct gap later_version,
        sized_elsewhere = {.fails_link = true},
        constants = {
            .missing =
                "matrix, hyperbolic and bit functions of structures or infinities in constants"};
    int version = shader->dialect.version;
    for (const struct gap *gap = gaps; gap < gaps + COUNT_OF(gaps); gap++)
        if (version >= gap->first_version && version <= gap->last_version &&
            !(gap->not_in_webgl && shader->preprocessed) &&
            (!gap->subject || strstr(log, gap->subject)) && complaint_is_in(log, gap->complaint))
            return gap;
    if (shader->stage == STAGE_TESS_CONTROL &&
        !find_word(shader->text ? shader->text : "", "vertices") &&
        complaint_is_in(log, COMPLAINT_UNSIZED_PATCH))
        return &sized_elsewhere; // another shader of the stage may declare the patch
    if (shader->stage == STAGE_GEOMETRY && shader->dialect.compatibility && strstr(log, "'gl_"))
        return &later_version; // the legacy outputs
    if (version == 120 && complaint_is_in(log, COMPLAINT_FLOAT_TO_INT))
        return &later_version; // min and max of integers
    return shader->unfoldable && strstr(log, "constant") ? &constants : NULL;
}

static enum shader_status give_up(struct text *log, const char *missing, const char *detail)
{
    text_clear(log);
    text_print(log, "%s%s", missing, detail);
    return SHADER_UNSUPPORTED;
}

static enum shader_status compile_tokens(struct compiled_shader *shader, token_list *tokens,
                                         const struct enabled_extensions *enabled,
                                         struct text *liberties, struct text *log)
{
    const char *obstacle = find_obstacle(tokens);
    if (obstacle)
        return give_up(log, obstacle, "");
    enum shader_status status = try_compile(shader, tokens, enabled, RAISED_NOT, log);
    bool es = shader->dialect.es;
    // An ES shader is a whole stage, and glslang may refuse what an extension adds only as it
    // links.
    bool doubtful = status == SHADER_OK && !shader->module && es && enabled->raise;
    if (status == SHADER_INVALID && shader->lenient && es)
        status = try_compile(shader, tokens, enabled, RAISED_TO_ES, log);
    const struct gap *gap = find_gap(shader, text_string(log));
    if (gap && gap->forbidden)
        liberties_add_refusal(liberties, text_string(log));
    if (doubtful || (status == SHADER_INVALID &&
                     (enabled->raise || (gap && !gap->missing && !gap->fails_link) ||
                      (shader->lenient && !es)))) {
        status = try_compile(shader, tokens, enabled, RAISED_TO_DESKTOP, log);
        gap = find_gap(shader, text_string(log));
    }
    if (status != SHADER_INVALID)
        return status;
    if (gap && gap->fails_link && !es && !shader->lenient) {
        text_clear(log);
        return SHADER_OK;
    }
    if (gap && gap->missing)
        return give_up(log, gap->missing, "");
    return enabled->foreign ? give_up(log, "shaders that use ", enabled->foreign) : SHADER_INVALID;
}

// Sets `*text` if it returns SHADER_OK.
static enum shader_status read_source(const struct shader_environment *environment,
                                      struct compiled_shader *shader, const char *source,
                                      char **text, struct text *log)
{
    const struct api_features *features = environment->features;
    if (strlen(source) > SOURCE_LIMIT) {
        text_print(log, "shaders of more than %d MiB", SOURCE_LIMIT >> 20);
        return SHADER_UNSUPPORTED;
    }
    struct text prepared = {0};
    enum shader_status status = SHADER_INVALID;
    if (source_prepare(source, shader->lenient, environment->includes, &prepared, &shader->dialect,
                       log) &&
        check_dialect(features, shader->lenient, &shader->dialect, log))
        status = macros_are_modest(text_string(&prepared))
                     ? preprocess(environment, shader, text_string(&prepared), false, text, log)
                     : give_up(log, "shaders whose macros may expand to 32 million tokens", "");
    if (status == SHADER_INVALID &&
        complaint_is_in(text_string(log), COMPLAINT_TOO_FEW_ARGUMENTS)) {
        text_clear(log);
        macros_fill_empty_arguments(&prepared);
        status = preprocess(environment, shader, text_string(&prepared), false, text, log);
    }
    text_free(&prepared);
    const struct gap *gap = status == SHADER_INVALID ? find_gap(shader, text_string(log)) : NULL;
    if (gap && gap->missing)
        return give_up(log, gap->missing, "");
    return status;
}

// WebGL lets GLSL ES 1.00 initialise a global variable from uniforms and other globals.
static void prepare_for_webgl(struct compiled_shader *shader, const char *preprocessed,
                              token_list *tokens, struct enabled_extensions *enabled)
{
    shader->preprocessed = alloc_string(preprocessed);
    // glslang does not count an empty statement as the one that must follow a switch's last label.
    for (struct token *token = tokens->items; token->length; token++)
        if (token_is(token, ":") && token_among(token + 1, "; { "))
            token->suffix = " 0;";
    if (shader->dialect.version == 100)
        text_print(&enabled->directives,
                   "#extension GL_EXT_shader_non_constant_global_initializers : enable\n");
}

// The link checks this too, for a count that is not a plain number.
static bool has_too_many_invocations(const struct shader_environment *environment,
                                     const token_list *tokens, struct text *log)
{
    int most;
    if (!environment->limit ||
        !environment->limit(environment->user, GL_MAX_GEOMETRY_SHADER_INVOCATIONS, 0, &most))
        return false;
    bool in_layout = false;
    for (const struct token *token = tokens->items; token->length; token++) {
        in_layout = token_is(token, "layout") || (in_layout && !token_is(token, ")"));
        if (in_layout && token_is(token, "invocations") && token_is(token + 1, "=") &&
            token[2].length && token_among(token + 3, ", ) ") &&
            strtol(token[2].start, NULL, 0) > most) {
            text_print(log, "ERROR: 'invocations' : there may be at most %d\n", most);
            return true;
        }
    }
    return false;
}

// Desktop drivers let it pass, and so does WebGL.
static bool refuses_late_extension(const struct compiled_shader *shader, const token_list *tokens,
                                   struct text *log)
{
    bool minds = shader->dialect.es && !shader->lenient && !shader->preprocessed;
    const struct token *late = minds ? late_extension(tokens) : NULL;
    if (!late)
        return false;
    text_print(log, "ERROR: ");
    shader_log_place(log, tokens->items->start, late->start);
    text_print(log, ": '#extension' : must come before all that is not a directive\n");
    return true;
}

static enum shader_status compile(const struct shader_environment *environment,
                                  struct compiled_shader *shader, const char *source,
                                  struct text *liberties, struct text *log)
{
    const struct api_features *features = environment->features;
    char *text = NULL;
    enum shader_status status = read_source(environment, shader, source, &text, log);
    if (status != SHADER_OK)
        return status;
    token_list tokens = tokens_split(text, true);
    struct enabled_extensions enabled = {.lenient = shader->lenient};
    status = SHADER_INVALID;
    if (features->webgl)
        prepare_for_webgl(shader, text, &tokens, &enabled);
    liberties_find(features, shader->dialect, text, &tokens, liberties);
    if (!refuses_late_extension(shader, &tokens, log) &&
        extensions_read_markers(environment, shader->dialect, &tokens, &enabled, log) &&
        survey_tokens(shader, &tokens, log))
        status = enabled.subroutines || shader->dialect.version >= 400
                     ? subroutines_respell(shader, &text, &tokens, log)
                     : SHADER_OK;
    if (status == SHADER_OK)
        status = compile_tokens(shader, &tokens, &enabled, liberties, log);
    if (status == SHADER_UNSUPPORTED &&
        high_locations_take(shader, text_string(&enabled.directives), &text, &tokens))
        status = compile_tokens(shader, &tokens, &enabled, liberties, log);
    if (status == SHADER_UNSUPPORTED && shader->unfoldable && constant_calls_fold(&text, &tokens)) {
        shader->unfoldable = false;
        status = compile_tokens(shader, &tokens, &enabled, liberties, log);
    }
    if (status == SHADER_OK && !shader->lenient && !module_keeps_rules(environment, shader, log))
        status = SHADER_INVALID;
    if (status == SHADER_OK && !shader->lenient && shader->stage == STAGE_GEOMETRY &&
        has_too_many_invocations(environment, &tokens, log))
        status = SHADER_INVALID;
    shader->unregistered = enabled.unregistered;
    text_free(&enabled.directives);
    free(enabled.foreign);
    free(tokens.items);
    free(text);
    return status;
}

// A log must give the shader's own names.
static char *take_without_prefixes(struct text *log)
{
    char *chars = text_take(log), *end = chars;
    for (const char *at = chars; *at;) {
        if (!strncmp(at, RENAMED_PREFIX, strlen(RENAMED_PREFIX)))
            at += strlen(RENAMED_PREFIX);
        else
            *end++ = *at++;
    }
    *end = '\0';
    return chars;
}

// It is lenient if there is a log of a strict attempt.
static struct compiled_shader *attempt(const struct shader_environment *environment,
                                       enum shader_stage stage, const char *source,
                                       const char *strict_log)
{
    struct compiled_shader *shader = NEW(struct compiled_shader);
    struct text log = {0}, liberties = {0};
    atomic_init(&shader->references, 1);
    shader->stage = stage;
    shader->lenient = strict_log;
    resources_read(environment, &shader->resources);
    shader->status = compile(environment, shader, source, &liberties, &log);
    if (strict_log && !shader->unregistered)
        liberties_add_refusal(&liberties, strict_log);
    shader->log = take_without_prefixes(&log);
    shader->liberties = text_take(&liberties);
    return shader;
}

struct compiled_shader *shader_compile(const struct shader_environment *environment,
                                       enum shader_stage stage, const char *source)
{
    struct compiled_shader *strict = attempt(environment, stage, source, NULL);
    // Desktop drivers all let a stray semicolon pass, and all drivers a `defined` that a macro
    // produces. Browsers check with one strict compiler.
    bool tolerated =
        environment->rules == SHADER_RULES_LENIENT ||
        complaint_is_in(strict->log, COMPLAINT_DEFINED_FROM_MACRO) ||
        (!strict->dialect.es && complaint_is_in(strict->log, COMPLAINT_STRAY_SEMICOLON));
    if (strict->status != SHADER_INVALID || !tolerated || environment->features->webgl)
        return strict;
    struct compiled_shader *lenient = attempt(environment, stage, source, strict->log);
    bool helped = lenient->status == SHADER_OK;
    compiled_shader_release(helped ? strict : lenient);
    return helped ? lenient : strict;
}

struct compiled_shader *compiled_shader_retain(struct compiled_shader *shader)
{
    shader->references++;
    return shader;
}

// What is freed here must also be archived in recall.c.
void compiled_shader_release(struct compiled_shader *shader)
{
    if (!shader || --shader->references)
        return;
    spirv_module_destroy(shader->module);
    free(shader->text);
    free(shader->preprocessed);
    free(shader->stage_layout);
    subroutines_free(shader->subroutines);
    id_map_clear(&shader->bool_members, NULL);
    id_map_clear(&shader->block_qualifiers, free);
    id_map_clear(&shader->high_locations, free);
    free(shader->fetched_outputs);
    free(shader->log);
    free(shader->liberties);
    free(shader);
}

enum shader_status compiled_shader_status(const struct compiled_shader *shader)
{
    return shader->status;
}

const char *compiled_shader_log(const struct compiled_shader *shader)
{
    return shader->log;
}

const char *compiled_shader_liberties(const struct compiled_shader *shader)
{
    return shader->liberties;
}
