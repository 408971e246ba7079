// What a trace holds, as values. docs/trace-format.md says how they are stored.
//
// Contexts, surfaces, EGL images, threads and stacks have ids that count from 1 and are never
// reused; 0 is none. Strings are never NULL in an event that was read. Every number in an event is
// as untrusted as the file: the reader vouches only that each pointer leads to as many bytes or
// items as its size or count says.
#pragma once

#include "formats/api/api.h"

// The values are part of the format.
enum trace_kind {
    TRACE_CALL = 1,
    // Window-system calls. One with an empty function name was implied, and has no call number.
    TRACE_CREATE_CONTEXT = 2,
    TRACE_DESTROY_CONTEXT = 3, // it lives on while it is current
    TRACE_MAKE_CURRENT = 4,
    TRACE_SURFACE = 5,         // creates the surface if its id is new, else resizes it
    TRACE_DESTROY_SURFACE = 6, // it lives on while it is current
    TRACE_PRESENT = 7,         // the last call of its frame
    TRACE_CREATE_IMAGE = 8,
    TRACE_DESTROY_IMAGE = 9,
    TRACE_BIND_SURFACE_TEXTURE = 10,
    // Side events, which have no call number. They concern their thread's current context.
    TRACE_CONTEXT_INFO = 11,  // after a context's first make-current
    TRACE_MAPPED_WRITE = 12,  // before the call that may use it
    TRACE_MAPPED_READ = 13,   // after a call that mapped a buffer for reading
    TRACE_CLIENT_ARRAYS = 14, // before a draw, once for each block of memory
    TRACE_SHADER_INFO = 15,   // after a compile
    TRACE_PROGRAM_INFO = 16,  // after a link
    TRACE_IMAGE_FORMAT = 17,  // after a texture or renderbuffer was given storage
    TRACE_NOTICE = 18,
    TRACE_STACK = 19, // before the first call that has this stack
    TRACE_PROCESS = 20,
    // A call of an imported trace that a replay has no use for. It keeps the later ones' numbers.
    TRACE_OTHER_CALL = 21,
    TRACE_KIND_END,
};

#define TRACE_LIST(type)   \
    struct {               \
        const type *items; \
        size_t count;      \
    }

// When read: aligned to 16 bytes, and followed by a zero byte.
struct trace_bytes {
    const void *data;
    size_t size;
};

// What a pointer argument or result was, and so what its api_value holds when read.
enum trace_pointer_kind {
    TRACE_POINTER_NULL = 0,   // also what an argument that is no pointer has
    TRACE_POINTER_OFFSET = 1, // into a bound buffer: the value is the offset
    // `size` bytes that the call read, aligned and followed by a zero. Not to be written to.
    TRACE_POINTER_INPUT = 2,
    // `size` bytes as they were after the call, likewise. Padding between rows of pixels is zero.
    TRACE_POINTER_OUTPUT = 3,
    // The program's own address, never to be followed: a client array, a mapping, a user pointer.
    TRACE_POINTER_ADDRESS = 4,
    // Memory that was not recorded: it was unreadable, of unknown size, or the output of a call
    // that failed or did not return. The value is NULL; `size` is what was expected, or 0.
    TRACE_POINTER_MISSING = 5,
    // An array of `size` pointers (strings, or the indices of a multi-draw), described by `items`.
    TRACE_POINTER_LIST = 6,
};

struct trace_pointer {
    enum trace_pointer_kind kind;
    size_t size;
    const struct trace_pointer *items; // never lists themselves
};

// The values are part of the format.
enum trace_call_flag {
    TRACE_CALL_UNFINISHED = 1,     // it never returned
    TRACE_CALL_NOT_RECORDABLE = 2, // it was forwarded, but the trace lacks what it read
    TRACE_CALL_ERROR_UNKNOWN = 4,  // as from glBegin until glEnd, or with no context
    // `error` came from this call or from one of those just before it whose error is unknown.
    TRACE_CALL_ERROR_DEFERRED = 8,
};

