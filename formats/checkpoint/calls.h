// The ledger's own calls, on the driver and into the trace, and the state that it borrows for them.
#pragma once

#include "formats/checkpoint/ledger.h"
#include "formats/checkpoint/parameters.h"

enum {
    // The texture units whose fixed-function state is written.
    MOST_FIXED_UNITS = 8
};

// In place of a pointer's size.
#define AS_OFFSET SIZE_MAX
#define AS_ADDRESS (SIZE_MAX - 1)

// It takes a spelling that the context has. False if there is none, or the driver raises an error;
// nothing is written then. `size` is that of the memory behind the pointer argument.
bool call_with(struct ledger *ledger, enum where where, enum api_function function,
               union api_value *args, size_t size, union api_value *result);

#define CALL_WITH(ledger, where, function, size, ...)                                              \
    call_with(ledger, where, API_##function, (union api_value[API_MAX_PARAMS]){__VA_ARGS__}, size, \
              NULL)
#define CALL(ledger, where, function, ...) CALL_WITH(ledger, where, function, 0, __VA_ARGS__)
#define WRITE(ledger, function, ...) CALL(ledger, IN_TRACE, function, __VA_ARGS__)

// Room for any answer that is asked for, with zeroes where the driver writes none.
union answer_room {
    GLint i[32];
    GLfloat f[32];
    GLdouble d[16];
    GLint64 wide[16];
    void *p;
};

// The answer's room is the last argument: ASK(ledger, &room, glGetLightfv, {light}, {name}).
#define ASK(ledger, room, function, ...) \
    ask_into(ledger, room, API_##function, (union api_value[API_MAX_PARAMS]){__VA_ARGS__})
bool ask_into(struct ledger *ledger, union answer_room *room, enum api_function function,
              union api_value *args);
// The first integer of the answer, or 0.
#define ASK_INTEGER(ledger, function, ...) \
    ask_integer(ledger, API_##function, (union api_value[API_MAX_PARAMS]){__VA_ARGS__})
GLint ask_integer(struct ledger *ledger, enum api_function function, union api_value *args);
// glGetIntegerv; 0 if the context has no such enum.
GLint ask_state(struct ledger *ledger, GLenum name);
// For glIsEnabled, glIsTexture and their like.
bool ask_whether(struct ledger *ledger, enum api_function function, uint64_t argument);
// The trace's name for an object that the driver named.
GLuint name_in_trace(struct ledger *ledger, enum api_name_kind kind, GLint answered);

const struct api_features *ledger_features(struct ledger *ledger);
bool ledger_has_fixed_function(struct ledger *ledger);
bool ledger_has_function(struct ledger *ledger, enum api_function function);

// Notes how the call read pixels, if it did, so that it can be written under the same settings.
void keep_pixel_store(struct ledger *ledger, struct kept *kept);
void write_event(struct ledger *ledger, const struct trace_event *event);
// With its side event. The trace's pixel store must be the initial one. Accepts NULL.
void write_kept(struct ledger *ledger, const struct kept *kept);

enum loss {
    LOSS_IF_NOT_CLEARED, // most programs clear it before they use it
    LOSS_CERTAIN,
};

// Names, once in a trace, something of the state that it lacks. `what` is a string literal.
void write_loss(struct ledger *ledger, enum loss loss, const char *what);

// Writes the glGen call for one name.
void write_creation(struct ledger *ledger, enum api_name_kind kind, GLuint name);
// An object of the ledger's own, on one side.
GLuint spare_name(struct ledger *ledger);
GLuint spare_create(struct ledger *ledger, enum where where, enum api_name_kind kind);
void spare_delete(struct ledger *ledger, enum where where, enum api_name_kind kind, GLuint name);

// What is bound, by the trace's name. `target` is 0 for kinds that have none.
GLuint bound_name(struct ledger *ledger, enum api_name_kind kind, GLenum target);
bool bind_name(struct ledger *ledger, enum where where, enum api_name_kind kind, GLenum target,
               GLuint name);

// Each borrow_ changes some state, and give_back restores all since its mark. What is restored is
// what the driver had, so nothing is borrowed twice in the trace alone.
static inline size_t borrow_mark(const struct ledger *ledger)
{
    return ledger->undos.count;
}
void give_back(struct ledger *ledger, size_t mark);
// GL_FRAMEBUFFER stands for both of its targets.
void borrow_binding(struct ledger *ledger, enum where where, enum api_name_kind kind, GLenum target,
                    GLuint name);
void borrow_disabled(struct ledger *ledger, enum where where, GLenum capability);
// The initial pixel store and no pixel buffer, for reading on the driver and writing in the trace.
void borrow_pixel_stores(struct ledger *ledger);
// Sets the trace's pixel store, from the initial one to the driver's.
void write_pixel_stores(struct ledger *ledger);
