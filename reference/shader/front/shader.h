// A compiled shader, and the steps from its source to SPIR-V: glslang preprocesses it, we rewrite
// what the GL accepts and glslang does not, and glslang compiles the result.
#pragma once

#include <glslang/Include/glslang_c_interface.h>
#include <stdatomic.h>

#include "formats/base/id_map.h"
#include "formats/base/text.h"
#include "reference/shader/front/spirv.h"

// Given to a name that a later version of GLSL reserves, when we compile as that version.
#define RENAMED_PREFIX "glwitness_renamed_"
// These stand for directives while the preprocessor runs.
#define MARKER_PREFIX "glwitness_directive_"
#define EXTENSION_MARKER MARKER_PREFIX "extension_" // the behaviour's initial and the name follow
#define INVARIANT_MARKER MARKER_PREFIX "invariant_all"

struct dialect {
    int version; // as in #version
    bool es, compatibility;
};

struct compiled_shader {
    atomic_int references;
    enum shader_stage stage;
    enum shader_status status;
    char *log, *liberties;
    bool lenient; // it did not compile strictly
    struct dialect dialect;
    glslang_resource_t resources;
    char *text;                  // as glslang was last given it
    size_t header_length;        // of the text, up to the line after our own #line
    struct spirv_module *module; // NULL unless it makes a stage by itself
    char *preprocessed;          // kept only in WebGL, whose rules read it
    // It calls shadow2D or its kin, whose vec4 follows GL_DEPTH_TEXTURE_MODE.
    bool legacy_shadows;
    bool unregistered;      // see struct enabled_extensions
    bool unfoldable;        // it calls a function that glslang cannot evaluate as a constant
    bool all_invariant;     // by #pragma
    unsigned smooth_colors; // see declares_smooth
    uint32_t blend_support; // see advanced_equations.h
    bool noncoherent;       // it has that layout qualifier
    char *fetched_outputs;  // the names of those that are declared `inout`, or NULL
    // Its declaration of gl_FragCoord, of the input primitive or of the output patch, or NULL. In
    // the GL that counts for all shaders of the stage, and glslang wants it in each.
    char *stage_layout;
    struct shader_subroutines *subroutines;         // or NULL
    bool redeclares_inputs, redeclares_outputs;     // the block gl_PerVertex
    bool from_binary;                               // its source was made from SPIR-V
    struct id_map bool_members;                     // see declares_bool
    struct id_map block_qualifiers, high_locations; // see globals.h
};

// source.c: removes comments, continuations and #version, and replaces #extension with markers.
// `dialect->version` stays 0 if there is no #version. Errors go to `log`.
// It also puts named strings in the place of #include, if `includes` is not NULL.
bool source_prepare(const char *source, bool lenient, const struct include_tree *includes,
                    struct text *prepared, struct dialect *dialect, struct text *log);
void dialect_print(struct text *text, struct dialect dialect);

// A word, a number, a directive's whole line, or one other character.
struct token {
    const char *start;
    int length;
    char *replacement;  // NULL to keep it
    const char *suffix; // put after it
};

typedef ARRAY(struct token) token_list;

token_list tokens_split(const char *text, bool whole_directives);
// The part must end where a token does.
token_list tokens_split_part(const char *text, size_t length);
bool token_is(const struct token *token, const char *word);
// Whether it is one of a list of words, each followed by a space.
bool token_among(const struct token *token, const char *words);
bool token_starts(const struct token *token, const char *prefix);
bool token_is_word(const struct token *token);
bool tokens_equal(const struct token *a, const struct token *b);
// Whether a word is a name that a declaration introduces. It must not be the first token.
bool is_being_declared(const struct token *token);
// The first place from `text` on where a name occurs as a whole word, or NULL.
const char *find_word(const char *text, const char *name);
// The bracket that closes this one; the end of the tokens if there is none.
struct token *token_closing(struct token *opening);
// Appends the text with the tokens' replacements and suffixes, which they then lose.
void tokens_print(struct text *out, struct token *tokens);
// Replaces a text and its tokens with what tokens_print gives.
void tokens_apply(char **text, token_list *tokens);
void token_replace(struct token *token, const char *replacement);
// Gives it RENAMED_PREFIX.
void token_rename(struct token *token);
// Passes over the first of some space-separated words that `*at` starts with, and returns it.
struct token take_any(const char **at, const char *words);

