#include "validator/report/shard.h"

#include <stdlib.h>

static void free_names(name_list *names)
{
    for (size_t i = 0; i < names->count; i++)
        free(names->items[i]);
    free(names->items);
}

void shard_free(struct shard *shard)
{
    free_names(&shard->traces);
    free_names(&shard->drivers);
    free(shard->options);
    free(shard->version);
    *shard = (struct shard){0};
}
