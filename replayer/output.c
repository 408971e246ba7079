#include "replayer/output.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool may_replace(const char *path, const char *source, struct text *error)
{
    struct stat old, input;
    if (stat(path, &old) != 0)
        return true;
    bool is_input =
        stat(source, &input) == 0 && old.st_dev == input.st_dev && old.st_ino == input.st_ino;
    if (is_input || !S_ISREG(old.st_mode))
        text_print(error, "cannot write %s: it is %s", path,
                   is_input ? "the input" : "not an ordinary file");
    return !is_input && S_ISREG(old.st_mode);
}

bool derived_file_write(const char *path, const char *source, const void *bytes, size_t size,
                        struct text *error)
{
    if (!may_replace(path, source, error))
        return false;
    struct text temporary = {0};
    text_print(&temporary, "%s.%d.part", path, (int)getpid());
    FILE *file = fopen(temporary.chars, "wb");
    bool written = file && fwrite(bytes, 1, size, file) == size;
    written = file && fclose(file) == 0 && written && rename(temporary.chars, path) == 0;
    if (!written) {
        text_print(error, "cannot write %s: %s", path, strerror(errno));
        unlink(temporary.chars);
    }
    text_free(&temporary);
    return written;
}

bool derived_trace_open(struct derived_trace *output, const char *path, const char *source,
                        struct text *error)
{
    *output = (struct derived_trace){.path = path};
    if (!may_replace(path, source, error))
        return false;
    text_print(&output->temporary, "%s.%d.part", path, (int)getpid());
    output->writer = trace_writer_open(output->temporary.chars, error);
    if (!output->writer)
        text_free(&output->temporary);
    return output->writer;
}

bool derived_trace_close(struct derived_trace *output, bool keep, struct text *error)
{
    keep &= trace_writer_close(output->writer, error);
    if (keep && rename(output->temporary.chars, output->path) != 0) {
        text_print(error, "cannot write %s: %s", output->path, strerror(errno));
        keep = false;
    }
    if (!keep)
        unlink(output->temporary.chars);
    text_free(&output->temporary);
    return keep;
}

bool scratch_open(struct scratch_trace *scratch, const char *beside, struct text *error)
{
    struct text name = {0};
    text_print(&name, "%s.XXXXXX", beside);
    *scratch = (struct scratch_trace){mkstemp(name.chars)};
    if (scratch->file < 0)
        text_print(error, "cannot write beside %s: %s", beside, strerror(errno));
    else
        unlink(name.chars);
    text_free(&name);
    snprintf(scratch->path, sizeof scratch->path, "/proc/self/fd/%d", scratch->file);
    scratch->writer = scratch->file < 0 ? NULL : trace_writer_open(scratch->path, error);
    return scratch->writer;
}

void scratch_discard(struct scratch_trace *scratch)
{
    if (scratch->file >= 0)
        close(scratch->file);
}
