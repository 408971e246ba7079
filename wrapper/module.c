#include "wrapper/module.h"

#include "wrapper/lookup.h"

#include <dlfcn.h>
#include <string.h>

struct link_map *module_at(const void *address)
{
    if (!address)
        return NULL;
#if __GLIBC_PREREQ(2, 35)
    struct dl_find_object found; // dladdr would also search the symbols, slowly
    return _dl_find_object((void *)address, &found) == 0 ? found.dlfo_link_map : NULL;
#else
    Dl_info info;
    void *module = NULL;
    return dladdr1(address, &info, &module, RTLD_DL_LINKMAP) ? module : NULL;
#endif
}

ElfW(Addr) module_value(const struct link_map *module, int tag)
{
    for (const ElfW(Dyn) *entry = module ? module->l_ld : NULL; entry && entry->d_tag; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_ptr;
    return 0;
}

const void *module_table(const struct link_map *module, int tag)
{
    // The loader relocates these entries only where the section is writable.
    ElfW(Addr) address = module_value(module, tag);
    return (const void *)(address && address < module->l_addr ? address + module->l_addr : address);
}

const char *module_soname(const struct link_map *module)
{
    ElfW(Addr) offset = module_value(module, DT_SONAME);
    return offset ? (const char *)module_table(module, DT_STRTAB) + offset : "";
}

static int has_soname(struct dl_phdr_info *info, size_t size, void *soname)
{
    (void)size;
    for (int i = 0; i < info->dlpi_phnum; i++) {
        struct link_map module = {.l_addr = info->dlpi_addr,
                                  .l_ld = (void *)(info->dlpi_addr + info->dlpi_phdr[i].p_vaddr)};
        if (info->dlpi_phdr[i].p_type == PT_DYNAMIC)
            return strcmp(module_soname(&module), soname) == 0;
    }
    return 0;
}

bool module_is_loaded(const char *soname)
{
    return dl_iterate_phdr(has_soname, (void *)soname);
}

void module_hold(const struct link_map *module)
{
    if (module && module->l_name[0])
        system_dlopen(module->l_name, RTLD_LAZY | RTLD_NOLOAD);
}
