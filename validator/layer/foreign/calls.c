// Takes back what the rules made of a foreign call, and accounts for what it may change.
#include "formats/api/roles.h"
#include "validator/layer/foreign/foreign.h"
#include "validator/layer/invocation.h"

#include <math.h>

static bool driver_refused(const struct witness *witness)
{
    return witness && witness->error_known && witness->error != GL_NO_ERROR;
}

static bool driver_accepted(const struct witness *witness)
{
    return witness && witness->error_known && witness->error == GL_NO_ERROR;
}

static bool is_foreign(const struct context *context, const struct api_call *call, GLenum value)
{
    return driver_accepted(layer_invocation.witness)
               ? accepted_enum_is_foreign(context, api_functions[call->function].canonical, value)
               : enum_is_foreign(context, value);
}

static GLenum as_enum(float value)
{
    return value >= 0 && value < 0x1p24F && value == floorf(value) ? (GLenum)value : GL_NONE;
}

// False if there is none. An internal format may be declared as an integer.
static bool find_foreign_enum(const struct context *context, const struct api_call *call,
                              bool is_setter, GLenum *found)
{
    const struct api_function_info *function = &api_functions[call->function];
    for (int i = 0; i < function->param_count; i++) {
        const struct api_param *param = &function->params[i];
        *found = (GLenum)call->args[i].u;
        if (!param->indirection &&
            (param->type == API_TYPE_ENUM || (param->type == API_TYPE_I32 && param->group)) &&
            is_foreign(context, call, *found))
            return true;
    }
    *found = is_setter ? as_enum(foreign_value_of(call)) : GL_NONE;
    return *found && is_foreign(context, call, *found);
}

static void take_back(struct verdict *verdict, struct verdict_mark mark)
{
    while (verdict->count > mark.count) {
        struct violation *violation = &verdict->violations[--verdict->count];
        text_free(&violation->message);
        text_free(&violation->label);
    }
    verdict->errors = mark.errors;
    verdict->refusals = mark.refusals;
    if (verdict->unjudged && !mark.unjudged)
        text_free(&verdict->unjudged_reason);
    verdict->unjudged = mark.unjudged;
}

static void describe(const struct api_call *call, const struct foreign_setter *setter,
                     GLenum foreign, struct text *what)
{
    const struct api_function_info *function = &api_functions[call->function];
    if (!layer_implements(call->function)) {
        text_print(what, "the state that %s sets", function->name);
    } else if (setter->key.name && setter->key.name != foreign && foreign) {
        text_print(what, "%s as %s", api_enum_name(foreign), api_enum_name(setter->key.name));
    } else if (!foreign) {
        text_print(what, "this value of %s", api_enum_name(setter->key.name));
    } else {
        text_print(what, "%s in %s", api_enum_name(foreign), function->name);
    }
    if (setter->key.object)
        text_print(what, " of %s", object_describe(setter->key.object));
}

static void follow_setter(struct context *context, const struct api_call *call,
                          const struct foreign_setter *setter, GLenum foreign)
{
    if (setter->is_initial || setter->effect.reach == REACH_NOTHING) {
        foreign_reset(context, setter->key);
        return;
    }
    struct text what = {0};
    describe(call, setter, foreign, &what);
    foreign_set(context, setter->key, setter->effect, what.chars);
    text_free(&what);
}

bool foreign_follow_unimplemented(struct context *context, const struct api_call *call)
{
    struct foreign_setter setter;
    if (driver_refused(layer_invocation.witness))
        return false;
    if (!foreign_setter_of(context, call, &setter) || !setter.is_known)
        return function_is_harmless(call->function);
    follow_setter(context, call, &setter, GL_NONE);
    return true;
}

void foreign_review(struct context *context, const struct api_call *call, struct verdict_mark mark)
{
    struct verdict *verdict = verdict_current();
    bool refused = verdict->refusals > mark.refusals, doubted = verdict->unjudged && !mark.unjudged;
    if (!refused && !doubted && !foreign_any(context))
        return;
    // The calls of a list have had their own reviews.
    enum api_function function = api_functions[call->function].canonical;
    if (function == API_glCallList || function == API_glCallLists)
        return;
    const struct witness *witness = layer_invocation.witness;
    struct foreign_setter setter = {0};
    bool is_setter = foreign_setter_of(context, call, &setter);
    GLenum foreign = GL_NONE;
    bool has_foreign =
        (refused || doubted) && find_foreign_enum(context, call, is_setter, &foreign);
    if (driver_refused(witness)) {
        if (has_foreign && refused && !(error_mask_of(witness->error) & verdict->errors)) {
            take_back(verdict, mark);
            cannot_judge("what %s means here", api_enum_name(foreign));
        }
        return;
    }
    if (refused ? !has_foreign : !is_setter)
        return;
    // A rule that has no quarrel with the value knows of it, and stands unless a driver disagrees.
    unsigned quarrels = is_setter ? INVALID_ENUM : INVALID_ENUM | INVALID_VALUE;
    if (refused && !driver_accepted(witness) && !(verdict->errors & quarrels))
        return;
    if (!refused && !doubted) {
        foreign_reset(context, setter.key);
        return;
    }
    take_back(verdict, mark);
    if (is_setter && setter.is_known) {
        follow_setter(context, call, &setter, has_foreign ? foreign : GL_NONE);
        return;
    }
    const char *name = api_enum_name(has_foreign ? foreign : setter.key.name);
    if (api_only_answers(call->function)) {
        cannot_judge("what %s means here", name);
    } else {
        context_note_unsupported(context, "%s in %s", name, api_functions[call->function].name);
        layer_invocation.outcome.lost = true;
    }
}
