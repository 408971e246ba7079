// A compiled shader, and the steps from its source to SPIR-V: glslang preprocesses it, we rewrite
// what the GL accepts and glslang does not, and glslang compiles the result.
#pragma once

#include <glslang/Include/glslang_c_interface.h>
#include <stdatomic.h>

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
    char *log;
    struct dialect dialect;
    glslang_resource_t resources;
    char *text;                  // as glslang accepted it; NULL if it did not
    struct spirv_module *module; // NULL unless it makes a stage by itself
    // It calls shadow2D or its kin, whose vec4 follows GL_DEPTH_TEXTURE_MODE.
    bool legacy_shadows;
    bool unfoldable;        // it calls a function that glslang cannot evaluate as a constant
    bool all_invariant;     // by #pragma
    unsigned smooth_colors; // see declares_smooth
    // Its declaration of gl_FragCoord or of the input primitive, or NULL. In the GL that counts for
    // all shaders of the stage, and glslang wants it in each.
    char *stage_layout;
};

// source.c: removes comments, continuations and #version, and replaces #extension with markers.
// `dialect->version` stays 0 if there is no #version. Errors go to `log`.
bool source_prepare(const char *source, struct text *prepared, struct dialect *dialect,
                    struct text *log);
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

// macros.c: whether what source_prepare gave is sure to expand to fewer tokens than the limit.
#define MACRO_TOKEN_LIMIT 0x1p25
bool macros_are_modest(const char *prepared);

// extensions.c
struct enabled_extensions {
    struct text directives; // for glslang
    bool raise;             // glslang may have what they add only in a later version
    bool subroutines;
    char *foreign; // one that the context offers and we do not know
};

// Appends `prepared`, respelled so that the extension macros are the context's and not glslang's.
// It then needs the macros glwitness_one and glwitness_version.
void extensions_respell_macros(const struct api_features *features, struct dialect dialect,
                               const char *prepared, struct text *out);
bool extensions_read_markers(const struct api_features *features, struct dialect dialect,
                             const token_list *tokens, struct enabled_extensions *enabled,
                             struct text *log);

// survey.c: false if the shader is invalid.
bool survey_tokens(struct compiled_shader *shader, const token_list *tokens, struct text *log);
// Whether gl_Color, gl_FrontColor or the like is redeclared `smooth`.
bool declares_smooth(const struct compiled_shader *shader, const char *color);

// rewrite.c: returns the text for glslang. A raised one declares GLSL 4.50, whatever it was.
char *rewrite_source(struct compiled_shader *shader, token_list *tokens, const char *directives,
                     bool raised);

// glslang.c
void glslang_read_limits(const struct shader_environment *environment,
                         glslang_resource_t *resources);
// Returns the preprocessed text, or NULL.
char *glslang_preprocess(const struct compiled_shader *shader, const char *text, struct text *log);
// Whether `shader->text` compiles. Sets its module if it also links.
bool glslang_compile(struct compiled_shader *shader, struct text *log);
// Links the shaders of a stage. Sets `*status` and returns NULL if that fails.
struct spirv_module *glslang_link(struct compiled_shader *const *shaders, int count,
                                  enum shader_status *status, struct text *log);
