#include "formats/base/alloc.h"
#include "validator/layer/egl/egl.h"

#include <stdlib.h>

static struct id_map handles;

struct egl_handle *egl_handle_create(struct egl_display *display, enum egl_handle_kind kind,
                                     EGLConfig config)
{
    struct egl_handle *handle = NEW(struct egl_handle);
    *handle =
        (struct egl_handle){.kind = kind, .references = 1, .display = display, .config = config};
    id_map_put(&handles, (uintptr_t)handle, handle);
    return handle;
}

struct egl_handle *egl_handle_find(void *handle, enum egl_handle_kind kind)
{
    struct egl_handle *found = id_map_get(&handles, (uintptr_t)handle);
    return found && found->kind == kind ? found : NULL;
}

void egl_handle_release(struct egl_handle *handle)
{
    if (!handle || --handle->references > 0)
        return;
    if (handle->context)
        context_destroy(handle->context);
    surface_release(handle->surface);
    free(handle);
}

EGLint egl_handle_error(EGLDisplay display, void *handle, enum egl_handle_kind kind,
                        EGLint bad_handle)
{
    EGLint error = egl_display_error(display);
    layer_lock();
    const struct egl_handle *found = egl_handle_find(handle, kind);
    if (error == EGL_SUCCESS && (!found || found->display != display))
        error = bad_handle;
    layer_unlock();
    return error;
}

EGLBoolean egl_handle_destroy(EGLDisplay display, void *handle, enum egl_handle_kind kind,
                              EGLint bad_handle)
{
    layer_lock();
    EGLint error = egl_handle_error(display, handle, kind, bad_handle);
    if (error == EGL_SUCCESS)
        egl_handle_release(id_map_remove(&handles, (uintptr_t)handle));
    layer_unlock();
    return egl_finish(error);
}

void egl_handles_destroy_all(const struct egl_display *display)
{
    layer_lock();
    ARRAY(struct egl_handle *) doomed = {0};
    size_t cursor = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&handles, &cursor));)
        if (((struct egl_handle *)slot->value)->display == display)
            ARRAY_PUSH(doomed, slot->value);
    for (size_t i = 0; i < doomed.count; i++)
        egl_handle_release(id_map_remove(&handles, (uintptr_t)doomed.items[i]));
    free(doomed.items);
    layer_unlock();
}

EGLint egl_attribute(const EGLint *list, EGLint name, EGLint fallback)
{
    for (; list && list[0] != EGL_NONE; list += 2)
        if (list[0] == name)
            fallback = list[1];
    return fallback;
}

EGLBoolean egl_answer(const EGLint *list, EGLint name, EGLint *value)
{
    EGLint found = egl_attribute(list, name, INT32_MIN);
    if (found == INT32_MIN)
        return egl_finish(EGL_BAD_ATTRIBUTE);
    if (value)
        *value = found;
    return egl_finish(value ? EGL_SUCCESS : EGL_BAD_PARAMETER);
}
