// Frames that depend on the order in which invocations write to memory.
#include "tests/programs/support/scene.h"

enum {
    SIZE = 128
};

#define HEADER                                              \
    "#version 430\n"                                        \
    "layout(binding = 0, rgba8) uniform image2D picture;\n" \
    "layout(binding = 0) uniform atomic_uint tickets;\n"    \
    "vec4 shade(uint n) { return unpackUnorm4x8(n * 2654435761u); }\n"

static void show(void)
{
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    use_stages("#version 430\n" COVERING_VERTICES, NULL,
               HEADER "out vec4 color;\n"
                      "void main() { color = imageLoad(picture, ivec2(gl_FragCoord.xy)); }");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    present();
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

static void dispatch(const char *source, GLuint side)
{
    glUseProgram(glCreateShaderProgramv(GL_COMPUTE_SHADER, 1, &source));
    glDispatchCompute(side, side, 1);
    show();
}

static void orders(void)
{
    GLuint texture, buffer;
    open_headless(SIZE);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, SIZE, SIZE);
    glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA8);
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 0, buffer);
    glBufferData(GL_ATOMIC_COUNTER_BUFFER, sizeof(GLuint), &(GLuint){0}, GL_DYNAMIC_COPY);

    // Each group mirrors its tile through shared variables.
    dispatch(HEADER "layout(local_size_x = 16, local_size_y = 16) in;\n"
                    "shared vec4 tile[256];\n"
                    "void main() {\n"
                    "    tile[gl_LocalInvocationIndex] = sin(vec4(gl_GlobalInvocationID.xyxy));\n"
                    "    barrier();\n"
                    "    imageStore(picture, ivec2(gl_GlobalInvocationID),\n"
                    "               tile[255u - gl_LocalInvocationIndex]);\n"
                    "}",
             SIZE / 16);
    // Groups that are far apart race to write each texel.
    dispatch(HEADER "layout(local_size_x = 3, local_size_y = 3) in;\n"
                    "void main() {\n"
                    "    uvec2 id = gl_GlobalInvocationID.xy;\n"
                    "    imageStore(picture, ivec2(id * 5u % 61u), shade(id.x + 999u * id.y));\n"
                    "}",
             70);
    dispatch(HEADER "layout(local_size_x = 8, local_size_y = 8) in;\n"
                    "void main() {\n"
                    "    imageStore(picture, ivec2(gl_GlobalInvocationID),\n"
                    "               shade(atomicCounterIncrement(tickets)));\n"
                    "}",
             SIZE / 8);

    // Small blended triangles lie on each other, and their fragments take two tickets each.
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    use_stages("#version 430\n"
               "void main() {\n"
               "    vec2 corner = vec2(gl_VertexID % 2, gl_VertexID / 2);\n"
               "    float size = gl_InstanceID < 2 ? 2.0 : 0.02;\n"
               "    gl_Position = vec4(corner * size + float(gl_InstanceID / 3) / 256 - 1, 0, 1);\n"
               "}",
               NULL,
               HEADER "out vec4 color;\n"
                      "void main() {\n"
                      "    color = shade(atomicCounterIncrement(tickets));\n"
                      "    color.r = shade(atomicCounterIncrement(tickets)).r;\n"
                      "}");
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 1500);
    present();
}

SCENES(SCENE(orders));
