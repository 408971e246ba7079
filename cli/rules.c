#include "cli/command.h"
#include "validator/report/catalogue.h"
#include "validator/rules/spelling.h"

static bool json, markdown;

static const struct option options[] = {
    {"json", .flag = &json, .help = "print one JSON object"},
    {"markdown", .flag = &markdown, .help = "print the manual's page of rules"},
    {0},
};

static int run(int count, char **operands)
{
    const char *pattern = count ? operands[0] : NULL;
    if (!catalogue_write(stdout, pattern,
                         json       ? CATALOGUE_JSON
                         : markdown ? CATALOGUE_MARKDOWN
                                    : CATALOGUE_TEXT))
        return command_fail("no rule is called \"%s\"; did you mean \"%s\"?", pattern,
                            rule_nearest(pattern)->id);
    return EXIT_CLEAN;
}

COMMAND(.name = "rules", .order = 10, .summary = "list the rules, or explain some",
        .operands = "[RULE]",
        .description =
            "RULE is an id, a family such as framebuffer-texture, a pattern or a man page.\n",
        .examples = "glwitness rules\n"
                    "glwitness rules framebuffer-texture/level-negative\n"
                    "glwitness rules glBlitFramebuffer\n",
        .least = 0, .most = 1, .options = options, .run = run)
