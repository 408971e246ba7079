// The calls by which a program learns how a compile or link went.
#pragma once

#include "formats/api/roles.h"
#include "formats/trace/event.h"

struct context;

static inline bool build_query_may_be(enum api_function function)
{
    enum api_kind kind = api_kind_of(function);
    return kind == API_KIND_QUERY || kind == API_KIND_ASK_LOCATION;
}

// The shader or program whose status or log the call asks for, or 0.
GLuint build_query_subject(const struct api_call *call);
// Has the reference take what a recorded answer shows. A trace from apitrace holds no other word
// on a compile, or on a link that failed.
void build_query_follow(struct context *context, const struct trace_call *recorded);
// The same for what later answers show of a link: `info` is partial.
void build_query_follow_link(struct context *context, const struct trace_program_info *info);
