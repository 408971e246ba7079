// The buffers, vertices and settings that WebGL refuses to draw with.
#include "tests/programs/webgl/setup.h"

#include <math.h>
#include <stdint.h>

#define OFFSET(bytes) ((const void *)(intptr_t)(bytes))
#define READS_POSITION "attribute vec4 p; void main() { gl_Position = p; gl_PointSize = 1.0; }"

// Gives an attribute a buffer of vec4s.
static GLuint feed(GLuint attribute)
{
    GLuint name = buffer(GL_ARRAY_BUFFER);
    glVertexAttribPointer(attribute, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(attribute);
    return name;
}

// Uses a program whose position is captured, and returns the buffer.
static GLuint capture(void)
{
    GLuint program = assemble(NULL, ES3 "out vec4 c; void main() { c = vec4(1); }");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"gl_Position"},
                                GL_INTERLEAVED_ATTRIBS);
    link_program(program);
    glUseProgram(program);
    GLuint name = buffer(GL_TRANSFORM_FEEDBACK_BUFFER);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, name);
    return name;
}

static void indices_as_vertices(bool wrong)
{
    glBindBuffer(wrong ? GL_ARRAY_BUFFER : GL_ELEMENT_ARRAY_BUFFER,
                 buffer(GL_ELEMENT_ARRAY_BUFFER));
}

static void copied_data_as_indices(bool wrong)
{
    glBindBuffer(wrong ? GL_ELEMENT_ARRAY_BUFFER : GL_UNIFORM_BUFFER, buffer(GL_COPY_READ_BUFFER));
}

static void copy_indices_to_data(bool wrong)
{
    glBindBuffer(GL_COPY_READ_BUFFER, buffer(wrong ? GL_ELEMENT_ARRAY_BUFFER : GL_ARRAY_BUFFER));
    buffer(GL_COPY_WRITE_BUFFER);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, 4);
}

static void null_data(bool wrong)
{
    buffer(GL_ARRAY_BUFFER);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 4, wrong ? NULL : zeroes);
}

static void client_array(bool wrong)
{
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, wrong ? zeroes : NULL);
}

static void array_without_buffer(bool wrong)
{
    use(NULL, NULL);
    if (wrong)
        glEnableVertexAttribArray(3);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void client_indices(bool wrong)
{
    use(NULL, NULL);
    if (!wrong)
        buffer(GL_ELEMENT_ARRAY_BUFFER);
    glDrawElements(GL_POINTS, 1, GL_UNSIGNED_SHORT, wrong ? zeroes : NULL);
}

static void attribute_offset(bool wrong)
{
    buffer(GL_ARRAY_BUFFER);
    glVertexAttribPointer(0, 1, GL_FLOAT, GL_FALSE, 0, OFFSET(wrong ? 2 : 4));
}

static void attribute_offset_negative(bool wrong)
{
    buffer(GL_ARRAY_BUFFER);
    glVertexAttribPointer(0, 1, GL_FLOAT, GL_FALSE, 0, OFFSET(wrong ? -4 : 4));
}

static void attribute_stride(bool wrong)
{
    buffer(GL_ARRAY_BUFFER);
    glVertexAttribPointer(0, 1, GL_BYTE, GL_FALSE, 255 + wrong, NULL);
}

static void fixed_point(bool wrong)
{
    buffer(GL_ARRAY_BUFFER);
    glVertexAttribPointer(0, 1, wrong ? GL_FIXED : GL_FLOAT, GL_FALSE, 0, NULL);
}

static void index_offset(bool wrong)
{
    use(NULL, NULL);
    buffer(GL_ELEMENT_ARRAY_BUFFER);
    glDrawElements(GL_POINTS, 1, GL_UNSIGNED_SHORT, OFFSET(wrong ? 1 : 2));
}

static void indices_past_the_end(bool wrong)
{
    use(NULL, NULL);
    buffer(GL_ELEMENT_ARRAY_BUFFER);
    glDrawElements(GL_POINTS, BUFFER_SIZE + wrong, GL_UNSIGNED_BYTE, NULL);
}

static void wide_indices(bool wrong)
{
    use(NULL, NULL);
    buffer(GL_ELEMENT_ARRAY_BUFFER);
    glDrawElements(GL_POINTS, 1, wrong ? GL_UNSIGNED_INT : GL_UNSIGNED_SHORT, NULL);
}

static void vertices_past_the_end(bool wrong)
{
    use(READS_POSITION, NULL);
    feed(0);
    glDrawArrays(GL_POINTS, 1, BUFFER_SIZE / 16 - !wrong);
}

static void instances_past_the_end(bool wrong)
{
    use(READS_POSITION, NULL);
    feed(0);
    glVertexAttribDivisor(0, 2);
    glDrawArraysInstanced(GL_POINTS, 0, 99, BUFFER_SIZE / 8 + wrong);
}

static void unread_array_is_short(bool wrong)
{
    (void)wrong;
    use(NULL, NULL);
    feed(1);
    glDrawArrays(GL_POINTS, 0, 99);
}

static void restart_index(bool wrong)
{
    use(READS_POSITION, NULL);
    feed(0);
    buffer(GL_ELEMENT_ARRAY_BUFFER);
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 0, 1, &(GLubyte){wrong ? 254 : 255});
    glDrawElements(GL_POINTS, 2, GL_UNSIGNED_BYTE, NULL);
}

