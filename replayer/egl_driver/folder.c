#include "replayer/egl_driver/folder.h"

#include "formats/base/alloc.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    // Libraries may need each other in a circle.
    DEEPEST_NEED = 8
};

static const char *const places[] = {
    "{,usr/,usr/local/}{,lib/,lib32/,lib64/,lib/*-linux-*/}{,dri/}",
    "src/{egl,gbm,mapi/shared-glapi,gallium/targets/dri,gallium/targets/lavapipe,*/vulkan}/",
};

static void append_quoted(struct text *pattern, const char *path)
{
    for (; *path; path++)
        text_print(pattern, strchr("\\*?[]{},", *path) ? "\\%c" : "%c", *path);
}

void library_folder_open(struct library_folder *folder, const char *path)
{
    *folder = (struct library_folder){path};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        struct text pattern = {0};
        append_quoted(&pattern, path);
        text_print(&pattern, "/%s*.so*", places[i]);
        glob(pattern.chars, GLOB_BRACE | GLOB_APPEND, NULL, &folder->files);
        text_free(&pattern);
    }
}

void library_folder_close(struct library_folder *folder)
{
    globfree(&folder->files);
}

// NULL if it is no ELF file.
static Elf *read_elf(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return NULL;
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(file, ELF_C_READ_MMAP, NULL);
    if (elf && (elf_kind(elf) != ELF_K_ELF || elf_cntl(elf, ELF_C_FDREAD) != 0)) {
        elf_end(elf);
        elf = NULL;
    }
    close(file);
    return elf;
}

static int machine_of(const char *path)
{
    Elf *elf = read_elf(path);
    GElf_Ehdr header;
    int machine = elf && gelf_getehdr(elf, &header) ? header.e_machine : EM_NONE;
    elf_end(elf);
    return machine;
}

const char *library_folder_find(const struct library_folder *folder, const char *pattern,
                                size_t *next)
{
    size_t first = 0;
    for (next = next ? next : &first; *next < folder->files.gl_pathc;) {
        const char *path = folder->files.gl_pathv[(*next)++];
        if (fnmatch(pattern, basename(path), 0) == 0 &&
            machine_of(path) == machine_of("/proc/self/exe"))
            return path;
    }
    return NULL;
}

bool library_folder_holds(const struct library_folder *folder, const char *file)
{
    struct stat wanted, each;
    if (stat(file, &wanted) != 0)
        return false;
    for (size_t i = 0; i < folder->files.gl_pathc; i++)
        if (stat(folder->files.gl_pathv[i], &each) == 0 && each.st_dev == wanted.st_dev &&
            each.st_ino == wanted.st_ino)
            return true;
    return false;
}

typedef ARRAY(const char *) name_list;

// The names last as long as `elf`.
static name_list needs_of(Elf *elf)
{
    name_list names = {0};
    for (Elf_Scn *section = NULL; elf && (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        if (!gelf_getshdr(section, &header) || header.sh_type != SHT_DYNAMIC)
            continue;
        Elf_Data *data = elf_getdata(section, NULL);
        GElf_Dyn entry;
        for (int i = 0; gelf_getdyn(data, i, &entry); i++) {
            const char *name =
                entry.d_tag == DT_NEEDED ? elf_strptr(elf, header.sh_link, entry.d_un.d_val) : NULL;
            if (name)
                ARRAY_PUSH(names, name);
        }
    }
    return names;
}

static bool load_needs(const struct library_folder *folder, const char *library, int depth,
                       struct text *why)
{
    Elf *elf = read_elf(library);
    name_list needs = needs_of(elf);
    bool loaded = true;
    for (size_t i = 0; loaded && depth < DEEPEST_NEED && i < needs.count; i++) {
        const char *path = library_folder_find(folder, needs.items[i], NULL);
        // What is in use already, such as the C library, cannot be replaced.
        if (!path || dlopen(needs.items[i], RTLD_LAZY | RTLD_NOLOAD))
            continue;
        loaded = load_needs(folder, path, depth + 1, why);
        if (loaded && !dlopen(path, RTLD_NOW | RTLD_LOCAL)) {
            text_print(why, "%s", dlerror());
            loaded = false;
        }
    }
    free(needs.items);
    elf_end(elf);
    return loaded;
}

bool library_folder_load_needs(const struct library_folder *folder, const char *library,
                               struct text *why)
{
    return load_needs(folder, library, 0, why);
}
