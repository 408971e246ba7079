#include "wrapper/deep_binding.h"

#include "formats/base/alloc.h"
#include "formats/base/text.h"
#include "wrapper/lookup.h"
#include "wrapper/module.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// On i386 a relocation has no addend of its own.
#ifdef __i386__
typedef Elf32_Rel relocation;
#define RELOCATIONS DT_REL
#define RELOCATIONS_SIZE DT_RELSZ
#define SYMBOL_OF(relocation) ELF32_R_SYM((relocation).r_info)
#define IS_PLAIN_ADDRESS(relocation) (ELF32_R_TYPE((relocation).r_info) != R_386_PC32)
#else
typedef Elf64_Rela relocation;
#define RELOCATIONS DT_RELA
#define RELOCATIONS_SIZE DT_RELASZ
#define SYMBOL_OF(relocation) ELF64_R_SYM((relocation).r_info)
#define IS_PLAIN_ADDRESS(relocation) (!(relocation).r_addend)
#endif

// The loader would search on the shim's behalf, so the caller's search is made for it.
static void locate(struct text *found, const char *path, struct link_map *caller)
{
    char origin[PATH_MAX] = "";
    size_t token = strncmp(path, "$ORIGIN", 7) == 0     ? 7
                   : strncmp(path, "${ORIGIN}", 9) == 0 ? 9
                                                        : 0;
    if (caller && token) {
        const char *file = caller->l_name[0] ? caller->l_name : "/proc/self/exe";
        if (realpath(file, origin)) {
            *strrchr(origin, '/') = '\0';
            text_print(found, "%s%s", origin, path + token);
        }
    }
    Dl_serinfo sizes;
    if (!caller || strchr(path, '/') || module_is_loaded(path) ||
        dlinfo(caller, RTLD_DI_SERINFOSIZE, &sizes) != 0)
        return;
    Dl_serinfo *search = alloc_zeroed(1, sizes.dls_size + sizeof sizes);
    *search = sizes;
    const Dl_serpath *folders = search->dls_serpath;
    unsigned count = dlinfo(caller, RTLD_DI_SERINFO, search) == 0 ? search->dls_cnt : 0;
    for (unsigned i = 0; i < count && !found->length; i++) {
        text_print(found, "%s/%s", folders[i].dls_name, path);
        if (access(found->chars, R_OK) != 0)
            text_clear(found);
    }
    free(search);
}

// 1 if the slot's page is writable, 2 if the loader has made it read-only, and else 0.
static int classify_slot(struct dl_phdr_info *info, size_t size, void *slot)
{
    (void)size;
    uintptr_t page_mask = -(uintptr_t)getpagesize();
    int kind = 0;
    for (int i = 0; i < info->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &info->dlpi_phdr[i];
        uintptr_t start = info->dlpi_addr + segment->p_vaddr, end = start + segment->p_memsz;
        if ((uintptr_t)slot < start || (uintptr_t)slot >= end)
            continue;
        if (segment->p_type == PT_GNU_RELRO && (uintptr_t)slot < (end & page_mask))
            return 2;
        kind |= segment->p_type == PT_LOAD && (segment->p_flags & PF_W);
    }
    return kind;
}

static void redirect(void **slot, void *function)
{
    int kind = dl_iterate_phdr(classify_slot, slot);
    void *page = (void *)((uintptr_t)slot & -(uintptr_t)getpagesize());
    if (!kind || (kind == 2 && mprotect(page, 1, PROT_READ | PROT_WRITE) != 0))
        return;
    *slot = function;
    if (kind == 2)
        mprotect(page, 1, PROT_READ);
}

static void *replacement_for(void *handle, const char *name)
{
    if (strcmp(name, "dlsym") == 0)
        return (void *)dlsym;
    if (strcmp(name, "dlopen") == 0)
        return (void *)dlopen;
    unsigned hook = hook_find(name);
    if (hook == HOOK_COUNT || !lookup_is_system_gl(system_dlsym(handle, name)))
        return NULL;
    return (void *)hook_entry_point(hook);
}

static void redirect_imports(void *handle, const struct link_map *module, int table, int size)
{
    const relocation *relocations = module_table(module, table);
    const ElfW(Sym) *symbols = module_table(module, DT_SYMTAB);
    const char *names = module_table(module, DT_STRTAB);
    size_t count = module_value(module, size) / sizeof *relocations;
    for (size_t i = 0; relocations && i < count; i++) {
        const ElfW(Sym) *symbol = &symbols[SYMBOL_OF(relocations[i])];
        if (symbol->st_shndx != SHN_UNDEF || !IS_PLAIN_ADDRESS(relocations[i]))
            continue;
        void *function = replacement_for(handle, names + symbol->st_name);
        if (function)
            redirect((void **)(module->l_addr + relocations[i].r_offset), function);
    }
}

void *deep_binding_open(const char *path, int flags, const void *caller)
{
    struct text found = {0};
    locate(&found, path, module_at(caller));
    path = found.length ? found.chars : path;
    void *handle = system_dlopen(path, flags | RTLD_NOLOAD);
    bool is_new = !handle;
    handle = handle ? handle : system_dlopen(path, flags);
    text_free(&found);
    struct link_map *module = NULL;
    if (!handle || !is_new || dlinfo(handle, RTLD_DI_LINKMAP, &module) != 0)
        return handle;
    // Those after it are the libraries that it brought along.
    for (; module; module = module->l_next) {
        if (lookup_is_system_gl(module->l_ld))
            continue;
        redirect_imports(handle, module, RELOCATIONS, RELOCATIONS_SIZE);
        redirect_imports(handle, module, DT_JMPREL, DT_PLTRELSZ);
    }
    dlerror();
    return handle;
}
