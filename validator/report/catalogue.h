// The catalogue of rules, written out.
#pragma once

#include <stdbool.h>
#include <stdio.h>

enum catalogue_form {
    CATALOGUE_TEXT,
    CATALOGUE_JSON,
    CATALOGUE_MARKDOWN,
};

// `pattern` chooses by id, family or man page; NULL chooses all. False, having written nothing, if
// no rule matches.
bool catalogue_write(FILE *stream, const char *pattern, enum catalogue_form form);
