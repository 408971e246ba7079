// What the parts of the EGL driver share. Every surface is a pbuffer, so no display is needed.
#pragma once

#include "formats/base/id_map.h"
#include "replayer/driver.h"
#include "replayer/egl_driver/name.h"

#define EGL_NO_X11
#define EGL_EGL_PROTOTYPES 0
#include <EGL/egl.h>
#include <EGL/eglext.h>

#define EGL_FUNCTIONS(X)                                    \
    X(BindAPI, PFNEGLBINDAPIPROC)                           \
    X(CreateContext, PFNEGLCREATECONTEXTPROC)               \
    X(CreatePbufferSurface, PFNEGLCREATEPBUFFERSURFACEPROC) \
    X(DestroyContext, PFNEGLDESTROYCONTEXTPROC)             \
    X(DestroySurface, PFNEGLDESTROYSURFACEPROC)             \
    X(GetConfigAttrib, PFNEGLGETCONFIGATTRIBPROC)           \
    X(GetConfigs, PFNEGLGETCONFIGSPROC)                     \
    X(GetDisplay, PFNEGLGETDISPLAYPROC)                     \
    X(GetError, PFNEGLGETERRORPROC)                         \
    X(Initialize, PFNEGLINITIALIZEPROC)                     \
    X(MakeCurrent, PFNEGLMAKECURRENTPROC)                   \
    X(QueryString, PFNEGLQUERYSTRINGPROC)                   \
    X(Terminate, PFNEGLTERMINATEPROC)

