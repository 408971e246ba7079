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

static void announce_once(const char *what)
{
    static struct text announced;
    if (strstr(text_string(&announced), what))
        return;
    text_print(&announced, "%s\n", what);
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
        announce_once(context->unsupported.chars);
    layer_unlock();
}
