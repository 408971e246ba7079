// What WebGL refuses of textures, programs, queries and deleted objects, and what it lacks.
#include "tests/programs/webgl/setup.h"

static GLuint begin_query(void)
{
    GLuint name;
    glGenQueries(1, &name);
    glBeginQuery(GL_ANY_SAMPLES_PASSED, name);
    return name;
}

static void deleted_buffer(bool wrong)
{
    GLuint name = buffer(GL_ARRAY_BUFFER);
    glDeleteBuffers(wrong, &name);
    glBindBuffer(GL_ARRAY_BUFFER, name);
}

static void deleted_texture(bool wrong)
{
    GLuint name = texture();
    glDeleteTextures(wrong, &name);
    glBindTexture(GL_TEXTURE_2D, name);
}

static void deleted_renderbuffer(bool wrong)
{
    framebuffer();
    GLuint name = attach(GL_COLOR_ATTACHMENT0, GL_RGBA4, 4);
    glDeleteRenderbuffers(wrong, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
}

static void deleted_program(bool wrong)
{
    GLuint program = use(NULL, NULL);
    glDeleteProgram(wrong ? program : 0);
    glGetUniformLocation(program, "u");
}

static void default_texture(bool wrong)
{
    if (!wrong)
        texture();
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

static void sub_image_type(bool wrong)
{
    texture();
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA,
                    wrong ? GL_UNSIGNED_SHORT_4_4_4_4 : GL_UNSIGNED_BYTE, zeroes);
}

static void null_pixels(bool wrong)
{
    texture();
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, wrong ? NULL : zeroes);
}

static void float_depth_stencil_pixels(bool wrong)
{
    texture();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH32F_STENCIL8, 1, 1, 0, GL_DEPTH_STENCIL,
                 GL_FLOAT_32_UNSIGNED_INT_24_8_REV, wrong ? zeroes : NULL);
}

static void unpack_rows_overlap(bool wrong)
{
    texture();
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 2);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1 + wrong, 1, GL_RGBA, GL_UNSIGNED_BYTE, zeroes);
}

static void pack_rows_overlap(bool wrong)
{
    glPixelStorei(GL_PACK_SKIP_PIXELS, wrong);
    read_pixels(0);
}

static void empty_mipmap_base(bool wrong)
{
    texture();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, wrong ? 0 : 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glGenerateMipmap(GL_TEXTURE_2D);
}

static void swizzle(bool wrong)
{
    texture();
    glTexParameteri(GL_TEXTURE_2D, wrong ? GL_TEXTURE_SWIZZLE_R : GL_TEXTURE_MAX_LEVEL, GL_ZERO);
}

static void restart_switch(bool wrong)
{
    glEnable(wrong ? GL_PRIMITIVE_RESTART_FIXED_INDEX : GL_RASTERIZER_DISCARD);
}

static void etc2(bool wrong)
{
    texture();
    glTexStorage2D(GL_TEXTURE_2D, 1, wrong ? GL_COMPRESSED_RGB8_ETC2 : GL_RGB8, 4, 4);
}

static void binary_formats(bool wrong)
{
    glGetIntegerv(wrong ? GL_NUM_SHADER_BINARY_FORMATS : GL_MAX_TEXTURE_SIZE, &(GLint){0});
}

static void mapping(bool wrong)
{
    buffer(GL_ARRAY_BUFFER);
    if (wrong)
        glMapBufferRange(GL_ARRAY_BUFFER, 0, 4, GL_MAP_WRITE_BIT);
}

static void release_compiler(bool wrong)
{
    glFlush();
    if (wrong)
        glReleaseShaderCompiler();
}

static void log_length(bool wrong)
{
    glGetProgramiv(glCreateProgram(), wrong ? GL_INFO_LOG_LENGTH : GL_LINK_STATUS, &(GLint){0});
}

static void location_name(bool wrong)
{
    glGetUniformLocation(use(NULL, NULL), wrong ? "a$" : "webgl_a[0].b");
}