// Calls a GL function on the current context: EGL_GL(egl, glFinish, {0}).
#define EGL_GL(egl, function, ...) \
    egl_call_gl(egl, API_##function, (union api_value[]){__VA_ARGS__})

enum {
    MOST_DRAW_BUFFERS = 8,
    MOST_SAVED_SELECTIONS = 32,
    // The replayer's display lists are numbered from here, far from any program's.
    FIRST_OWN_LIST = 0x7F000000,
};

enum window_buffer {
    FRONT_BUFFER = 1,
    BACK_BUFFER = 2,
};

// The buffers of the default framebuffer that a program has selected, by the names that it gave.
struct selection {
    GLenum draw[MOST_DRAW_BUFFERS], read;
};

enum selection_part {
    SELECTION_DRAW = 1,
    SELECTION_READ = 2,
};

struct saved_selection {
    struct selection selection;
    GLbitfield groups;
};

enum choice_kind {
    CHOOSES_DRAW_BUFFER,
    CHOOSES_DRAW_BUFFERS,
    CHOOSES_READ_BUFFER,
};

// A call that is valid if it is for the default framebuffer.
struct choice {
    enum choice_kind kind;
    bool named; // it is, whichever is bound
    int count;
    GLenum names[MOST_DRAW_BUFFERS];
};

// The display lists of a share group that were cut into parts; see display_lists.c.
struct cut_lists {
    int references;
    struct id_map by_name;
    GLuint parts_made;
    bool move_the_stack; // some list, cut or not, pushes or pops attributes
};

struct open_list {
    GLuint name;
    GLenum mode; // GL_NONE if no list is being compiled
    struct cut_list *cut;
    GLbitfield pushed; // by its latest part
    bool moves_the_stack;
};

struct egl_context {
    EGLContext handle;
    bool es;
    bool is_legacy;       // it has display lists and attribute stacks
    bool lists_take_back; // glDrawBuffers takes GL_BACK
    bool has_been_current;
    GLenum pbuffer_name; // what it calls a pbuffer's colour buffer; GL_NONE until it is known

    struct selection selection;
    bool has_selected; // other than the back buffer, at some time
    struct saved_selection stack[MOST_SAVED_SELECTIONS];
    int stack_depth;

    struct cut_lists *lists;
    struct open_list open_list;
    bool inside_begin, collects_primitive;
    int counters; // the queries and transform feedback that would notice a draw being repeated
};

struct egl_surface {
    EGLSurface handle; // the back buffer, or the only one
    EGLSurface front;  // once the program has selected it
    EGLConfig config;
    struct trace_surface recorded;
    // A context of our own, which moves pixels without touching the program's state.
    struct egl_context helper;
    bool depth_in_front;
    uint8_t *last_frame; // what the front buffer would hold, until there is one
};

struct egl_driver {
    struct driver driver;
    PFNEGLGETPROCADDRESSPROC GetProcAddress;
#define X(name, type) type name;
    EGL_FUNCTIONS(X)
#undef X
    EGLDisplay display;
    const char *extensions;
    api_proc procs[API_FUNCTION_COUNT]; // looked up when first called
    struct egl_context *context;
    struct egl_surface *draw, *read;
    unsigned drawn_buffers; // of the window, that the pbuffer bound for drawing stands for
    // Of the call being made: whether it failed when recorded, and why it is not made faithfully.
    bool call_failed;
    const char *shortfall;
};

// open.c
bool egl_open_display(struct egl_driver *egl, const struct egl_name *name, struct text *why);

// display.c
bool egl_has_extension(const char *extensions, const char *name);
// The nearest that makes pbuffers; NULL if there is none.
EGLConfig egl_choose_config(const struct egl_driver *egl, const struct trace_config *wanted,
                            EGLint renderable);
// Appends what the config has less of than was wanted, if anything.
void egl_describe_shortfall(const struct egl_driver *egl, EGLConfig config,
                            const struct trace_config *wanted, struct text *why);
// Appends "the driver cannot WHAT (EGL_ERROR)". Returns false.
bool egl_fail(const struct egl_driver *egl, struct text *why, const char *what);

// driver.c
// Does nothing if the driver lacks the function.
void egl_invoke(struct egl_driver *egl, struct api_call *call);
GLint egl_get_integer(struct egl_driver *egl, GLenum name);
union api_value egl_call_gl(struct egl_driver *egl, enum api_function function,
                            union api_value *args);
bool egl_bind(struct egl_driver *egl, const struct egl_context *context, EGLSurface draw,
              EGLSurface read);
// Binds the program's context and surfaces again.
bool egl_rebind(struct egl_driver *egl);

// surface.c
void egl_add_surface_functions(struct driver *driver);
EGLSurface egl_create_pbuffer(struct egl_driver *egl, const struct egl_surface *surface);
size_t egl_frame_size(const struct egl_surface *surface);
// These leave the surface's helper current. `buffer` is one of its two.
bool egl_read_buffer(struct egl_driver *egl, struct egl_surface *surface, EGLSurface buffer,
                     uint8_t *pixels);
bool egl_write_buffer(struct egl_driver *egl, struct egl_surface *surface, EGLSurface buffer,
                      uint8_t *pixels);
void egl_copy_buffer(struct egl_driver *egl, struct egl_surface *surface, EGLSurface to,
                     EGLSurface from, GLbitfield mask);

// window_calls.c: makes a call so that the pbuffers act as the recorded surfaces did.
void window_call(struct egl_driver *egl, struct api_call *call);

// selection.c
// A mask of enum window_buffer.
unsigned selection_drawn(const struct selection *selection);
enum window_buffer selection_read(const struct selection *selection);
// Tells the driver of these parts, a mask of enum selection_part.
void selection_apply(struct egl_driver *egl, unsigned parts);
// False if the call is no valid choice for a window.
bool selection_read_choice(const struct egl_context *context, const struct api_call *call,
                           struct choice *choice);
void selection_choose(struct egl_driver *egl, struct choice *choice);
// After the attribute stack may have changed. `pushed` is the mask of any new entries.
void selection_follow_stack(struct egl_driver *egl, GLbitfield pushed);

// window_buffers.c
// Binds the program's context to the pbuffers that its selection asks for.
bool window_bind(struct egl_driver *egl);
void window_follow_selection(struct egl_driver *egl);
void window_before_read(struct egl_driver *egl);
// Whether a draw to the default framebuffer goes to two pbuffers.
bool window_draws_to_both(struct egl_driver *egl);
void window_draw_twice(struct egl_driver *egl, struct api_call *call);
void window_call_list(struct egl_driver *egl, GLuint name);
// `frame` is what the back buffer holds, or NULL. It may leave the surface's helper current.
void window_present(struct egl_driver *egl, struct egl_surface *surface, const uint8_t *frame);

// display_lists.c
// `lists` are another context's, or NULL.
struct cut_lists *lists_share(struct cut_lists *lists);
void lists_release(struct egl_context *context);
void lists_compile_choice(struct egl_driver *egl, const struct choice *choice);
void lists_after_compiled_pop(struct egl_driver *egl);
void lists_after_end(struct egl_driver *egl);
void lists_after_delete(struct egl_driver *egl, GLuint first, GLsizei count);
// In place of glCallList and glCallLists. The latter is false if it did nothing.
void lists_call(struct egl_driver *egl, GLuint name);
bool lists_call_each(struct egl_driver *egl, GLsizei count, GLenum type, const void *offsets);
