// The varyings that transform feedback captures.
#include <stdlib.h>
#include <string.h>

#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

struct capture {
    struct linker *linker;
    struct linked_stage *stage;
    struct feedback_layout *layout;
    ARRAY(struct feedback_word) words;
    int buffer;
    bool taken[SLOT_COUNT];
};

// Returns whether it has slots.
static bool give_slots(struct capture *capture, const struct declaration *declaration,
                       struct leaf *leaf)
{
    const struct builtin_variable *builtin =
        builtin_variable(capture->stage->stage, declaration, leaf);
    if (builtin)
        leaf->slot = leaf_words(leaf) <= builtin->words ? builtin->slot : -1;
    else
        claim_slots(capture->linker, capture->stage, leaf);
    return leaf->slot >= 0;
}

static struct leaf *find_output(struct capture *capture, const char *name, int *element)
{
    EACH_DECLARATION(declaration, capture->stage)
        EACH_LEAF(leaf, declaration) {
            if (declaration->storage != SpvStorageClassOutput ||
                !name_matches(name, leaf->name, element))
                continue;
            return give_slots(capture, declaration, leaf) &&
                           *element < (leaf->is_array ? leaf->size : 0)
                       ? leaf
                       : NULL;
        }
    return NULL;
}

// `element` is -1 for all of it.
static void capture_leaf(struct capture *capture, struct leaf *leaf, int element,
                         struct variable_info *info)
{
    int stream = max_int(leaf->qualifiers.stream, 0);
    if (capture->words.count &&
        capture->words.items[capture->words.count - 1].buffer == capture->buffer &&
        capture->layout->streams[capture->buffer] != stream)
        link_error(capture->linker, "\"%s\" is captured in the buffer of another vertex stream",
                   info->name);
    capture->layout->streams[capture->buffer] = stream;
    leaf->captured = true;
    info->type = leaf->type;
    info->is_array = leaf->is_array && element < 0;
    info->size = element < 0 ? leaf->size : 1;
    int each = leaf_words(leaf) / leaf->size, first = element < 0 ? 0 : element * each;
    for (int i = 0; i < info->size * each && !capture->linker->failed; i++) {
        int slot = leaf_slot(leaf, first + i);
        if (capture->taken[slot])
            link_error(capture->linker, "transform feedback captures \"%s\" twice", info->name);
        capture->taken[slot] = true;
        ARRAY_PUSH(capture->words,
                   (struct feedback_word){slot, capture->buffer,
                                          capture->layout->strides[capture->buffer]++});
    }
}

static void capture_varying(struct capture *capture, struct variable_info *info)
{
    int element;
    struct leaf *leaf = find_output(capture, info->name, &element);
    if (!leaf) {
        link_error(capture->linker, "transform feedback varying \"%s\" is not an output",
                   info->name);
        return;
    }
    capture_leaf(capture, leaf, element, info);
}

// gl_NextBuffer and gl_SkipComponents1 to 4.
static bool capture_marker(struct capture *capture, struct variable_info *info)
{
    static const char skip[] = "gl_SkipComponents";
    const struct api_features *features = capture->linker->environment->features;
    if (capture->layout->mode == GL_SEPARATE_ATTRIBS || features->es ||
        (features->version < 40 && !features->extensions[API_GL_ARB_transform_feedback3]))
        return false;
    if (!strcmp(info->name, "gl_NextBuffer")) {
        capture->buffer++;
        return true;
    }
    if (strlen(info->name) != sizeof skip || strncmp(info->name, skip, sizeof skip - 1) != 0 ||
        !strchr("1234", info->name[sizeof skip - 1]))
        return false;
    info->size = info->name[sizeof skip - 1] - '0';
    capture->layout->strides[capture->buffer] += info->size;
    return true;
}

static void capture_requested(struct capture *capture)
{
    struct linker *linker = capture->linker;
    const struct link_request *request = linker->request;
    struct feedback_layout *layout = &linker->executable->feedback;
    bool separate = request->feedback_mode == GL_SEPARATE_ATTRIBS;
    int limit = link_limit(linker,
                           separate ? GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS
                                    : GL_MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS,
                           SLOT_COUNT);
    layout->varyings = alloc_zeroed((size_t)request->feedback_count, sizeof *layout->varyings);
    for (int i = 0; i < request->feedback_count && !linker->failed; i++) {
        struct variable_info *info = &layout->varyings[layout->varying_count++];
        *info = (struct variable_info){alloc_string(request->feedback_varyings[i]), .location = -1};
        int buffer = capture->buffer = separate ? i : capture->buffer;
        if (buffer >= FEEDBACK_BUFFER_LIMIT) {
            link_error(linker, "transform feedback needs too many buffers");
            break;
        }
        info->buffer = buffer;
        info->offset = layout->strides[buffer] * (int)sizeof(uint32_t);
        if (!capture_marker(capture, info))
            capture_varying(capture, info);
        if (layout->strides[buffer] > limit)
            link_error(linker, "transform feedback captures more than %d components", limit);
    }
}

static int compare_places(const void *left, const void *right)
{
    const struct variable_info *a = left, *b = right;
    return a->buffer != b->buffer ? a->buffer - b->buffer : a->offset - b->offset;
}

// Each element of an array of blocks goes to the next buffer.
static void capture_qualified(struct capture *capture)
{
    struct feedback_layout *layout = capture->layout;
    ARRAY(struct variable_info) varyings = {0};
    int strides[FEEDBACK_BUFFER_LIMIT] = {0};
    EACH_DECLARATION(declaration, capture->stage)
        EACH_LEAF(leaf, declaration) {
            if (leaf->feedback_offset < 0 || !give_slots(capture, declaration, leaf))
                continue;
            int buffer = max_int(declaration->qualifiers.feedback_buffer, 0) + leaf->block_element;
            if (buffer >= FEEDBACK_BUFFER_LIMIT) {
                link_error(capture->linker, "transform feedback needs too many buffers");
                break;
            }
            struct variable_info info = {alloc_string(leaf->name), .location = -1, .buffer = buffer,
                                         .offset = leaf->feedback_offset};
            layout->strides[capture->buffer = buffer] = info.offset / (int)sizeof(uint32_t);
            capture_leaf(capture, leaf, -1, &info);
            ARRAY_PUSH(varyings, info);
            int given = declaration->qualifiers.feedback_stride / (int)sizeof(uint32_t);
            strides[buffer] = max_int(strides[buffer], max_int(layout->strides[buffer], given));
        }
    memcpy(layout->strides, strides, sizeof strides);
    if (varyings.count)
        qsort(varyings.items, varyings.count, sizeof *varyings.items, compare_places);
    layout->varyings = varyings.items;
    layout->varying_count = (int)varyings.count;
    layout->mode = GL_INTERLEAVED_ATTRIBS;
    layout->from_qualifiers = true;
}

void link_feedback(struct linker *linker, struct linked_stage *stage)
{
    struct feedback_layout *layout = &linker->executable->feedback;
    struct capture capture = {linker, stage, layout};
    if (spirv_mode(stage->module, SpvExecutionModeXfb) || linker->executable->nameless)
        capture_qualified(&capture);
    else
        capture_requested(&capture);
    layout->words = capture.words.items;
    layout->word_count = (int)capture.words.count;
}
