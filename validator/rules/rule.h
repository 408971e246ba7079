// The catalogue of rules. A rule is one RULE row, in the file that checks it:
//
//   RULE(level_negative, "framebuffer-texture/level-negative", IN_ALL, INVALID_VALUE,
//        "glFramebufferTexture", "level is negative", "attach level 0 or a later one");
#pragma once

#include "generated/gl.h"

#include <stdbool.h>
#include <stddef.h>

struct context;

// The bodies of rules that a context can be under.
enum dialect {
    DIALECT_GL,
    DIALECT_ES2,
    DIALECT_ES3,
    DIALECT_WEBGL1,
    DIALECT_WEBGL2,
    DIALECT_COUNT
};

enum dialect_mask {
    IN_GL = 1 << DIALECT_GL,
    IN_ES2 = 1 << DIALECT_ES2,
    IN_ES3 = 1 << DIALECT_ES3,
    IN_WEBGL1 = 1 << DIALECT_WEBGL1,
    IN_WEBGL2 = 1 << DIALECT_WEBGL2,
    IN_WEBGL = IN_WEBGL1 | IN_WEBGL2,
    IN_ES = IN_ES2 | IN_ES3 | IN_WEBGL, // WebGL takes over ES's rules
    IN_ALL = IN_GL | IN_ES,
    // ES 1.1 is under ES 2.0's rules for the commands that both have, and under these as well.
    IN_ES1 = 1 << DIALECT_COUNT,
    IN_FIXED_FUNCTION = IN_GL | IN_ES1,
};

// A set of errors. Bit n is GL_INVALID_ENUM + n.
enum error_mask {
    INVALID_ENUM = 1 << 0,
    INVALID_VALUE = 1 << 1,
    INVALID_OPERATION = 1 << 2,
    STACK_OVERFLOW = 1 << 3,
    STACK_UNDERFLOW = 1 << 4,
    OUT_OF_MEMORY = 1 << 5,
    INVALID_FRAMEBUFFER_OPERATION = 1 << 6,
    OR_NO_ERROR = 1 << 7, // a driver may accept the call instead
};

enum finding_kind {
    FINDING_ERROR,
    FINDING_HAZARD,
    FINDING_PORTABILITY,
    FINDING_DIVERGENCE,
};

struct rule {
    const char *id;
    unsigned dialects;
    unsigned errors;
    const char *page;      // the man pages that state it, separated by spaces
    const char *condition; // what is wrong, in lower case and with no full stop
    const char *advice;    // what to do, likewise
    // Optional, by designated initialiser:
    unsigned errors_in[DIALECT_COUNT]; // where a dialect's errors are not `errors`
    const char *note;                  // where the man page and the specification differ
    enum finding_kind kind;
    unsigned preferred; // of several errors, the one that the reference raises; else the lowest
    bool insisted;      // the error is optional, and the reference raises it when it is the driver
};

void rule_register(const struct rule *rule);

#define RULE(variable, ...)                                            \
    static const struct rule variable = {__VA_ARGS__};                 \
    __attribute__((constructor)) static void register_##variable(void) \
    {                                                                  \
        rule_register(&(variable));                                    \
    }                                                                  \
    struct rule

// All rules, sorted by id.
const struct rule *const *rule_catalogue(size_t *count);
const struct rule *rule_find(const char *id);
unsigned rule_errors(const struct rule *rule, enum dialect dialect);
enum dialect dialect_of(const struct context *context);
// 0 for GL_NO_ERROR and for what is no error code.
unsigned error_mask_of(GLenum error);