// A lookup function that names its sampler's shape: texture2DArrayLod, shadow1DProjOffset...
struct lookup_name {
    struct token base, variant; // such as "texture" and "ProjLod"
    bool of_extension;
};

bool lookup_name_read(const struct token *token, struct lookup_name *name);

// macros.c: whether what source_prepare gave is sure to expand to fewer tokens than the limit.
#define MACRO_TOKEN_LIMIT 0x1p25
bool macros_are_modest(const char *prepared);
// glslang takes `M()` for a call with no argument, where it may have one that is empty. This gives
// such calls the macro glwitness_nothing.
void macros_fill_empty_arguments(struct text *prepared);
// Puts an #undef before each #define, so that the latest body counts. Only glslang can read the
// result.
void macros_allow_redefinition(struct text *prepared);

// extensions.c
struct enabled_extensions {
    struct text directives; // for glslang
    bool raise;             // glslang may have what they add only in a later version
    bool subroutines;
    bool lenient; // set by the caller: one that the context does not offer counts if it is required
    bool unregistered; // one is not in gl.xml, and no driver's list has it
    char *foreign;     // one that the context offers and we do not know
};

// Appends `prepared`, respelled so that the extension macros are the context's and not glslang's.
// It then needs the macros glwitness_one and glwitness_version.
void extensions_respell_macros(const struct shader_environment *environment, struct dialect dialect,
                               bool lenient, const char *prepared, struct text *out);
bool extensions_read_markers(const struct shader_environment *environment, struct dialect dialect,
                             const token_list *tokens, struct enabled_extensions *enabled,
                             struct text *log);

// survey.c: false if the shader is invalid.
bool survey_tokens(struct compiled_shader *shader, const token_list *tokens, struct text *log);
// Whether gl_Color, gl_FrontColor or the like is redeclared `smooth`.
bool declares_smooth(const struct compiled_shader *shader, const char *color);
// Whether a member of a structure or block is made of bools. In a block with a given layout, the
// SPIR-V has uints in their place.
bool declares_bool(const struct compiled_shader *shader, const char *structure, const char *member);

// liberties.c: `notes` get lines of a log.
void liberties_find(const struct api_features *features, struct dialect dialect,
                    const char *preprocessed, const token_list *tokens, struct text *notes);
// The first #extension that follows something other than a directive, or NULL.
const struct token *late_extension(const token_list *tokens);
// Adds why the strict compile failed, unless a note speaks of that line.
void liberties_add_refusal(struct text *notes, const char *strict_log);

// lenient.c
// GLSL's name for one that only a vendor has, or NULL.
const char *lenient_name_of(const struct token *token);
// Drops stray semicolons, and redeclarations of built-in variables that change nothing.
void lenient_drop_statements(struct token *tokens);
// Turns GLSL ES 1.00's qualifiers and outputs into those of 3.00.
void lenient_modernize_es(enum shader_stage stage, struct token *tokens, struct text *declarations);

// comparisons.c
void comparisons_rewrite(struct token *tokens);

// The version that glslang is told.
enum raising {
    RAISED_NOT,
    RAISED_TO_ES,      // 3.20, which keeps precision qualifiers
    RAISED_TO_DESKTOP, // 4.50 with the compatibility profile
};

// rewrite.c: sets the shader's text.
void rewrite_source(struct compiled_shader *shader, token_list *tokens, const char *directives,
                    enum raising raising);

// module_rules.c: a shader that has no module of its own passes.
bool module_keeps_rules(const struct shader_environment *environment,
                        const struct compiled_shader *shader, struct text *log);

// resources.c
void resources_read(const struct shader_environment *environment, glslang_resource_t *resources);

// glslang.c: the status is SHADER_UNSUPPORTED if glslang does not survive.
enum shader_status glslang_preprocess(const struct compiled_shader *shader, const char *text,
                                      char **result, struct text *log);
// Turns SPIR-V into GLSL. `input` is as TASK_DECOMPILE wants it.
enum shader_status glslang_decompile(enum shader_stage stage, const struct text *input,
                                     char **result, struct text *log);
// Compiles `shader->text`. Sets its module if it also links.
enum shader_status glslang_compile(struct compiled_shader *shader, struct text *log);
// Links the shaders of a stage. Sets `*status` and returns NULL if that fails.
struct spirv_module *glslang_link(struct compiled_shader *const *shaders, int count,
                                  enum shader_status *status, struct text *log);
