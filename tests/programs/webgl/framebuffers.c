// The framebuffers that WebGL refuses, and the calls that it refuses on sound ones.
#include "tests/programs/webgl/setup.h"

#include <stdint.h>

static void target_cube(GLenum faces)
{
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_CUBE_MAP, name);
    for (GLenum face = 0; face < faces; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA, 4, 4, 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, NULL);
    framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP_POSITIVE_X,
                           name, 0);
}

static void two_targets(GLenum second_format)
{
    framebuffer();
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 4);
    attach(GL_COLOR_ATTACHMENT1, second_format, 4);
    glDrawBuffers(2, both_buffers);
}

static void sampled_target(bool wrong)
{
    use(NULL, SAMPLES);
    target_texture();
    if (!wrong)
        texture();
    glDrawArrays(GL_POINTS, 0, 1);
}

static void sampled_level(bool wrong)
{
    use(NULL, SAMPLES);
    GLuint name = target_texture();
    glGenerateMipmap(GL_TEXTURE_2D);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, name, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                    wrong ? GL_NEAREST_MIPMAP_NEAREST : GL_NEAREST);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void sampled_masked_target(bool wrong)
{
    use(NULL, wrong ? SAMPLES : NULL);
    target_texture();
    glColorMask(GL_TRUE, !wrong, !wrong, !wrong);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void copy_to_source(bool wrong)
{
    target_texture();
    if (!wrong)
        texture();
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 2, 1, 1);
}

static void redefine_source(bool wrong)
{
    target_texture();
    glCopyTexImage2D(GL_TEXTURE_2D, !wrong, GL_RGBA, 0, 0, 2, 2, 0);
}

static void copy_to_source_layer(bool wrong)
{
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D_ARRAY, name);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, 4, 4, 2);
    framebuffer();
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, name, 0, 1);
    glCopyTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, wrong, 2, 2, 1, 1);
}

static void copy_to_source_face(bool wrong)
{
    target_cube(6);
    glCopyTexSubImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + !wrong, 0, 0, 0, 2, 2, 1, 1);
}

