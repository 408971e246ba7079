#include "cli/selector.h"
#include "replayer/look/export.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static struct export_options export = {.driver = "reference", .selector = SELECTOR_DEFAULTS};
static const char *range;

static const struct option options[] = {
    {"call", "N", "the moment after this call", .required = true, .number = &export.call},
    SELECTOR_OPTIONS(export.selector),
    {"buffer", "NAME", "a buffer's bytes, in place of an image", .string = &export.buffer},
    {"driver", "D", "whose image; the reference's unless given", .string = &export.driver},
    {"output", "FILE", "FILE.png to look at, or FILE.exr for exact values", 'o',
     .string = &export.output},
    {"channels", "RGBA", "for a PNG, some of r, g, b and a; one alone is grey",
     .string = &export.style.channels},
    {"range", "LOW,HIGH", "for a PNG, the values that become black and white", .string = &range},
    {"list", .flag = &export.list, .help = "list the textures, renderbuffers and buffers instead"},
    {"json", .flag = &export.json, .help = "print one JSON object"},
    {0},
};

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

static bool parse_range(struct picture_style *style)
{
    char *comma, *end;
    style->low = strtod(range, &comma);
    if (comma == range || *comma != ',')
        return false;
    style->high = strtod(comma + 1, &end);
    return end > comma + 1 && !*end && isfinite(style->high - style->low) &&
           style->low != style->high;
}

// What is wrong with the options; or NULL.
static const char *misuse(void)
{
    const struct look_selector *selector = &export.selector;
    const char *channels = export.style.channels;
    bool selects = selector->texture || selector->renderbuffer || selector->attachment ||
                   selector->framebuffer || selector->level || selector->layer ||
                   selector->has_sample || selector->aspect;
    if (export.list)
        return selects || export.buffer || export.output
                   ? "--list chooses no image, and writes no file"
                   : NULL;
    if (!export.output)
        return "missing --output FILE";
    bool png = has_extension(export.output, "png");
    export.exact = has_extension(export.output, "exr");
    if (export.buffer && (selects || png || export.exact))
        return "--buffer writes plain bytes, and takes neither an image's options nor its files";
    if (!export.buffer && !png && !export.exact)
        return "the output's name must end in .png or .exr";
    if ((range || channels) && !png)
        return "--channels and --range are only for a PNG";
    if (channels && channels[strspn(channels, "rgba")])
        return "--channels needs some of the letters r, g, b and a";
    return range && !parse_range(&export.style)
               ? "--range needs two different numbers, such as 0.9,1"
               : NULL;
}

static int run(int count, char **operands)
{
    (void)count;
    if (!selector_check(&export.selector))
        return EXIT_USAGE;
    const char *wrong = misuse();
    if (wrong)
        return command_misused("%s", wrong);
    export.trace = operands[0];
    struct text error = {0};
    return command_finish((int)export_image(&export, &error), &error);
}

COMMAND(.name = "image", .order = 6, .summary = "save a texture, attachment or buffer after a call",
        .operands = "TRACE", .least = 1, .most = 1,
        .description = "Unless another is chosen, the image is the first draw buffer. Files are "
                       "written upright.\n",
        .examples = "glwitness image game.glw --call 1841 --attachment color0 -o scene.png\n"
                    "glwitness image game.glw --call 1841 --list\n"
                    "glwitness image game.glw --call 1841 --texture shadows --layer 2 -o map.exr\n"
                    "glwitness image game.glw --call 1841 --driver system -o theirs.png\n"
                    "glwitness image game.glw --call 1841 --buffer 7 -o vertices.bin\n",
        .options = options, .shows_progress = true, .run = run)
