#include "reference/state/named_strings.h"

#include "formats/base/hash.h"

#include <stdlib.h>
#include <string.h>

const char *named_string_find(const struct context *context, const char *path)
{
    return id_map_get(&context->shared->named_strings, hash_64(path, strlen(path)));
}

void named_string_set(struct context *context, const char *path, char *string)
{
    uint64_t key = hash_64(path, strlen(path));
    free(id_map_remove(&context->shared->named_strings, key));
    if (string)
        id_map_put(&context->shared->named_strings, key, string);
}
