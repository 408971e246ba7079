#include "replayer/look/pixel.h"
#include "cli/selector.h"

#include <ctype.h>
#include <stdlib.h>

static struct pixel_query query = {SELECTOR_DEFAULTS, .ranges = true};
static int64_t frame = -1, call = -1;
static const char *position;
static bool json, all;

static const struct option options[] = {
    {"frame", "F", "the end of this frame; the image is the window unless given", .number = &frame},
    {"call", "N", "the moment after this call", .number = &call},
    {"at", "X,Y", "the pixel, counted from the lower left", .required = true, .string = &position},
    SELECTOR_OPTIONS(query.selector),
    {"all", .flag = &all, .help = "list every fragment, variable, lookup and texel"},
    {"json", .flag = &json, .help = "print one JSON object"},
    {0},
};

// Returns what follows the number and its terminator; NULL if they are not there.
static const char *parse_coordinate(const char *string, char terminator, int *coordinate)
{
    char *end;
    unsigned long long value = strtoull(string, &end, 10);
    *coordinate = (int)value;
    return isdigit((unsigned char)*string) && *end == terminator && value < INT32_MAX ? end + 1
                                                                                      : NULL;
}

static int run(int count, char **operands)
{
    (void)count;
    struct look_selector *selector = &query.selector;
    if (!selector_check(selector))
        return EXIT_USAGE;
    if ((frame < 0) == (call < 0))
        return command_misused("give one of --frame and --call");
    const char *rest = parse_coordinate(position, ',', &query.x);
    if (!rest || !parse_coordinate(rest, '\0', &query.y))
        return command_misused("--at needs two whole numbers, such as 320,240");
    query.of_frame = frame >= 0;
    query.last = (uint64_t)(query.of_frame ? frame : call);
    if (query.of_frame && !selector->texture && !selector->renderbuffer && !selector->framebuffer) {
        selector->framebuffer = selector->attachment ? "0" : NULL;
        selector->attachment = selector->attachment ? selector->attachment : "window";
    }

    struct text error = {0}, text = {0};
    struct look *look =
        look_open(&(struct look_options){operands[0], .pixel_mode = PIXELS_RENDER}, &error);
    cJSON *history = look ? look_pixel_history(look, &query, &error) : NULL;
    if (history && !json)
        look_pixel_to_text(history, all, &text);
    int status = history ? (int)look_print(look, json ? history : NULL, &text) : EXIT_USAGE;
    cJSON_Delete(history);
    text_free(&text);
    look_close(look);
    return command_finish(status, &error);
}

COMMAND(.name = "pixel", .order = 6, .summary = "tell why a pixel has its value",
        .operands = "TRACE", .least = 1, .most = 1,
        .description = "It lists each call of the frame that touched the pixel, and what became of "
                       "each fragment.\nWith --call, the image is the first draw buffer unless "
                       "another is chosen.\n",
        .examples = "glwitness pixel game.glw --frame 120 --at 320,240\n"
                    "glwitness pixel game.glw --call 1841 --attachment depth --at 320,240\n"
                    "glwitness pixel game.glw --call 1841 --texture 7 --level 2 --at 12,40\n",
        .options = options, .shows_progress = true, .run = run)