static void no_program(bool wrong)
{
    if (!wrong)
        use(NULL, NULL);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void attribute_type(bool wrong)
{
    use(ES3 "layout(location = 0) in ivec4 p; void main() { gl_Position = vec4(p); gl_PointSize = "
            "1.0; }",
        NULL);
    feed(0);
    glVertexAttribIPointer(0, 4, wrong ? GL_UNSIGNED_INT : GL_INT, 0, NULL);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void matrix_column_type(bool wrong)
{
    use(ES3 "layout(location = 0) in mat2 m; void main() { gl_Position = vec4(m[0], m[1]); "
            "gl_PointSize = 1.0; }",
        NULL);
    glVertexAttrib4f(0, 0, 0, 0, 0);
    glVertexAttrib4f(1, 0, 0, 0, 1);
    glVertexAttribI4i(wrong ? 1 : 2, 0, 0, 0, 1);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void small_uniform_block(bool wrong)
{
    use(NULL, ES3 "uniform B { vec4 v[2]; }; out vec4 color; void main() { color = v[0]; }");
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer(GL_UNIFORM_BUFFER), 0, wrong ? 16 : 32);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void stencil_references(bool wrong)
{
    use(NULL, NULL);
    glEnable(GL_STENCIL_TEST);
    glStencilFuncSeparate(GL_FRONT, GL_ALWAYS, 255, 0xFF);
    glStencilFuncSeparate(GL_BACK, GL_NEVER, wrong ? 254 : 256, 0x1FF);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void stencil_write_masks(bool wrong)
{
    use(NULL, NULL);
    glStencilMaskSeparate(GL_BACK, 1);
    if (wrong)
        glEnable(GL_STENCIL_TEST);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void reversed_depth_range(bool wrong)
{
    glDepthRangef(wrong ? 1 : 0.5F, 0.5F);
}

static void constant_factors(bool wrong)
{
    glBlendFuncSeparate(GL_CONSTANT_COLOR, wrong ? GL_CONSTANT_ALPHA : GL_ONE, GL_CONSTANT_COLOR,
                        GL_CONSTANT_ALPHA);
}

static void line_width(bool wrong)
{
    glLineWidth(wrong ? NAN : 1);
}

static void capture_while_bound(bool wrong)
{
    GLuint name = capture();
    glBindBuffer(GL_ARRAY_BUFFER, wrong ? name : 0);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void draw_from_captured(bool wrong)
{
    GLuint name = feed(0);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, name);
    use(wrong ? READS_POSITION : NULL, NULL);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void read_into_captured(bool wrong)
{
    GLuint name = buffer(GL_PIXEL_PACK_BUFFER);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, wrong ? name : 0);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

static void upload_from_captured(bool wrong)
{
    texture();
    GLuint name = buffer(GL_PIXEL_UNPACK_BUFFER);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, wrong ? name : 0);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

static void write_to_captured(bool wrong)
{
    GLuint name = capture();
    glBindBuffer(GL_COPY_READ_BUFFER, wrong ? name : 0);
    glBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 4, zeroes);
}

static const struct webgl_case cases[] = {
    CALLS(indices_as_vertices, BOTH, "buffer-bind/indices-mixed-with-data"),
    CALLS(copied_data_as_indices, WEBGL2, "buffer-bind/indices-mixed-with-data"),
    CALLS(copy_indices_to_data, WEBGL2, "buffer-copy/indices-mixed-with-data"),
    CALLS(null_data, BOTH, "buffer/no-data"),
    CALLS(client_array, BOTH, "vertex-attrib/no-array-buffer"),
    CALLS(array_without_buffer, BOTH, "draw/array-without-buffer"),
    CALLS(client_indices, BOTH, "draw/no-element-buffer"),
    CALLS(attribute_offset, BOTH, "vertex-attrib/misaligned"),
    CALLS(attribute_offset_negative, BOTH, "vertex-buffer/offset-negative"),
    CALLS(attribute_stride, BOTH, "vertex-attrib/stride-invalid"),
    CALLS(fixed_point, BOTH, "vertex-attrib/type-invalid"),
    CALLS(index_offset, BOTH, "draw/indices-misaligned"),
    CALLS(indices_past_the_end, BOTH, "draw/indices-outside-buffer"),
    CALLS(wide_indices, WEBGL1, "draw/index-type-invalid"),
    CALLS(vertices_past_the_end, BOTH, "draw/vertices-outside-buffer"),
    CALLS(instances_past_the_end, WEBGL2, "draw/vertices-outside-buffer"),
    CALLS(unread_array_is_short, BOTH, NULL),
    CALLS(restart_index, WEBGL2, "draw/vertices-outside-buffer"),
    CALLS(no_program, BOTH, "draw/no-program"),
    CALLS(attribute_type, WEBGL2, "draw/attribute-type-mismatch"),
    CALLS(matrix_column_type, WEBGL2, "draw/attribute-type-mismatch"),
    CALLS(small_uniform_block, WEBGL2, "draw/uniform-block-unbacked"),
    CALLS(stencil_references, BOTH, "draw/stencil-faces-differ"),
    CALLS(stencil_write_masks, BOTH, "draw/stencil-faces-differ"),
    CALLS(reversed_depth_range, BOTH, "state/depth-range-reversed"),
    CALLS(constant_factors, BOTH, "state/constant-color-and-alpha"),
    CALLS(line_width, BOTH, "state/value-out-of-range"),
    CALLS(capture_while_bound, WEBGL2, "buffer/bound-for-feedback"),
    CALLS(draw_from_captured, WEBGL2, "buffer/bound-for-feedback"),
    CALLS(read_into_captured, WEBGL2, "buffer/bound-for-feedback"),
    CALLS(upload_from_captured, WEBGL2, "buffer/bound-for-feedback"),
    CALLS(write_to_captured, WEBGL2, "buffer/bound-for-feedback"),
};

const struct case_list draw_cases = {cases, sizeof cases / sizeof *cases};
