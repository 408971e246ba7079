// What happens to every call, before and after its entry point.
#include "formats/api/roles.h"
#include "formats/base/alloc.h"
#include "reference/state/budget.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/readback.h"
#include "validator/hazards/hazards.h"
#include "validator/layer/family.h"
#include "validator/layer/foreign/foreign.h"
#include "validator/layer/invocation.h"
#include "validator/layer/observer.h"
#include "validator/rules/webgl/webgl.h"

#include <string.h>

RULE(unavailable, "call/function-unavailable", IN_ALL, INVALID_OPERATION | OR_NO_ERROR, "glIntro",
     "the function is in neither the context's version nor its extensions",
     "check the version or the extension before calling it, or ask for a context that has it",
     .note = "the specification leaves the result undefined; drivers raise an error or do nothing");
RULE(inside_begin_end, "call/inside-begin-end", IN_GL, INVALID_OPERATION, "glBegin",
     "the function may not be called between glBegin and glEnd",
     "call it before glBegin or after glEnd");

_Thread_local struct context *thread_context;
_Thread_local struct invocation layer_invocation;
static _Thread_local struct layer_observer *current_observer;

// A function's entry is typed, or takes the call as data.
static struct entry {
    api_proc typed;
    const struct entry_family *family;
    int count; // of its registrations
} entries[API_FUNCTION_COUNT];

void layer_register(enum api_function function, api_proc entry)
{
    entries[function].typed = entry;
    entries[function].count++;
}

void layer_register_family(const struct entry_family *family)
{
    for (const char *next = family->names; *next; next += strspn(next, ", ")) {
        char name[128] = {0};
        size_t length = strcspn(next, ", ");
        memcpy(name, next, length);
        next += length;
        struct entry *entry = &entries[api_find_function(name)];
        entry->family = family;
        entry->count++;
    }
}

int layer_entry_count(enum api_function function)
{
    return entries[function].count;
}

static const struct entry *entry_of(enum api_function function)
{
    if (!entries[function].count)
        function = api_functions[function].canonical;
    return entries[function].count ? &entries[function] : NULL;
}

bool layer_implements(enum api_function function)
{
    return entry_of(function);
}

void layer_make_current(struct context *context)
{
    verdict_reset(verdict_current());
    text_free(&layer_invocation.outcome.expectation.results_why);
    thread_context = context;
}

GLenum layer_call_aside(struct context *context, struct api_call *call,
                        const struct witness *witness)
{
    struct invocation outer = layer_invocation;
    struct verdict outer_verdict = *verdict_current();
    struct context *outer_context = thread_context;
    thread_context = context;
    layer_invocation = (struct invocation){.is_probe = !witness};
    *verdict_current() = (struct verdict){0};
    layer_call(call, witness);
    GLenum error = layer_outcome()->error;
    layer_make_current(NULL);
    thread_context = outer_context;
    layer_invocation = outer;
    *verdict_current() = outer_verdict;
    return error;
}

const struct outcome *layer_outcome(void)
{
    return &layer_invocation.outcome;
}

static bool witness_refused(const struct witness *witness)
{
    return witness && witness->error_known && witness->error != GL_NO_ERROR;
}

// Programs are better served by an error than by a result that is undefined.
static void insist_on_optional_errors(struct verdict *verdict)
{
    for (int i = 0; i < verdict->count && layer_invocation.is_driver; i++) {
        struct violation *violation = &verdict->violations[i];
        if (violation->rule->insisted && violation->errors & OR_NO_ERROR) {
            violation->errors &= ~(unsigned)OR_NO_ERROR;
            verdict->refusals++;
        }
    }
}

bool layer_accepts(void)
{
    if (verdict_current()->count)
        insist_on_optional_errors(verdict_current());
    bool refused = verdict_current()->refusals > layer_invocation.earlier_refusals ||
                   witness_refused(layer_invocation.witness);
    layer_invocation.outcome.refused |= refused;
    return !refused;
}

// Drivers share one implementation among a function's spellings, and so do we.
static bool is_available(const struct context *context, enum api_function function)
{
    const bool *available = context->features.functions;
    if (available[function] || available[api_functions[function].canonical])
        return true;
    for (int other = 0; !context->features.webgl && other < API_FUNCTION_COUNT; other++)
        if (available[other] && api_functions[other].canonical == api_functions[function].canonical)
            return true;
    return false;
}

static void enter(struct context *context, struct api_call *call, const struct entry *entry)
{
    const struct verdict *verdict = verdict_current();
    struct verdict_mark mark = {verdict->errors, verdict->refusals, verdict->count,
                                verdict->unjudged};
    if (!entry) {
        if (!foreign_follow_unimplemented(context, call))
            layer_invocation.outcome.implemented = false;
        return;
    }
    if (entry->typed)
        api_invoke(entry->typed, call);
    else
        entry->family->body(call, entry->family->data);
    if (!verdict->count && !verdict->unjudged && !foreign_any(context))
        return;
    insist_on_optional_errors(verdict_current());
    foreign_review(context, call, mark);
}

void layer_observe(struct layer_observer *observer)
{
    current_observer = observer;
}

static void enter_observed(struct context *context, struct api_call *call,
                           const struct entry *entry)
{
    struct layer_observer *observer = layer_invocation.is_driver ? NULL : current_observer;
    if (observer)
        observer->before(observer, context, call);
    enter(context, call, entry);
    if (observer)
        observer->after(observer, context, call, entry && !layer_invocation.outcome.refused);
}

