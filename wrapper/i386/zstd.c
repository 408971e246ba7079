// The part of zstd that the 32-bit shim needs. A 64-bit system has no 32-bit zstd to link with, so
// the one that came with the 32-bit GL driver is opened privately. If there is none, the trace's
// frames are written without compression.
#include "wrapper/lookup.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>
#include <zstd.h>

static __typeof__(&ZSTD_createCCtx) create_context;
static __typeof__(&ZSTD_freeCCtx) free_context;
static __typeof__(&ZSTD_compressCCtx) compress;
static __typeof__(&ZSTD_isError) is_error;
static bool has_library;

static void open_library(void)
{
    void *library = system_dlopen("libzstd.so.1", RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
    if (library) {
        create_context = system_dlsym(library, "ZSTD_createCCtx");
        free_context = system_dlsym(library, "ZSTD_freeCCtx");
        compress = system_dlsym(library, "ZSTD_compressCCtx");
        is_error = system_dlsym(library, "ZSTD_isError");
    }
    has_library = create_context && free_context && compress && is_error;
    dlerror(); // The program must not find an error of ours there.
}

static uint8_t *put_little_endian(uint8_t *out, uint32_t value, size_t size)
{
    return (uint8_t *)memcpy(out, &value, size) + size;
}

// Writes a frame of raw blocks, as RFC 8878 lays it out, and returns its size.
static size_t store(uint8_t *frame, size_t room, const uint8_t *bytes, size_t size)
{
    enum {
        SINGLE_SEGMENT_WITH_4_BYTE_SIZE = 0xA0,
        BLOCK_HEADER_SIZE = 3,
        BLOCK_SIZE_SHIFT = 3,
    };
    if (room < ZSTD_COMPRESSBOUND(size))
        return 0;
    uint8_t *out = put_little_endian(frame, ZSTD_MAGICNUMBER, sizeof(uint32_t));
    *out++ = SINGLE_SEGMENT_WITH_4_BYTE_SIZE;
    out = put_little_endian(out, (uint32_t)size, sizeof(uint32_t));
    do {
        uint32_t part = size < ZSTD_BLOCKSIZE_MAX ? (uint32_t)size : ZSTD_BLOCKSIZE_MAX;
        bool is_last = part == size;
        out = put_little_endian(out, part << BLOCK_SIZE_SHIFT | is_last, BLOCK_HEADER_SIZE);
        out = mempcpy(out, bytes, part);
        bytes += part;
        size -= part;
    } while (size);
    return (size_t)(out - frame);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

ZSTD_CCtx *ZSTD_createCCtx(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static char no_context;
    pthread_once(&once, open_library);
    return has_library ? create_context() : (ZSTD_CCtx *)&no_context;
}

size_t ZSTD_freeCCtx(ZSTD_CCtx *context)
{
    return has_library ? free_context(context) : 0;
}

size_t ZSTD_compressCCtx(ZSTD_CCtx *context, void *frame, size_t room, const void *bytes,
                         size_t size, int level)
{
    return has_library ? compress(context, frame, room, bytes, size, level)
                       : store(frame, room, bytes, size);
}

unsigned ZSTD_isError(size_t result)
{
    return has_library && is_error(result);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
