#include "replayer/drivers/list.h"

#include "formats/base/alloc.h"
#include "formats/base/integers.h"
#include "replayer/drivers/facts.h"
#include "replayer/drivers/notices.h"
#include "replayer/egl_driver/name.h"
#include "validator/report/output.h"

#include <stdlib.h>
#include <string.h>

typedef ARRAY(struct driver_facts) facts_list;

static void add_name(facts_list *list, const char *source, const char *renderer)
{
    struct text name = {0};
    if (strcmp(source, "system") == 0 && renderer)
        text_print(&name, "%s", renderer);
    else
        text_print(&name, "%s%s%s", source, renderer ? ":" : "", renderer ? renderer : "");
    ARRAY_PUSH(*list, (struct driver_facts){text_take(&name)});
}

static void add_renderers(facts_list *list, const char *source, bool may_be_mesa, int seconds)
{
    struct driver_facts counted = {(char *)source};
    drivers_count_devices(&counted, 1, seconds);
    // Of a system with several vendors' libraries, Mesa's may work even so.
    if (*counted.failure && strcmp(source, "system") != 0)
        return;
    for (int i = 0; i < counted.device_count; i++) {
        char device[32];
        snprintf(device, sizeof device, "device%d", i);
        add_name(list, source, device);
    }
    for (const char *const *renderer = mesa_renderers; may_be_mesa && *renderer; renderer++)
        add_name(list, source, *renderer);
}

static void add_with_renderers(facts_list *list, const char *name, int seconds)
{
    struct egl_name parsed;
    struct text ignored = {0};
    add_name(list, name, NULL);
    if (strcmp(name, "reference") != 0 && egl_name_parse(name, &parsed, &ignored)) {
        if (parsed.kind == EGL_USUAL_RENDERER)
            add_renderers(list, name, parsed.source != EGL_FROM_LIBRARY, seconds);
        free(parsed.path);
    }
    text_free(&ignored);
}

static void add_known(cJSON *object, const char *key, const char *fact)
{
    json_add_text(object, key, *fact ? fact : NULL);
}

static void print_json(const facts_list *list)
{
    cJSON *json = cJSON_CreateObject();
    cJSON *opened = cJSON_AddArrayToObject(json, "drivers");
    cJSON *unavailable = cJSON_AddArrayToObject(json, "unavailable");
    for (const struct driver_facts *each = list->items; each < list->items + list->count; each++) {
        cJSON *object = cJSON_CreateObject();
        cJSON_AddItemToArray(*each->failure ? unavailable : opened, object);
        json_add_text(object, "name", each->name);
        if (*each->failure) {
            json_add_text(object, "reason", each->failure);
            continue;
        }
        json_add_text(object, "renderer", each->renderer);
        json_add_text(object, "vendor", each->vendor);
        cJSON_AddBoolToObject(object, "software", renderer_is_software(each->renderer));
        add_known(object, "gl_version", each->gl_version);
        add_known(object, "es_version", each->es_version);
        add_known(object, "device_file", each->device_file);
        if (driver_borrows_vulkan(each->name))
            cJSON_AddTrueToObject(object, "system_vulkan");
    }
    json_write(json, stdout);
}

static void print_row(const char *name, int width, const char *format, ...) PRINTF_LIKE(3);
static void print_row(const char *name, int width, const char *format, ...)
{
    struct text raw = {0}, row = {0};
    text_print(&raw, "%-*s  ", width, name);
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&raw, format, arguments);
    va_end(arguments);
    text_append_printable(&row, raw.chars, raw.length);
    puts(row.chars);
    text_free(&raw);
    text_free(&row);
}

static void print_driver(const struct driver_facts *driver, int width)
{
    bool in_software = renderer_is_software(driver->renderer);
    print_row(driver->name, width, "%s: %s%s%s", in_software ? "software renderer" : "GPU",
              driver->renderer, *driver->device_file ? ", at " : "", driver->device_file);
    print_row("", width, "%s%s%s%s", *driver->gl_version ? "OpenGL " : "", driver->gl_version,
              *driver->gl_version && *driver->es_version ? "; " : "", driver->es_version);
    if (driver_borrows_vulkan(driver->name))
        print_row("", width, "the folder has no Vulkan driver, so it runs on the system's");
}

static void print_text(const facts_list *list)
{
    const struct driver_facts *end = list->items + list->count;
    int width = 0;
    size_t failures = 0;
    for (const struct driver_facts *each = list->items; each < end; each++) {
        width = max_int(width, (int)strlen(each->name));
        failures += *each->failure != '\0';
    }
    for (const struct driver_facts *each = list->items; each < end; each++)
        if (!*each->failure)
            print_driver(each, width);
    if (failures)
        printf("%sThese cannot be opened:\n", failures < list->count ? "\n" : "");
    for (const struct driver_facts *each = list->items; each < end; each++)
        if (*each->failure)
            print_row(each->name, width, "%s", each->failure);
}

bool drivers_list(char **names, int count, int seconds, bool json)
{
    static char *usual[] = {"reference", "system"};
    facts_list list = {0};
    bool all_open = true;
    for (int i = 0; i < (count ? count : (int)COUNT_OF(usual)); i++) {
        size_t first = list.count;
        add_with_renderers(&list, count ? names[i] : usual[i], seconds);
        drivers_examine(list.items + first, list.count - first, seconds);
        while (first < list.count && *list.items[first].failure)
            first++;
        all_open &= first < list.count || !count;
    }
    (json ? print_json : print_text)(&list);
    for (size_t i = 0; i < list.count; i++)
        free(list.items[i].name);
    free(list.items);
    return all_open;
}
