// Finds the command that the user named and runs it.
#include "cli/manual.h"
#include "replayer/import/import.h"
#include "replayer/progress.h"
#include "replayer/siblings.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static command_list commands;
static const struct command *running;

void command_register(const struct command *command)
{
    ARRAY_PUSH(commands, command);
}

static void complain(const char *format, va_list arguments, bool point_to_help)
{
    struct text raw = {0}, message = {0};
    text_vprint(&raw, format, arguments);
    text_append_printable(&message, text_string(&raw), raw.length);
    const char *space = running ? " " : "", *name = running ? running->name : "";
    fprintf(stderr, "glwitness%s%s: %s\n", space, name, text_string(&message));
    if (point_to_help)
        fprintf(stderr, "Try 'glwitness%s%s --help'.\n", space, name);
    text_free(&raw);
    text_free(&message);
}

int command_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments, false);
    va_end(arguments);
    return EXIT_USAGE;
}

int command_misused(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments, true);
    va_end(arguments);
    return EXIT_USAGE;
}

int command_finish(int status, struct text *error)
{
    if (error->length)
        command_fail("%s", error->chars);
    text_free(error);
    return status;
}

int command_cannot_run(const char *program, int error)
{
    enum {
        EXIT_NOT_EXECUTABLE = 126,
        EXIT_NOT_FOUND = 127
    };
    command_fail("cannot run %s: %s", program, strerror(error));
    return error == ENOENT ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE;
}

char *command_installed_file(const char *relative_path)
{
    char *prefix = realpath("/proc/self/exe", NULL);
    if (!prefix) {
        command_fail("cannot find where glwitness is installed: %s", strerror(errno));
        return NULL;
    }
    for (int level = 0; level < 2 && strchr(prefix, '/'); level++)
        *strrchr(prefix, '/') = '\0';
    struct text path = {0};
    text_print(&path, "%s/%s", prefix, relative_path);
    free(prefix);
    if (access(path.chars, R_OK) == 0)
        return text_take(&path);
    command_fail("the installation is incomplete: %s: %s", path.chars, strerror(errno));
    text_free(&path);
    return NULL;
}

static int compare_commands(const void *left, const void *right)
{
    const struct command *const *a = left, *const *b = right;
    return (*a)->order != (*b)->order ? (*a)->order - (*b)->order : strcmp((*a)->name, (*b)->name);
}

static void print_overview(FILE *out)
{
    fputs("glwitness records, replays and validates the OpenGL calls of unmodified programs.\n\n"
          "Usage: glwitness COMMAND [OPTION]... [ARGUMENT]...\n"
          "       glwitness COMMAND --help\n"
          "       glwitness --version | --man | --completion bash|zsh\n\nCommands:\n",
          out);

    for (size_t i = 0; i < commands.count; i++)
        fprintf(out, "  %-10s %s\n", commands.items[i]->name, commands.items[i]->summary);
    fputs("\nExamples:\n"
          "  glwitness record -o game.glw -- ./game     record a program\n"
          "  glwitness validate game.glw                is it the program's fault?\n"
          "  glwitness diff game.glw --driver system    is it the driver's?\n\n"
          "Exit status: 0 nothing found, 1 findings, 2 wrong usage or bad input,\n"
          "3 something could not be judged or replayed.\n",
          out);
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < commands.count; i++) {
        if (strcmp(commands.items[i]->name, name) == 0)
            return commands.items[i];
    }
    return NULL;
}

static int run_command(int count, char **operands)
{
    bool reads = running->operands && strncmp(running->operands, "TRACE", strlen("TRACE")) == 0;
    if (reads)
        siblings_name(operands, count);
    // A command that takes many traces converts each in the process that reads it.
    bool converts = reads && running->most == 1 && import_recognizes(operands[0]);
    if (running->shows_progress || converts)
        progress_start(running->name);
    if (running->interruptible)
        progress_catch_interrupt();
    struct text error = {0};
    if (converts && !import_stand_in(operands[0], &error)) {
        progress_hide();
        return command_finish(EXIT_USAGE, &error);
    }
    if (converts && !running->shows_progress) {
        trace_readers_report_to(NULL);
        progress_hide();
    }
    int status = running->run(count, operands);
    progress_hide();
    return status;
}

static int dispatch(char **words)
{
    qsort(commands.items, commands.count, sizeof *commands.items, compare_commands);
    if (!words[0]) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (strcmp(words[0], "--version") == 0) {
        puts("glwitness " GLWITNESS_VERSION);
        return EXIT_CLEAN;
    }
    if (strcmp(words[0], "--man") == 0) {
        print_man_page(&commands);
        return EXIT_CLEAN;
    }
    if (strcmp(words[0], "--completion") == 0)
        return words[1] && print_completion(&commands, words[1])
                   ? EXIT_CLEAN
                   : command_misused("--completion needs bash or zsh");
    bool help = !strcmp(words[0], "--help") || !strcmp(words[0], "-h") || !strcmp(words[0], "help");
    if (help && !*++words) {
        print_overview(stdout);
        return EXIT_CLEAN;
    }
    running = find_command(words[0]);
    if (!running)
        return command_misused("unknown command \"%s\"", words[0]);

    int count = 0;
    enum parse_outcome outcome = help ? PARSE_HELP : options_parse(running, words + 1, &count);
    if (outcome == PARSE_RUN)
        return run_command(count, words + 1);
    if (outcome == PARSE_MISUSED)
        return EXIT_USAGE;
    options_print_help(running);
    return EXIT_CLEAN;
}

int main(int argc, char **argv)
{
    int status = dispatch(argc ? argv + 1 : argv);
    // A report that did not arrive must not pass for a clean one.
    if (fflush(stdout) != 0 || ferror(stdout))
        return command_fail("cannot write to standard output: %s", strerror(errno));
    return status;
}
