// The layer from outside: running a call through the rules and the reference.
#pragma once

#include "validator/layer/entry.h"

// What a driver did with the same call, for the reference to keep in step with it.
struct witness {
    const struct api_call *call;
    bool error_known;
    GLenum error;
    const struct driver_storage *storage; // or NULL
    bool foreign; // it speaks another API than the context, so only the names that it gave count
};

// What the specification says that the call must answer.
struct expectation {
    int answer_param; // the output argument that holds `answer`, or -1
    struct answer answer;

    int result_count; // 0 if the result is not judged
    int64_t results[VERDICT_MAX_STATUSES];
    struct text results_why;

    int store_param; // the output argument that holds bytes of `store`, or -1
    const struct store *store;
    size_t store_offset, store_size;
};

// Of the thread's last call, and valid until its next. So are the context's `unsupported` and
// `out_of_memory`, and the readback in its transfer state.
struct outcome {
    const struct verdict *verdict;
    bool implemented;
    bool lost;    // the call may have changed any state, in a way that the reference cannot follow
    bool refused; // by the rules or by the witness
    GLenum error; // the one that the reference raised
    struct expectation expectation;
};

void layer_make_current(struct context *context);
// Does nothing without a current context. `witness` may be NULL.
void layer_call(struct api_call *call, const struct witness *witness);
// The same in a context that is not the current one, even in the middle of another call. Returns
// the error.
GLenum layer_call_aside(struct context *context, struct api_call *call,
                        const struct witness *witness);
const struct outcome *layer_outcome(void);
bool layer_implements(enum api_function function);
// How many entries name this very spelling. More than one is a mistake.
int layer_entry_count(enum api_function function);

// The same as layer_call with no witness, for a program's own threads: it holds the lock.
void layer_call_from_program(struct api_call *call);
// Tells such a program, once, of something that the reference lacks.
void layer_announce_unsupported(const char *what);
// The lock over all contexts of a program that runs on the reference. It may be taken again.
void layer_lock(void);
void layer_unlock(void);
// A function of prototypes.h.
api_proc layer_stub(enum api_function function);
