// Objects whose contents come from outside GL. Each piece is kept whole, and mended by its updates.
// What GL itself writes there needs no reading, since an update follows before the next frame's
// use.
#include "formats/checkpoint/calls.h"
#include "formats/outside/access.h"
#include "formats/outside/update.h"

#include <string.h>

enum {
    DEFINITION = OUTSIDE_MOST_PIECES
};

static struct ledger_object *object_updated(struct ledger *ledger,
                                            const struct outside_storage *storage)
{
    enum api_name_kind kind = access_kind_of(storage->target);
    if (storage->name || kind != API_NAME_TEXTURE)
        return object_add(ledger, kind, storage->name);
    struct ledger_object *known = id_map_get(&ledger->context->default_textures, storage->target);
    return known ? known : texture_bound(ledger, storage->target);
}

void need_updated_object(struct ledger *ledger, const struct trace_event *event)
{
    struct outside_update update;
    if (outside_update_read(event, &update))
        need_object(ledger, object_updated(ledger, &update.header.storage));
}

static void note_storage(struct ledger *ledger, struct ledger_object *object,
                         const struct trace_event *event, GLenum target)
{
    kept_set_clear(&object->outside);
    kept_set_put(&object->outside, DEFINITION, event, ++ledger->order);
    if (object->kind != API_NAME_TEXTURE)
        return;
    object->target = target;
    object->texture.has_mipmaps = false;
    texture_give_up_recipe(object);
    kept_replace(&object->texture.storage, NULL);
}

void note_outside_update(struct ledger *ledger, const struct trace_event *event)
{
    struct outside_update update, whole;
    if (!outside_update_read(event, &update))
        return;
    const struct outside_header *header = &update.header;
    struct ledger_object *object = object_updated(ledger, &header->storage);
    if (object && header->defines)
        note_storage(ledger, object, event, header->storage.target);
    if (!object || header->defines || !update.bytes.size || header->piece >= OUTSIDE_MOST_PIECES)
        return;
    const struct kept *kept = id_map_get(&object->outside.by_key, header->piece);
    if (kept && outside_update_read(&kept->event, &whole) && header->offset <= whole.bytes.size &&
        update.bytes.size <= whole.bytes.size - header->offset)
        memcpy((uint8_t *)whole.bytes.data + header->offset, update.bytes.data, update.bytes.size);
    else
        kept_set_put(&object->outside, header->piece, event, ++ledger->order);
}

void write_outside_object(struct ledger *ledger, struct ledger_object *object)
{
    write_creation(ledger, object->kind, (GLuint)object->name);
    write_set(ledger, &object->outside);
}