static void run_entry(struct context *context, struct api_call *call)
{
    const struct api_function_info *function = &api_functions[call->function];
    const struct entry *entry = entry_of(call->function);
    if (VIOLATED_IF(!is_available(context, call->function), unavailable,
                    "%s is not in this %s %d.%d context", function->name,
                    context->features.es     ? "OpenGL ES"
                    : context->features.core ? "core OpenGL"
                                             : "OpenGL",
                    context->features.version / 10, context->features.version % 10)) {
        // With a driver that let it pass, the best guess is that it also did the work.
        if (!layer_invocation.witness || !layer_accepts() || !entry) {
            verdict_current()->refusals += !layer_invocation.witness;
            layer_invocation.outcome.refused = true;
            return;
        }
    }
    if (context->features.webgl)
        check_webgl_call(context, call);
    if (VIOLATED_IF(context->inside_begin_end &&
                        !(api_roles[call->function].flags & API_IN_PRIMITIVE),
                    inside_begin_end, "%s was called between glBegin and glEnd", function->name))
        layer_invocation.outcome.refused = true;
    else
        enter_observed(context, call, entry);
    if (context->pixel_mode == PIXELS_JUDGE_TRANSFERS && entry &&
        !layer_invocation.outcome.refused && !witness_refused(layer_invocation.witness))
        hazards_of_call(context, call);
}

void layer_call_nested(struct api_call *call)
{
    struct invocation *invocation = &layer_invocation;
    struct api_call *outer_call = invocation->call;
    const struct witness *outer_witness = invocation->witness;
    int outer_refusals = invocation->earlier_refusals;
    bool outer_refused = invocation->outcome.refused;

    invocation->call = call;
    invocation->witness = NULL;
    invocation->earlier_refusals = verdict_current()->refusals;
    run_entry(thread_context, call);

    invocation->call = outer_call;
    invocation->witness = outer_witness;
    invocation->earlier_refusals = outer_refusals;
    invocation->outcome.refused = outer_refused;
}

static void begin_call(struct invocation *invocation, struct api_call *call,
                       const struct witness *witness)
{
    struct verdict *verdict = verdict_current();
    if (verdict->count || verdict->unjudged)
        verdict_reset(verdict);
    struct context *context = thread_context;
    context->out_of_memory = false;
    if (context->unsupported.length)
        text_clear(&context->unsupported);
    if (context->transfer->readback)
        readback_discard(context);

    context->function = api_functions[call->function].name;
    invocation->call = call;
    invocation->witness = witness;
    invocation->is_driver = !witness;
    invocation->earlier_refusals = 0;
    struct outcome *outcome = &invocation->outcome;
    outcome->verdict = verdict;
    outcome->implemented = true;
    outcome->lost = outcome->refused = false;
    outcome->error = GL_NO_ERROR;
    outcome->expectation.answer_param = outcome->expectation.store_param = -1;
    if (outcome->expectation.result_count)
        text_free(&outcome->expectation.results_why);
    outcome->expectation.result_count = 0;
}

// The first violation that a driver must refuse, else the first that it may.
static const struct violation *deciding_violation(const struct verdict *verdict)
{
    const struct violation *optional = NULL;
    for (int i = 0; i < verdict->count; i++) {
        const struct violation *violation = &verdict->violations[i];
        if (violation->errors && !(violation->errors & OR_NO_ERROR))
            return violation;
        if (violation->errors && !optional)
            optional = violation;
    }
    return optional;
}

static void raise_error(struct invocation *invocation)
{
    struct context *context = thread_context;
    const struct violation *violation = deciding_violation(invocation->outcome.verdict);
    GLenum error = GL_OUT_OF_MEMORY;
    const char *message = BUDGET_MESSAGE;
    if (invocation->outcome.verdict->refusals && violation) {
        unsigned preferred = violation->errors & violation->rule->preferred;
        error = GL_INVALID_ENUM + (GLenum)__builtin_ctz(preferred ? preferred : violation->errors);
        message = text_string(&violation->message);
    }
    invocation->outcome.error = error;
    if (context->error == GL_NO_ERROR)
        context->error = error;
    if (!invocation->witness) {
        // The program's callback may call GL, which would free the message.
        struct text copy = {0};
        text_print(&copy, "%s: %s", api_functions[invocation->call->function].name, message);
        debug_announce_error(context, error, copy.chars);
        text_free(&copy);
    }
}

void layer_call(struct api_call *call, const struct witness *witness)
{
    struct invocation *invocation = &layer_invocation;
    struct context *context = thread_context;
    call->result.u = 0;
    if (!context)
        return;
    begin_call(invocation, call, witness);
    uint64_t start = planes_now();
    if (!context->compiling_list || display_list_compile(context, call))
        run_entry(context, call);
    if (foreign_any(context))
        foreign_note_writes(context, start);
    if (!invocation->outcome.implemented)
        context_note_unsupported(context, "the function %s", api_functions[call->function].name);
    if (invocation->outcome.verdict->refusals || context->out_of_memory)
        raise_error(invocation);
}

ENTRY(GLenum, glGetError, void)
{
    struct context *context = layer_context();
    GLenum error = context->error;
    context->error = GL_NO_ERROR;
    return context->no_error && error != GL_OUT_OF_MEMORY ? GL_NO_ERROR : error;
}
