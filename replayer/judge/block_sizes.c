#include "replayer/judge/block_sizes.h"

#include "reference/state/program_blocks.h"
#include "replayer/engine/blocks.h"
#include "validator/layer/entry.h"

#include <stdlib.h>

struct trace_resource *block_sizes_complete(const struct api_state *live, GLuint program,
                                            const struct trace_program_info *info)
{
    struct trace_resource *resources = alloc_zeroed(info->resources.count + 1, sizeof *resources);
    for (size_t i = 0; i < info->resources.count; i++) {
        struct trace_resource *resource = &resources[i];
        *resource = info->resources.items[i];
        bool is_block = resource->interface == GL_UNIFORM_BLOCK ||
                        resource->interface == GL_SHADER_STORAGE_BLOCK;
        if (is_block && resource->size <= 1 && *resource->name)
            resource->size =
                live_block_find(live, program, resource->interface, resource->name).size;
    }
    return resources;
}

typedef ARRAY(struct trace_resource) resource_list;

static void list_free_layouts(resource_list *list, GLenum interface,
                              const struct uniform_block_info *blocks, int count)
{
    for (int i = 0; i < count; i++)
        if (!blocks[i].std140)
            ARRAY_PUSH(*list, (struct trace_resource){interface, blocks[i].name});
}

void block_sizes_follow(const struct api_state *live, GLuint program, GLuint recorded)
{
    struct program *own = program_find(layer_context(), recorded);
    struct executable *executable = own && own->link_status ? own->linkage->executable : NULL;
    if (!executable || executable->nameless)
        return;
    resource_list blocks = {0};
    list_free_layouts(&blocks, GL_UNIFORM_BLOCK, executable->blocks, executable->block_count);
    list_free_layouts(&blocks, GL_SHADER_STORAGE_BLOCK, executable->storage_blocks,
                      executable->storage_block_count);
    GLint linked = GL_FALSE;
    if (blocks.count)
        API_ASK(live, glGetProgramiv, {program}, {GL_LINK_STATUS}, {.p = &linked});
    if (linked) {
        struct trace_program_info info = {recorded, .resources = {blocks.items, blocks.count}};
        struct trace_resource *sized = block_sizes_complete(live, program, &info);
        info.resources.items = sized;
        executable_retain(executable); // the names are its own
        program_adopt_block_sizes(layer_context(), own, &info);
        executable_release(executable);
        free(sized);
    }
    free(blocks.items);
}
