#include "wrapper/stacks.h"

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "wrapper/lookup.h"
#include "wrapper/module.h"
#include "wrapper/session.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

enum {
    DEPTH_LIMIT = 48,
    SHIM_DEPTH = 8,
    BUILD_ID_LIMIT = 64,
    STACK_LIMIT = 1 << 18
};

struct module_identity {
    uintptr_t bias;
    char path[PATH_MAX];
    char build_id[2 * BUILD_ID_LIMIT + 1];
};

static int (*unwind)(void **addresses, int room);
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct id_map ids_by_hash, modules_by_hash;
static unsigned generation;

static void reset_mutex(void)
{
    pthread_mutex_init(&mutex, NULL);
}

// Linking it would put its _Unwind functions ahead of those that the program's exceptions use.
static void load_unwinder(void)
{
    void *library = system_dlopen("libunwind.so.8", RTLD_NOW | RTLD_LOCAL);
    unwind = library ? system_dlsym(library, "unw_backtrace") : NULL;
    if (!unwind) {
        dlerror();
        unwind = backtrace; // It is slower, but few systems have a 32-bit libunwind.
    }
    pthread_atfork(NULL, NULL, reset_mutex);
}

static void read_build_id(const char *notes, size_t size, char *hexadecimal)
{
    for (size_t at = 0; at + sizeof(ElfW(Nhdr)) <= size;) {
        const ElfW(Nhdr) *note = (const void *)(notes + at);
        const unsigned char *content =
            (const unsigned char *)(note + 1) + (note->n_namesz + 3) / 4 * 4;
        at = (size_t)((const char *)content - notes) + (note->n_descsz + 3) / 4 * 4;
        if (at <= size && note->n_type == NT_GNU_BUILD_ID && note->n_descsz <= BUILD_ID_LIMIT)
            for (size_t i = 0; i < note->n_descsz; i++)
                snprintf(hexadecimal + 2 * i, 3, "%02x", content[i]);
    }
}

static int find_build_id(struct dl_phdr_info *info, size_t size, void *user)
{
    (void)size;
    struct module_identity *identity = user;
    if (info->dlpi_addr != identity->bias)
        return 0;
    for (int i = 0; i < info->dlpi_phnum; i++)
        if (info->dlpi_phdr[i].p_type == PT_NOTE)
            read_build_id((const char *)(info->dlpi_addr + info->dlpi_phdr[i].p_vaddr),
                          info->dlpi_phdr[i].p_memsz, identity->build_id);
    return 1;
}

static struct trace_stack_frame describe_frame(const void *address)
{
    const struct link_map *module = module_at(address);
    if (!module)
        return (struct trace_stack_frame){.offset = (uintptr_t)address};
    uint64_t key = XXH3_64bits_withSeed(module->l_name, strlen(module->l_name), module->l_addr);
    struct module_identity *identity = id_map_get(&modules_by_hash, key);
    if (!identity) {
        identity = NEW(struct module_identity);
        identity->bias = module->l_addr;
        if (!realpath(module->l_name[0] ? module->l_name : "/proc/self/exe", identity->path))
            snprintf(identity->path, sizeof identity->path, "%s", module->l_name);
        dl_iterate_phdr(find_build_id, identity);
        id_map_put(&modules_by_hash, key, identity);
    }
    return (struct trace_stack_frame){identity->path, identity->build_id,
                                      (uintptr_t)address - identity->bias};
}

static uint32_t define_stack(uint64_t hash, void *const *addresses, int count)
{
    const struct link_map *shim = module_at(&mutex);
    struct trace_stack_frame frames[DEPTH_LIMIT];
    size_t depth = 0;
    for (int i = 0; i < count && depth < DEPTH_LIMIT; i++)
        if (module_at(addresses[i]) != shim)
            frames[depth++] = describe_frame(addresses[i]);
    uint32_t id = (uint32_t)ids_by_hash.count + 1;
    id_map_put(&ids_by_hash, hash, (void *)(uintptr_t)id);
    session_write(&(struct trace_event){TRACE_STACK, .stack_info = {id, {frames, depth}}});
    return id;
}

uint32_t stack_of_caller(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_unwinder);
    void *addresses[SHIM_DEPTH + DEPTH_LIMIT];
    int count = unwind(addresses, COUNT_OF(addresses));
    if (count <= 0)
        return 0;
    uint64_t hash = XXH3_64bits(addresses, (size_t)count * sizeof *addresses);
    pthread_mutex_lock(&mutex);
    if (generation != session.generation)
        id_map_clear(&ids_by_hash, NULL);
    generation = session.generation;
    uint32_t id = (uint32_t)(uintptr_t)id_map_get(&ids_by_hash, hash);
    if (!id && ids_by_hash.count < STACK_LIMIT)
        id = define_stack(hash, addresses, count);
    pthread_mutex_unlock(&mutex);
    return id;
}
