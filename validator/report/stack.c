#include "validator/report/stack.h"

#include "formats/base/text.h"

#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    DEEPEST = 24
};

static bool is_same_build(Dwfl_Module *module, const char *recorded)
{
    const unsigned char *id;
    GElf_Addr address;
    dwfl_module_getelf(module, &address);
    int length = dwfl_module_build_id(module, &id, &address);
    struct text hex = {0};
    for (int i = 0; i < length; i++)
        text_print(&hex, "%02x", id[i]);
    bool same = strcmp(text_string(&hex), recorded) == 0;
    text_free(&hex);
    return same;
}

// Of the innermost function at an address, inlined or not.
static const char *function_at(Dwfl_Module *module, Dwarf_Addr address)
{
    Dwarf_Addr bias;
    Dwarf_Die *unit = dwfl_module_addrdie(module, address, &bias);
    Dwarf_Die *scopes = NULL;
    int count = unit ? dwarf_getscopes(unit, address - bias, &scopes) : 0;
    const char *name = NULL;
    for (int i = 0; !name && i < count; i++)
        if (dwarf_tag(&scopes[i]) == DW_TAG_subprogram ||
            dwarf_tag(&scopes[i]) == DW_TAG_inlined_subroutine)
            name = dwarf_diename(&scopes[i]);
    free(scopes);
    return name ? name : dwfl_module_addrname(module, address);
}

static void describe_frame(struct text *text, const struct trace_stack_frame *frame)
{
    static const Dwfl_Callbacks callbacks = {.find_debuginfo = dwfl_standard_find_debuginfo,
                                             .section_address = dwfl_offline_section_address};
    struct stat status;
    Dwfl *session = stat(frame->module, &status) == 0 && S_ISREG(status.st_mode)
                        ? dwfl_begin(&callbacks)
                        : NULL;
    Dwfl_Module *module =
        session ? dwfl_report_elf(session, frame->module, frame->module, -1, 0, true) : NULL;
    if (session)
        dwfl_report_end(session, NULL, NULL);

    const char *function = NULL;
    const char *file = NULL;
    int line = 0;
    if (module && frame->offset && is_same_build(module, frame->build_id)) {
        Dwarf_Addr call = frame->offset - 1; // the return address may be on the next line
        Dwfl_Line *place = dwfl_module_getsrc(module, call);
        function = function_at(module, call);
        file = place ? dwfl_lineinfo(place, NULL, &line, NULL, NULL, NULL) : NULL;
    }
    struct text raw = {0};
    text_print(&raw, "%s%s", function ? function : "", function ? " (" : "");
    if (file)
        text_print(&raw, "%s:%d", basename(file), line);
    else
        text_print(&raw, "%s+0x%" PRIx64, basename(frame->module), frame->offset);
    text_print(&raw, "%s", function ? ")" : "");
    text_append_printable(text, raw.chars, raw.length);
    text_free(&raw);
    dwfl_end(session);
}

char *stack_describe(const struct trace_stack *stack)
{
    // A trace names the modules, and must not make us ask a server about them.
    unsetenv("DEBUGINFOD_URLS");
    struct text text = {0};
    for (const char *line = stack->text ? stack->text : ""; *line; line += *line == '\n') {
        size_t length = strcspn(line, "\n");
        text_print(&text, "%s", text.length ? "\n" : "");
        text_append_printable(&text, line, length);
        line += length;
    }
    for (size_t i = 0; i < stack->frames.count && i < DEEPEST; i++) {
        text_print(&text, "%s", i ? "\n" : "");
        describe_frame(&text, &stack->frames.items[i]);
    }
    return text_take(&text);
}
