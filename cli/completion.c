#include "cli/manual.h"

#include <stdio.h>
#include <string.h>

// The words that an option's value may be, separated by spaces; for some, a path will do as well.
static void print_choices(const struct option *option)
{
    const char *choices = strcmp(option->name, "driver") == 0
                              ? "reference|system|llvmpipe|softpipe|zink"
                              : option->choices;
    for (; choices && *choices; choices++)
        putchar(*choices == '|' ? ' ' : *choices);
}

static void print_bash_case(const struct command *command)
{
    printf("    %s)\n        runs=%d\n        words='--help", command->name, command->runs_program);
    FOR_EACH_OPTION(command)
        printf(" --%s", option->name);
    puts("'\n        case $previous in");
    FOR_EACH_OPTION(command) {
        if (option->flag)
            continue;
        printf("        --%s", option->name);
        if (option->letter)
            printf("|-%c", option->letter);
        fputs(") value=1 words='", stdout);
        print_choices(option);
        puts("' ;;");
    }
    puts("        esac ;;");
}

// Where it offers nothing, bash offers files.
static void print_bash(const command_list *commands)
{
    puts("_glwitness()\n{\n"
         "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
         "    local words= value= runs=0 i\n"
         "    case ${COMP_WORDS[1]} in");
    for (size_t i = 0; i < commands->count; i++)
        print_bash_case(commands->items[i]);
    fputs("    esac\n    ((COMP_CWORD == 1)) && value=1 words='--help --version", stdout);
    for (size_t i = 0; i < commands->count; i++)
        printf(" %s", commands->items[i]->name);
    puts("'\n"
         "    for ((i = 2; runs && i < COMP_CWORD; i++)); do\n"
         "        [[ ${COMP_WORDS[i]} == -- ]] || continue\n"
         "        ((i + 1 == COMP_CWORD)) && COMPREPLY=($(compgen -c -- \"$current\"))\n"
         "        return 0\n"
         "    done\n"
         "    [[ $value || $current == -* ]] && COMPREPLY=($(compgen -W \"$words\" -- "
         "\"$current\"))\n"
         "    return 0\n}\n"
         "complete -o default -F _glwitness glwitness");
}

static void print_zsh_text(const char *text)
{
    for (; *text; text++)
        printf(*text == '\'' ? "'\\'%c" : strchr("[]:", *text) ? "\\%c" : "%c", *text);
}

static void print_zsh_case(const struct command *command)
{
    printf("%s) _arguments -S '--help[print help]'", command->name);
    FOR_EACH_OPTION(command) {
        printf(" \\\n    '%s--%s[", option->list ? "*" : "", option->name);
        print_zsh_text(option->help);
        putchar(']');
        if (!option->flag) {
            printf(":%s: _alternative \"words\\:word\\:(", option->value);
            print_choices(option);
            fputs(")\" files\\:file\\:_files", stdout);
        }
        putchar('\'');
    }
    printf(" \\\n    '%s' ;;\n", command->runs_program ? "*::program:_normal" : "*:file:_files");
}

static void print_zsh(const command_list *commands)
{
    puts("#compdef glwitness\nif ((CURRENT == 2)); then\n    local -a commands=(");
    for (size_t i = 0; i < commands->count; i++) {
        printf("        '%s:", commands->items[i]->name);
        print_zsh_text(commands->items[i]->summary);
        puts("'");
    }
    puts("    )\n    _describe command commands\n    return\nfi\n"
         "shift words\n((CURRENT--))\ncase $words[1] in");
    for (size_t i = 0; i < commands->count; i++)
        print_zsh_case(commands->items[i]);
    puts("esac");
}

bool print_completion(const command_list *commands, const char *shell)
{
    bool bash = strcmp(shell, "bash") == 0, zsh = strcmp(shell, "zsh") == 0;
    if (bash || zsh)
        (bash ? print_bash : print_zsh)(commands);
    return bash || zsh;
}