struct trace_call {
    // `function` is API_FUNCTION_COUNT, with no arguments, for one that this build does not know.
    // Handles (syncs, callbacks) hold the program's values; an EGL image holds its id.
    struct api_call api;
    struct trace_pointer *pointers; // one for each argument
    struct trace_pointer result_pointer;
    GLenum error;
    unsigned flags;
};

struct trace_config {
    int red_bits, green_bits, blue_bits, alpha_bits;
    int depth_bits, stencil_bits, accum_bits; // accum_bits is for each channel
    int samples;
    bool srgb, double_buffered, floating_point;
};

// Versions are major * 10 + minor.
struct trace_api {
    bool es;
    int version;
    bool core, forward_compatible, debug, robust, no_error;
};

struct trace_context {
    uint32_t id;
    uint32_t share_with;        // a context that was alive then, or 0
    uint32_t share_group;       // the id of the group's first context
    struct trace_api requested; // version 10 if the program named none
    struct trace_config config; // all zeroes if it has none
};

struct trace_make_current {
    uint32_t context, draw, read;
};

enum trace_surface_type {
    TRACE_WINDOW = 0,
    TRACE_PBUFFER = 1,
    TRACE_PIXMAP = 2
};

struct trace_surface {
    uint32_t id;
    int type; // enum trace_surface_type
    int width, height;
    struct trace_config config;
    bool egl;
    bool guessed; // the trace does not tell all of the config
};

struct trace_present {
    uint32_t surface;
    bool preserved; // the back buffer keeps its contents
    int width, height;
    struct trace_bytes snapshot; // empty, or RGBA8 as glReadPixels gives it, bottom row first
};

struct trace_image {
    uint32_t id;
    uint32_t context;
    // GL_TEXTURE_2D, GL_TEXTURE_3D, a cube face or GL_RENDERBUFFER; 0 if it came from outside GL.
    GLenum target;
    GLuint name;
    int level, layer;
};

// eglBindTexImage or glXBindTexImageEXT, or their release.
struct trace_surface_texture {
    uint32_t surface;
    bool bound;
};

struct trace_limit {
    GLenum name;
    TRACE_LIST(double) values;
};

struct trace_context_info {
    uint32_t context;
    struct trace_api api; // what the driver gave
    const char *vendor, *renderer, *version, *glsl_version;
    const char *extensions; // separated by spaces
    TRACE_LIST(struct trace_limit) limits;
    // It has only what the program asked the driver: other limits are unknown, and so is the
    // version if its string is empty.
    bool partial;
    bool more_extensions; // the driver may have had others than those that were named or used
};

struct trace_mapped {
    GLuint buffer;
    uint64_t buffer_offset;  // of these bytes in the buffer
    uint64_t mapping;        // the address that the mapping call returned
    uint64_t mapping_offset; // of these bytes from there
    struct trace_bytes bytes;
};

struct trace_client_array {
    GLenum array; // GL_VERTEX_ARRAY and its like, or 0 for a generic attribute
    GLuint index; // of the attribute, or of the texture coordinate set
    int size;     // as given, so perhaps GL_BGRA
    GLenum type;
    int stride; // as given, so perhaps 0
    bool normalized, integer, doubles;
    // Of element 0 from the block's start. Negative if the draw starts at a later element.
    int64_t offset;
};

// Interleaved arrays share a block. It holds just the elements that the draw reads.
struct trace_client_arrays {
    TRACE_LIST(struct trace_client_array) arrays;
    struct trace_bytes bytes;
};

struct trace_shader_info {
    GLuint shader;
    bool compiled;
    const char *log;
};

