#include "cli/manual.h"

#include <stdio.h>

static const char *const variables[][2] = {
    {"GLWITNESS_OUTPUT",
     "The trace to write, for record or for a bare LD_PRELOAD=libglwitness.so."},
    {"GLWITNESS_SNAPSHOTS, GLWITNESS_BACKTRACES, GLWITNESS_VALIDATE, GLWITNESS_TRAP",
     "Set to 1, each stands for that flag of record."},
    {"GLWITNESS_THREADS", "How many threads the reference uses. Its output is the same."},
    {"GLWITNESS_SIMD",
     "The widest vectors for the reference: avx2, sse2 or off. Its output is the same."},
    {"GLWITNESS_JIT",
     "Set to off, the reference only interprets shaders; set to always, it compiles each at once."},
    {"GLWITNESS_COMPILE_SECONDS",
     "The processor time after which the reference gives a shader up; by default 10."},
    {"GLWITNESS_COMPILE_IN_PROCESS",
     "Set to 1, it has the reference compile shaders without a second process."},
    {"GLWITNESS_CACHE",
     "The folder that keeps compiled shaders, or off; by default ~/.cache/glwitness."},
    {"GLWITNESS_CACHE_MIB", "About the most that this folder may take; by default 256."},
    {"GLWITNESS_MEMORY_MIB",
     "The most that the reference's images and buffers may take; by default 8192."},
};

static const char *const statuses[][2] = {
    {"0", "Everything was judged, and nothing was found."},
    {"1", "Findings, or a mismatch under replay --verify."},
    {"2", "Wrong usage, or input or a driver that cannot be opened."},
    {"3", "Nothing was found, but something could not be judged or replayed."},
};

static void print_roff(const char *text)
{
    for (const char *at = text; *at; at++) {
        if ((*at == '.' || *at == '\'') && (at == text || at[-1] == '\n'))
            fputs("\\&", stdout);
        if (*at == '-')
            putchar('\\');
        fputs(*at == '\\' ? "\\e" : *at == '`' ? "\\(aq" : (char[]){*at, '\0'}, stdout);
    }
}

static void print_command(const struct command *command)
{
    printf(".SS %s\n\\fBglwitness %s\\fR [OPTION]... ", command->name, command->name);
    print_roff(command->operands ? command->operands : "");
    fputs("\n.PP\nTo ", stdout);
    print_roff(command->summary);
    puts(".");
    print_roff(command->description ? command->description : "");
    FOR_EACH_OPTION(command) {
        fputs(".TP\n\\fB", stdout);
        if (option->letter)
            printf("\\-%c, ", option->letter);
        fputs("\\-\\-", stdout);
        print_roff(option->name);
        fputs("\\fI ", stdout);
        print_roff(option->choices ? option->choices : option->value ? option->value : "");
        puts("\\fR");
        print_roff(option->help);
        putchar('\n');
    }
    puts(".PP\n.RS\n.EX");
    print_roff(command->examples);
    puts(".EE\n.RE");
}

static void print_table(const char *const rows[][2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        printf(".TP\n\\fB%s\\fR\n", rows[i][0]);
        print_roff(rows[i][1]);
        putchar('\n');
    }
}

void print_man_page(const command_list *commands)
{
    puts(".TH GLWITNESS 1 \"\" \"glwitness " GLWITNESS_VERSION "\"\n"
         ".SH NAME\nglwitness \\- record, replay and validate the OpenGL calls of a program\n"
         ".SH SYNOPSIS\n\\fBglwitness\\fR COMMAND [OPTION]... [ARGUMENT]...\n"
         ".SH DESCRIPTION\n"
         "glwitness records the OpenGL calls of an unmodified program, and tells which call went\n"
         "wrong, and whether that is the program's fault or the driver's.\n"
         "Calls and frames count from 0.\n.SH COMMANDS");
    for (size_t i = 0; i < commands->count; i++)
        print_command(commands->items[i]);
    puts(".SH ENVIRONMENT");
    print_table(variables, COUNT_OF(variables));
    puts(".SH EXIT STATUS\nrecord and run end as their program does. The rest:");
    print_table(statuses, COUNT_OF(statuses));
    puts(".SH SEE ALSO\nThe manual, in share/doc/glwitness under the installation's prefix.");
}
