#include "replayer/egl_driver/name.h"

#include "formats/base/alloc.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *const mesa_renderers[] = {"llvmpipe", "softpipe", "zink", NULL};

static const char *after(const char *word, const char *prefix)
{
    return strncmp(word, prefix, strlen(prefix)) == 0 ? word + strlen(prefix) : NULL;
}

static bool parse_renderer(const char *word, struct egl_name *parsed)
{
    const char *number = after(word, "device");
    size_t digits = number ? strspn(number, "0123456789") : 0;
    if (digits && digits < 9 && !number[digits]) {
        parsed->kind = EGL_NUMBERED_DEVICE;
        parsed->device = (int)strtol(number, NULL, 10);
    } else if (after(word, "/dev/dri/")) {
        parsed->kind = EGL_DEVICE_FILE;
    }
    for (const char *const *each = mesa_renderers; *each; each++)
        if (strcmp(word, *each) == 0)
            parsed->kind = EGL_MESA_RENDERER;
    if (parsed->kind != EGL_USUAL_RENDERER)
        parsed->renderer = word;
    return parsed->renderer;
}

static bool parse_source(const char *word, struct egl_name *parsed, struct text *why)
{
    struct stat file;
    if (strcmp(word, "system") == 0)
        return true;
    bool exists = stat(word, &file) == 0;
    if (!exists && strchr(word, '/')) {
        text_print(why, "%s: %s", word, strerror(errno));
        return false;
    }
    bool is_folder = exists && S_ISDIR(file.st_mode);
    if (!is_folder && !strchr(word, '/') && !strstr(word, ".so")) {
        text_print(why, "a driver is reference, system, llvmpipe, softpipe, zink, a device such as "
                        "device0, an EGL library or the folder of a Mesa build; `glwitness "
                        "drivers` lists them");
        return false;
    }
    // A library that is not in this folder is left to the dynamic linker to find.
    char *absolute = realpath(word, NULL);
    parsed->source = is_folder ? EGL_FROM_MESA_FOLDER : EGL_FROM_LIBRARY;
    parsed->path = absolute ? absolute : alloc_string(word);
    return true;
}

// Paths may have colons of their own, as those under /dev/dri/by-path do.
static const char *find_separator(const char *name)
{
    const char *before_file = strstr(name, ":/dev/dri/");
    struct stat file;
    return stat(name, &file) == 0 ? NULL : before_file ? before_file : strrchr(name, ':');
}

bool egl_name_parse(const char *name, struct egl_name *parsed, struct text *why)
{
    *parsed = (struct egl_name){EGL_FROM_SYSTEM};
    if (parse_renderer(name, parsed))
        return true;
    const char *colon = find_separator(name);
    if (!colon || (strchr(colon, '/') && !after(colon, ":/dev/dri/")))
        return parse_source(name, parsed, why);
    if (!parse_renderer(colon + 1, parsed)) {
        text_print(why,
                   "after the colon comes llvmpipe, softpipe, zink or a device such as device0, "
                   "not \"%s\"",
                   colon + 1);
        return false;
    }
    struct text source = {0};
    text_append(&source, name, (size_t)(colon - name));
    bool parses = parse_source(text_string(&source), parsed, why);
    text_free(&source);
    return parses;
}

bool egl_name_asks_for(const struct egl_name *name, const char *mesa_renderer)
{
    return name->kind == EGL_MESA_RENDERER && strcmp(name->renderer, mesa_renderer) == 0;
}
