// A program that is loaded from a binary is separable if the binary's was, without a call that says
// so. Its program info then lists a nameless resource of the interface GL_PROGRAM_SEPARABLE.
#pragma once

#include "formats/trace/event.h"

static inline bool trace_program_is_separable(const struct trace_program_info *info)
{
    for (size_t i = 0; i < info->resources.count; i++)
        if (info->resources.items[i].interface == GL_PROGRAM_SEPARABLE)
            return true;
    return false;
}
