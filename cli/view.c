#include "replayer/view/view.h"
#include "cli/command.h"
#include "formats/base/integers.h"

static struct view_options view;
static int64_t port, timeout = DEFAULT_TIMEOUT;
static bool no_browser;

static const struct option options[] = {
    {"driver", "D", "show this driver's images beside the reference's, and judge it as diff does",
     .string = &view.driver},
    {"port", "N", "listen on this port of 127.0.0.1 (default: any that is free)", .number = &port},
    {"no-browser", .flag = &no_browser, .help = "only print the address"},
    SPAN_OPTIONS(view.judged, "look for findings in"),
    TIMEOUT_OPTION(timeout),
    {0},
};

static int run(int count, char **operands)
{
    (void)count;
    if (port > UINT16_MAX)
        return command_misused("--port must be at most %d", UINT16_MAX);
    if (timeout == 0)
        return command_misused("--timeout must be 1 or more");
    view.trace = operands[0];
    view.port = (int)port;
    view.timeout = clamp_int(timeout, 1, INT32_MAX);
    view.opens_browser = !no_browser;
    struct text error = {0};
    view_serve(&view, &error);
    return command_finish(EXIT_USAGE, &error);
}

COMMAND(.name = "view", .order = 6, .summary = "look inside a trace in a browser",
        .operands = "TRACE",
        .description =
            "Serves a page with the trace's frames, calls, findings, state and images, and each\n"
            "pixel's history. It prints the page's address, and runs until Ctrl-C. Only this\n"
            "machine can reach it, and only with the token in that address.\n",
        .examples = "glwitness view game.glw\n"
                    "glwitness view game.glw --driver system --frames 120\n"
                    "glwitness view game.glw --port 8700 --no-browser\n",
        .least = 1, .most = 1, .options = options, .run = run)
