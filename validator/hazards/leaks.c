#include "reference/state/program.h"
#include "validator/hazards/hazards.h"

#include <inttypes.h>

PORTABILITY(leak, "object/never-deleted", "glDeleteTextures glDeleteBuffers glDeleteFramebuffers",
            "objects are still there when their last context ends",
            "delete each object when it is no longer needed; one made in every frame fills the "
            "driver's memory");

void hazards_of_ending(const struct context *context, enum object_kind kind)
{
    if (kind < OBJECT_FRAMEBUFFER && context->shared->references > 1)
        return;
    const struct object *oldest = NULL;
    size_t count = 0;
    size_t cursor = 0;
    for (const struct object *object; (object = object_next(context, kind, &cursor));) {
        if (kind == OBJECT_PROGRAM && ((const struct glsl_object *)object)->delete_pending)
            continue;
        count++;
        if (!oldest || object->created_at < oldest->created_at ||
            (object->created_at == oldest->created_at && object->name < oldest->name))
            oldest = object;
    }
    struct text others = {0};
    if (count > 1)
        text_print(&others, ", nor %zu more of its kind", count - 1);
    VIOLATE_IF(oldest, leak, "%s, created at call %" PRIu64 ", was never deleted%s",
               object_describe(oldest), oldest->created_at, text_string(&others));
    violation_concerns(oldest);
    text_free(&others);
}
