#include "reference/shader/front/includes.h"

#include <stdlib.h>
#include <string.h>

#include "formats/base/text.h"

static bool is_valid_path(const char *path)
{
    for (const char *at = path; *at; at++)
        if (*at < ' ' || *at > '~' || strchr("\"\\$`@'<>", *at))
            return false;
    size_t length = strlen(path);
    return length && !strstr(path, "//") && (length == 1 || path[length - 1] != '/');
}

static void follow(struct text *place, const char *path)
{
    while (*(path += *path == '/')) {
        size_t length = strcspn(path, "/");
        if (length == 2 && !strncmp(path, "..", length)) {
            char *slash = place->length ? strrchr(place->chars, '/') : NULL;
            if (slash)
                place->chars[place->length = (size_t)(slash - place->chars)] = '\0';
        } else if (length != 1 || *path != '.') {
            text_append(place, "/", 1);
            text_append(place, path, length);
        }
        path += length;
    }
}

char *include_path_resolve(const char *folder, const char *path)
{
    if (!is_valid_path(path) || (*path != '/' && !folder))
        return NULL;
    struct text place = {0};
    if (*path != '/')
        follow(&place, folder);
    follow(&place, path);
    return text_take(&place);
}

static const char *look_in(const struct include_tree *tree, const char *folder, const char *name,
                           char **path)
{
    free(*path);
    *path = include_path_resolve(folder, name);
    return *path ? tree->find(tree->user, *path) : NULL;
}

const char *include_find(const struct include_tree *tree, const char *includer, const char *operand,
                         char **path)
{
    *path = NULL;
    const char *end = *operand == '"' || *operand == '<'
                          ? strchr(operand + 1, *operand == '"' ? '"' : '>')
                          : NULL;
    if (!end || end[1 + strspn(end + 1, " \t")])
        return NULL;
    char *name = strndup(operand + 1, (size_t)(end - operand - 1));
    char *folder = includer ? include_path_resolve(includer, "..") : NULL;
    const char *string = look_in(tree, *operand == '"' ? folder : NULL, name, path);
    for (int i = 0; i < tree->search_path_count && !string; i++)
        string = look_in(tree, tree->search_paths[i], name, path);
    free(folder);
    free(name);
    return string;
}
