// A command is one file that describes itself:
//
//   static bool json;
//   static const struct option options[] = {{"json", .flag = &json, .help = "print JSON"}, {0}};
//   static int run(int count, char **operands) { ... }
//   COMMAND(.name = "info", .operands = "TRACE", .least = 1, .most = 1, .options = options,
//           .summary = "...", .examples = "glwitness info game.glw\n", .run = run)
#pragma once

#include "formats/base/alloc.h"
#include "formats/base/text.h"
#include "formats/trace/span.h"

#include <stdbool.h>
#include <stdint.h>

enum exit_status {
    EXIT_CLEAN = 0,
    EXIT_FINDINGS = 1,
    EXIT_USAGE = 2, // or input or a driver that cannot be opened
    EXIT_UNJUDGED = 3,
    // With a baseline it stands for the last two, which `git bisect run` would take for "bad".
    EXIT_SKIP = 125,
};

#define ANY_NUMBER INT32_MAX

typedef ARRAY(const char *) option_list;

// Set one destination. One that the user does not give is left alone.
struct option {
    const char *name;  // without the dashes; NULL ends the table
    const char *value; // what --help calls its value; NULL for a flag
    const char *help;
    char letter; // the short form, or 0
    bool required;
    bool *flag;
    const char **string;
    const char *choices;       // for a string: the only values allowed, as "a|b|c"
    option_list *list;         // for an option that may be repeated
    int64_t *number;           // never negative
    struct trace_range *range; // "A-B", "A-", "-B" or "A"
};

// clang-format off
#define SPAN_OPTIONS(span, verb) \
    {"calls", "A-B", verb " only these calls, counted from 0", .range = &(span).calls}, \
    {"frames", "A-B", verb " only the calls of these frames, counted from 0", .range = &(span).frames}
#define DEFAULT_TIMEOUT 120
#define TIMEOUT_OPTION(seconds) \
    {"timeout", "SECONDS", "take a call that lasts longer for a hang (default 120)", .number = &(seconds)}
// clang-format on

struct command {
    const char *name;
    int order;               // its place in `glwitness --help`
    const char *summary;     // one line
    const char *operands;    // for the usage line
    const char *description; // optional; whole lines
    const char *examples;    // whole lines
    int least, most;         // the number of operands
    bool runs_program;       // the first operand ends the options, as `--` does
    bool shows_progress;     // through the traces that it reads
    bool interruptible;      // on Ctrl-C, its readers end and it reports what it has
    const struct option *options;
    // `operands` ends with NULL. Returns the exit status.
    int (*run)(int count, char **operands);
};

void command_register(const struct command *command);

#define COMMAND(...)                                                \
    __attribute__((constructor)) static void register_command(void) \
    {                                                               \
        static const struct command command = {__VA_ARGS__};        \
        command_register(&command);                                 \
    }

// Both print "glwitness COMMAND: message" on standard error and return EXIT_USAGE. The second also
// points to --help.
int command_fail(const char *format, ...) PRINTF_LIKE(1);
int command_misused(const char *format, ...) PRINTF_LIKE(1);
// Says why a program could not be started, and returns the status that a shell would give.
int command_cannot_run(const char *program, int error);

// The absolute path of a file of the installation, such as "lib/libglwitness.so", which the caller
// frees. NULL, after a message, if it is missing.
char *command_installed_file(const char *relative_path);

// Returns `status`, after command_fail with the text of `error` if it has any, which it frees.
int command_finish(int status, struct text *error);