struct trace_resource {
    // GL_UNIFORM, GL_PROGRAM_INPUT, GL_PROGRAM_OUTPUT, GL_UNIFORM_BLOCK, GL_SHADER_STORAGE_BLOCK,
    // GL_VERTEX_SUBROUTINE, GL_VERTEX_SUBROUTINE_UNIFORM and their like for the other stages.
    GLenum interface;
    const char *name; // as the driver lists it; an array's may end in "[0]"
    GLenum type;
    int size;  // the number of array elements; of a block, its bytes, or 1 if that is not told
    int index; // among the active resources of its interface
    int output_index;          // of a fragment output, for dual-source blending
    TRACE_LIST(int) locations; // one for each element of a uniform; one for an input or output
};

// Whether the driver's block may have the same layout as one of so many bytes. Drivers differ in
// whether they pad the end.
static inline bool trace_block_fits(const struct trace_resource *block, int size)
{
    return block->size <= 1 || size <= 0 || (block->size - 1) / 16 == (size - 1) / 16;
}

struct trace_shader_source {
    GLenum stage;
    const char *text;
};

struct trace_program_info {
    GLuint program;
    bool linked;
    const char *log;
    TRACE_LIST(struct trace_resource) resources;
    // After glProgramBinary: what the binary was linked from, if that is known.
    TRACE_LIST(struct trace_shader_source) sources;
    bool partial; // there may be other resources, and types and sizes are not told
};

enum trace_channel {
    TRACE_RED,
    TRACE_GREEN,
    TRACE_BLUE,
    TRACE_ALPHA,
    TRACE_LUMINANCE,
    TRACE_INTENSITY,
    TRACE_DEPTH,
    TRACE_STENCIL,
    TRACE_CHANNEL_COUNT,
};

// What the driver chose for the image that the call before defined. Absent where it cannot be
// asked, as for textures before ES 3.1.
struct trace_image_format {
    GLenum target; // GL_RENDERBUFFER, a texture target or a cube face; 0 if only `name` is known
    GLuint name;   // for a direct-state call; else 0, and it is the object bound to `target`
    int level;
    GLenum requested, format, type; // the call's internal format; its format and type, or 0
    GLenum internal_format;         // as reported: for a generic compressed one, the actual one
    bool compressed;
    int samples;
    int bits[TRACE_CHANNEL_COUNT];
    GLenum types[TRACE_CHANNEL_COUNT]; // GL_UNSIGNED_NORMALIZED and its like; 0 if not known
};

struct trace_notice {
    const char *text;
    bool incomplete; // something that a replay needs is not in the trace
};

struct trace_stack_frame {
    const char *module;   // its path
    const char *build_id; // in hexadecimal, or empty
    uint64_t offset;      // the return address, less the module's load bias
};

struct trace_stack {
    uint32_t id;
    TRACE_LIST(struct trace_stack_frame) frames; // from the caller of GL outwards
    const char *text; // in their place, a line for each frame, if another recorder has named them
};

struct trace_process {
    const char *program;  // its path
    const char *recorder; // such as "glwitness 0.1.0"
    uint32_t pid;
};

struct trace_event {
    enum trace_kind kind;
    // The name of the GL or window-system function. Empty for an event that is not a call.
    const char *function;
    uint64_t number; // of this call; for any other event, of the next call
    uint64_t frame;
    uint32_t thread;
    uint32_t stack;
    union {
        struct trace_call call;
        struct trace_context context; // only `id` for TRACE_DESTROY_CONTEXT
        struct trace_make_current make_current;
        struct trace_surface surface; // only `id` for TRACE_DESTROY_SURFACE
        struct trace_present present;
        struct trace_image image; // only `id` for TRACE_DESTROY_IMAGE
        struct trace_surface_texture surface_texture;
        struct trace_context_info context_info;
        struct trace_mapped mapped;
        struct trace_client_arrays client_arrays;
        struct trace_shader_info shader_info;
        struct trace_program_info program_info;
        struct trace_image_format image_format;
        struct trace_notice notice;
        struct trace_stack stack_info;
        struct trace_process process;
        const char *other_call; // its arguments and result, for people to read
    };
};

static inline bool trace_event_is_call(const struct trace_event *event)
{
    return event->function && event->function[0];
}