static void partial_cube(bool wrong)
{
    target_cube(wrong ? 5 : 6);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void depth_and_stencil_apart(bool wrong)
{
    target_texture();
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 4);
    if (wrong)
        attach(GL_STENCIL_ATTACHMENT, GL_STENCIL_INDEX8, 4);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void depth_stencil_at_depth(bool wrong)
{
    target_texture();
    attach(wrong ? GL_DEPTH_ATTACHMENT : GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH_STENCIL, 4);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void unsized_depth_stencil(bool wrong)
{
    (void)wrong;
    target_texture();
    attach(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH_STENCIL, 4);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void attachment_sizes(bool wrong)
{
    target_texture();
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, wrong ? 8 : 4);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void attached_twice(bool wrong)
{
    GLuint first = target_texture();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, GL_TEXTURE_2D,
                           wrong ? first : texture(), 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void multisampled_depth_stencil(bool wrong)
{
    framebuffer();
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 4);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4,
                                     wrong ? GL_DEPTH_STENCIL : GL_DEPTH24_STENCIL8, 4, 4);
}

static void read_missing_color(bool wrong)
{
    framebuffer();
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 4);
    if (!wrong)
        attach(GL_COLOR_ATTACHMENT0, GL_RGBA4, 4);
    read_pixels(0);
}

static void draw_to_missing_color(bool wrong)
{
    (void)wrong;
    use(NULL, NULL);
    framebuffer();
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 4);
    glEnable(GL_DEPTH_TEST);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void blit_missing_depth(bool wrong)
{
    target_texture();
    glBindFramebuffer(wrong ? GL_DRAW_FRAMEBUFFER : GL_READ_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 4, 4, 0, 0, 4, 4, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT,
                      GL_NEAREST);
}

static void blit_missing_color(bool wrong)
{
    target_texture();
    glReadBuffer(wrong ? GL_NONE : GL_COLOR_ATTACHMENT0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 4, 4, 0, 0, 4, 4, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

static void blit_overflow(bool wrong)
{
    target_texture();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 4, 4, wrong ? INT32_MIN : 0, 0, 4, 4, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

static void missing_output(bool wrong)
{
    two_targets(GL_RGBA8);
    use(NULL, wrong ? ES3 "out vec4 c; void main() { c = vec4(1); }"
                    : ES3 "out vec4 c[2]; void main() { c[0] = c[1] = vec4(1); }");
    glDrawArrays(GL_POINTS, 0, 1);
}

static void missing_output_of_1_00(bool wrong)
{
    two_targets(GL_RGBA8);
    use(NULL, NULL);
    glDrawBuffers(1 + wrong, both_buffers);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void no_output_unmasked(bool wrong)
{
    use(NULL, ES3 "void main() {}");
    glEnable(GL_DEPTH_TEST);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, wrong);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void no_output_in_webgl1(bool wrong)
{
    use(NULL, "void main() {}");
    glColorMask(wrong, wrong, wrong, wrong);
    glEnable(GL_DEPTH_TEST);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void declared_output_unwritten(bool wrong)
{
    two_targets(GL_RGBA8);
    glDrawBuffers(1 + wrong, both_buffers);
    use(NULL, ES3 "layout(location = 0) out vec4 c; layout(location = 1) out vec4 d; void main() { "
                  "c = vec4(1); }");
    glDrawArrays(GL_POINTS, 0, 1);
}

static void output_type(bool wrong)
{
    framebuffer();
    attach(GL_COLOR_ATTACHMENT0, wrong ? GL_RGBA8I : GL_RGBA8UI, 4);
    use(NULL, ES3 "out uvec4 c; void main() { c = uvec4(1); }");
    glDrawArrays(GL_POINTS, 0, 1);
}

static void sampler_type(bool wrong)
{
    use(NULL, SAMPLES);
    texture();
    glTexStorage2D(GL_TEXTURE_2D, 1, wrong ? GL_RGBA8UI : GL_RGBA8, 4, 4);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void clear_integers(bool wrong)
{
    two_targets(wrong ? GL_RGBA8UI : GL_RGBA8);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void clear_buffer_type(bool wrong)
{
    two_targets(GL_RGBA8I);
    glClearBufferiv(GL_COLOR, !wrong, (GLint[4]){0});
}

static void color_bits(bool wrong)
{
    two_targets(wrong ? GL_RG8 : GL_RGBA8);
    glGetIntegerv(GL_RED_BITS, &(GLint){0});
}

static const struct webgl_case cases[] = {
    CALLS(sampled_target, BOTH, "draw/feedback-loop"),
    CALLS(sampled_level, WEBGL2, "draw/feedback-loop"),
    CALLS(sampled_masked_target, BOTH, "draw/feedback-loop"),
    CALLS(copy_to_source, BOTH, "copy-texture/feedback-loop"),
    CALLS(redefine_source, BOTH, "copy-texture/feedback-loop"),
    CALLS(copy_to_source_layer, WEBGL2, "copy-texture/feedback-loop"),
    CALLS(copy_to_source_face, BOTH, "copy-texture/feedback-loop"),
    CALLS(partial_cube, BOTH, "framebuffer/incomplete"),
    CALLS(depth_and_stencil_apart, BOTH, "framebuffer/incomplete"),
    CALLS(depth_stencil_at_depth, WEBGL1, "framebuffer/incomplete"),
    CALLS(unsized_depth_stencil, BOTH, NULL),
    CALLS(attachment_sizes, BOTH, "framebuffer/incomplete"),
    CALLS(attached_twice, WEBGL2, "framebuffer/incomplete"),
    CALLS(multisampled_depth_stencil, WEBGL2, "renderbuffer/too-many-samples"),
    CALLS(read_missing_color, BOTH, "read-framebuffer/buffer-missing"),
    CALLS(draw_to_missing_color, BOTH, NULL),
    CALLS(blit_missing_depth, WEBGL2, "blit/source-missing"),
    CALLS(blit_missing_color, WEBGL2, "blit/source-missing"),
    CALLS(blit_overflow, WEBGL2, "blit/rectangle-too-large"),
    CALLS(missing_output, WEBGL2, "draw/output-missing"),
    CALLS(missing_output_of_1_00, WEBGL2, "draw/output-missing"),
    CALLS(no_output_unmasked, WEBGL2, "draw/output-missing"),
    CALLS(no_output_in_webgl1, WEBGL1, "draw/output-never-written"),
    CALLS(declared_output_unwritten, WEBGL2, "draw/output-never-written"),
    CALLS(output_type, WEBGL2, "draw/output-type-mismatch"),
    CALLS(sampler_type, WEBGL2, "draw/sampler-type-mismatch"),
    CALLS(clear_integers, WEBGL2, "clear/type-mismatch"),
    CALLS(clear_buffer_type, WEBGL2, "clear/type-mismatch"),
    CALLS(color_bits, WEBGL2, "state/color-bits-ambiguous"),
};

const struct case_list framebuffer_cases = {cases, sizeof cases / sizeof *cases};
