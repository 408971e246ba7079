#include "replayer/scratch.h"

#include "formats/trace/container.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int scratch_file_open(struct text *error)
{
    const char *chosen = getenv("TMPDIR"), *folder = chosen && *chosen ? chosen : "/tmp";
    struct text name = {0};
    text_print(&name, "%s/glwitness-XXXXXX", folder);
    int file = mkostemp(name.chars, O_CLOEXEC);
    if (file < 0)
        text_print(error, "cannot write in %s: %s", folder, strerror(errno));
    else
        unlink(name.chars);
    text_free(&name);
    return file;
}

bool scratch_file_write(int file, const void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t more =
            pwrite(file, (const char *)bytes + done, size - done, (off_t)(offset + done));
        if (more <= 0)
            return false;
        done += (size_t)more;
    }
    return true;
}

bool scratch_file_read(int file, void *bytes, size_t size, uint64_t offset)
{
    return trace_file_read(file, bytes, size, offset) == size;
}