static void reserved_binding(bool wrong)
{
    glBindAttribLocation(glCreateProgram(), 0, wrong ? "_webgl_a" : "webgla");
}

static void block_of_unlinked(bool wrong)
{
    glGetUniformBlockIndex(wrong ? glCreateProgram() : use(NULL, NULL), "B");
}

static void wait_timeout(bool wrong)
{
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    end_frame();
    glClientWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, wrong ? 1000000 : 0);
}

static void sync_in_its_frame(bool wrong)
{
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    if (!wrong)
        end_frame();
    glGetSynciv(sync, GL_SYNC_STATUS, 1, NULL, &(GLint){0});
}

static void query_in_its_frame(bool wrong)
{
    GLuint name = begin_query();
    glEndQuery(GL_ANY_SAMPLES_PASSED);
    if (!wrong)
        end_frame();
    glGetQueryObjectuiv(name, GL_QUERY_RESULT, &(GLuint){0});
}

static void deleting_ends_a_query(bool wrong)
{
    GLuint name = begin_query();
    glDeleteQueries(!wrong, &name);
    begin_query();
}

static void unwritten_images(bool wrong)
{
    (void)wrong;
    read_pixels(0);
    observe(0);
    use(NULL, SAMPLES);
    texture();
    glDrawArrays(GL_POINTS, 0, 1);
    observe(0);
    target_texture();
    read_pixels(-1);
}

static void invalidated_image(bool wrong)
{
    (void)wrong;
    target_texture();
    glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, both_buffers);
    read_pixels(0);
}

static const struct webgl_case cases[] = {
    CALLS(deleted_buffer, BOTH, "buffer-bind/name-not-generated"),
    CALLS(deleted_texture, BOTH, "bind-texture/name-not-generated"),
    CALLS(deleted_renderbuffer, BOTH, "bind-framebuffer/name-not-generated"),
    CALLS(deleted_program, BOTH, "program/deleted"),
    CALLS(default_texture, BOTH, "texture/nothing-bound"),
    CALLS(sub_image_type, WEBGL1, "texture-image/type-differs"),
    CALLS(null_pixels, BOTH, "texture-image/no-pixels"),
    CALLS(float_depth_stencil_pixels, WEBGL2, "texture-image/type-needs-buffer"),
    CALLS(unpack_rows_overlap, WEBGL2, "pixels/rows-overlap"),
    CALLS(pack_rows_overlap, WEBGL2, "pixels/rows-overlap"),
    CALLS(empty_mipmap_base, BOTH, "generate-mipmap/base-level-empty"),
    CALLS(swizzle, WEBGL2, "texture-parameter/unknown-name"),
    CALLS(restart_switch, WEBGL2, "state/unknown-enum"),
    CALLS(etc2, WEBGL2, "webgl/enum-missing"),
    CALLS(binary_formats, BOTH, "webgl/enum-missing"),
    CALLS(mapping, WEBGL2, "webgl/function-missing"),
    CALLS(release_compiler, BOTH, "webgl/function-missing"),
    CALLS(log_length, BOTH, "webgl/query-replaced"),
    CALLS(location_name, BOTH, "program/variable-name-invalid"),
    CALLS(reserved_binding, BOTH, "program/variable-name-reserved"),
    CALLS(block_of_unlinked, WEBGL2, "program/not-linked"),
    CALLS(wait_timeout, WEBGL2, "sync/timeout-too-long"),
    CALLS(sync_in_its_frame, WEBGL2, "webgl/result-in-same-frame"),
    CALLS(query_in_its_frame, WEBGL2, "webgl/result-in-same-frame"),
    CALLS(deleting_ends_a_query, WEBGL2, "query/target-active"),
    CALLS(unwritten_images, BOTH, NULL),
    CALLS(invalidated_image, WEBGL2, NULL),
};

const struct case_list object_cases = {cases, sizeof cases / sizeof *cases};
