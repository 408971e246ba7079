// Calls that come straight from a program: they take the lock, and tell it what was not done.
#include "validator/layer/layer.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

void layer_lock(void)
{
    pthread_mutex_lock(&lock);
}

void layer_unlock(void)
{
    pthread_mutex_unlock(&lock);
}

void layer_announce_unsupported(const char *what)
{
    static struct text announced;
    layer_lock();
    bool is_new = !strstr(text_string(&announced), what);
    if (is_new)
        text_print(&announced, "%s\n", what);
    layer_unlock();
    if (!is_new)
        return;
    struct text line = {0};
    text_append_printable(&line, what, strlen(what));
    fprintf(stderr, "glwitness: the reference does not support %s\n", text_string(&line));
    text_free(&line);
}

void layer_call_from_program(struct api_call *call)
{
    struct context *context = layer_context();
    layer_lock();
    if (context)
        context->call++;
    layer_call(call, NULL);
    if (context && context->unsupported.length)
        layer_announce_unsupported(context->unsupported.chars);
    layer_unlock();
}
