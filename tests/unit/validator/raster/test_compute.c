// Dispatches, shared variables, storage blocks and atomic counters.
#include "tests/unit/validator/raster/memory_rig.h"

#include <stdio.h>

static GLuint use_sized(const int size[3], const char *body)
{
    char source[2048];
    snprintf(
        source, sizeof source,
        "#version 430\nlayout(local_size_x = %d, local_size_y = %d, local_size_z = %d) in;\n%s",
        size[0], size[1], size[2], body);
    return use_compute(source);
}

#define BODY(...) #__VA_ARGS__

TEST(every_invocation_runs_once_with_its_own_ids)
{
    uint64_t seed = 13;
    for (int round = 0; round < 12; round++) {
        int size[3], groups[3], width[3];
        for (int axis = 0; axis < 3; axis++) {
            size[axis] = 1 + (int)(unit_random(&seed) % (round < 6 ? 3 : 7));
            groups[axis] = 1 + (int)(unit_random(&seed) % 4);
            width[axis] = size[axis] * groups[axis];
        }
        int total = width[0] * width[1] * width[2], wrong = 0;
        use_context(TEST_GL_CORE);
        use_sized(size, BODY(
                            layout(std430) buffer Out { uint words[]; }; void main() {
                                uvec3 all = gl_NumWorkGroups * gl_WorkGroupSize,
                                      id = gl_GlobalInvocationID;
                                if (id == gl_WorkGroupID * gl_WorkGroupSize + gl_LocalInvocationID)
                                    words[id.x + all.x * (id.y + all.y * id.z)] +=
                                        1u + gl_LocalInvocationIndex;
                            }));
        GLuint buffer = bind_words(GL_SHADER_STORAGE_BUFFER, 0, (size_t)total, NULL);
        EXPECT_OK(glDispatchCompute(groups[0], groups[1], groups[2]));
        for (int i = 0; i < total; i++) {
            int x = i % width[0], y = i / width[0] % width[1], z = i / width[0] / width[1];
            int index = x % size[0] + size[0] * (y % size[1] + size[1] * (z % size[2]));
            wrong += word_of(buffer, (size_t)i) != (uint32_t)index + 1;
        }
        CHECK_EQUAL(wrong, 0);
    }
}

TEST(barriers_in_a_loop_make_a_prefix_sum_in_each_group)
{
    static const int sizes[] = {1, 5, 32, 64, 65, 1024};
    for (size_t n = 0; n < COUNT_OF(sizes); n++) {
        uint32_t size = (uint32_t)sizes[n], wrong = 0;
        use_context(TEST_GL_CORE);
        GLuint program =
            use_sized((int[]){sizes[n], 1, 1},
                      BODY(
                          layout(std430) writeonly buffer Out { uint sums[]; };
                          shared uint partial[gl_WorkGroupSize.x]; uniform uint size; void main() {
                              uint i = gl_LocalInvocationIndex;
                              partial[i] = i + gl_WorkGroupID.x;
                              for (uint step = 1u; step < size; step *= 2u) {
                                  barrier();
                                  uint earlier = i >= step ? partial[i - step] : 0u;
                                  barrier();
                                  partial[i] += earlier;
                              }
                              sums[gl_GlobalInvocationID.x] = partial[i];
                          }));
        glUniform1ui(glGetUniformLocation(program, "size"), size);
        GLuint buffer = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 7 * (size_t)size, NULL);
        EXPECT_OK(glDispatchCompute(7, 1, 1));
        for (uint32_t at = 0; at < 7 * size; at++) {
            uint32_t i = at % size;
            wrong += word_of(buffer, at) != i * (i + 1) / 2 + (i + 1) * (at / size);
        }
        CHECK_EQUAL(wrong, 0);
    }
}

TEST(an_invocation_may_wait_for_a_later_one_and_a_group_for_an_earlier_one)
{
    use_context(TEST_GL_CORE);
    GLuint buffer = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 2, NULL);
    use_sized((int[]){256, 1, 1},
              BODY(
                  layout(std430) coherent buffer Out { uint flag, seen; }; void main() {
                      if (gl_LocalInvocationIndex == 255u)
                          atomicExchange(flag, 7u);
                      if (gl_LocalInvocationIndex == 0u) {
                          while (atomicAdd(flag, 0u) == 0u) {
                          }
                          seen = flag;
                      }
                  }));
    EXPECT_OK(glDispatchCompute(1, 1, 1));
    CHECK_WORDS(buffer, 7, 7);

    buffer = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 1, NULL);
    use_sized((int[]){1, 1, 1}, BODY(
                                    layout(std430) coherent buffer Out { uint turn; }; void main() {
                                        while (atomicAdd(turn, 0u) != gl_WorkGroupID.x) {
                                        }
                                        atomicAdd(turn, 1u);
                                    }));
    EXPECT_OK(glDispatchCompute(100, 1, 1));
    CHECK_WORDS(buffer, 100);
}

TEST(an_atomic_operation_in_a_loop_test_runs_once_for_each_test)
{
    use_context(TEST_GL_CORE);
    GLuint buffer = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 2, NULL);
    use_sized((int[]){1, 1, 1}, BODY(
                                    layout(std430) buffer Out { uint tests, rounds; }; void main() {
                                        while (atomicAdd(tests, 1u) < 3u)
                                            rounds++;
                                    }));
    EXPECT_OK(glDispatchCompute(1, 1, 1));
    CHECK_WORDS(buffer, 4, 3);
}

TEST(storage_blocks_follow_their_layout_and_stay_within_their_range)
{
    use_context(TEST_GL_CORE);
    uint32_t words[32];
    for (uint32_t i = 0; i < COUNT_OF(words); i++)
        words[i] = 100 + i;
    GLuint data = bind_words(GL_SHADER_STORAGE_BUFFER, 0, COUNT_OF(words), words);
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, data, 16, 4 * 21);
    GLuint out = bind_words(GL_SHADER_STORAGE_BUFFER, 1, 5, NULL);
    GLuint program = use_sized(
        (int[]){1, 1, 1}, BODY(
                              struct Pair {
                                  uvec2 first;
                                  uint second;
                              };
                              layout(std430, binding = 0) buffer Data {
                                  bool flag;
                                  layout(row_major) mat2 turn;
                                  Pair pairs[];
                              };
                              layout(std430, binding = 1) buffer Out { uint results[5]; };
                              uniform int beyond; void main() {
                                  results = uint[](uint(pairs.length()),
                                                   floatBitsToUint(turn[0][1]), pairs[1].second,
                                                   pairs[beyond].second, pairs[-beyond].first.x);
                                  pairs[beyond].second = 0u;
                                  pairs[0] = pairs[2];
                                  flag = flag && beyond > 0;
                              }));
    glUniform1i(glGetUniformLocation(program, "beyond"), 4);
    glDispatchCompute(1, 1, 1);
    // The matrix starts at word 2 of the range, and the pairs, of four words each, at word 6.
    CHECK_WORDS(out, 3, 108, 116, 0, 0);
    CHECK_WORDS(data, 100, 101, 102, 103, 1, 105, 106, 107, 108, 109, 118, 119, 120, 113);
    CHECK_EQUAL(word_of(data, 28), 128);
}

TEST(atomic_operations_give_what_was_there)
{
    use_context(TEST_GL_CORE);
    GLuint buffer = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 10,
                               (int32_t[]){-3, -3, -3, -3, 12, 12, 12, 12, 12, 12});
    GLuint old = bind_words(GL_SHADER_STORAGE_BUFFER, 1, 1, NULL);
    use_sized((int[]){1, 1, 1},
              BODY(
                  layout(std430, binding = 0) buffer Data {
                      int s[2];
                      uint u[8];
                  };
                  layout(std430, binding = 1) buffer Old { uint sum; }; void main() {
                      sum = uint(atomicMin(s[0], 5) + atomicMax(s[1], 5)) + atomicMin(u[0], 5u) +
                            atomicMax(u[1], 5u) + atomicAnd(u[2], 10u) + atomicOr(u[3], 10u) +
                            atomicXor(u[4], 10u) + atomicExchange(u[5], 10u) +
                            atomicCompSwap(u[6], 12u, 1u) + atomicCompSwap(u[7], 1u, 2u);
                  }));
    EXPECT_OK(glDispatchCompute(1, 1, 1));
    CHECK_WORDS(buffer, -3U, 5, 5, -3U, 8, 14, 6, 10, 1, 12);
    CHECK_WORDS(old, 6 * 12 - 4 * 3);
}

TEST(counters_count_at_their_binding_and_offset)
{
    use_context(TEST_GL_CORE);
    GLuint counters = bind_words(GL_ATOMIC_COUNTER_BUFFER, 2, 4, (uint32_t[]){9, 20, 30, 40});
    GLuint out = bind_words(GL_SHADER_STORAGE_BUFFER, 0, 4, NULL);
    use_compute("#version 460\n" BODY(
        layout(local_size_x = 1) in; layout(binding = 2, offset = 4) uniform atomic_uint pair[2];
        layout(binding = 2) uniform atomic_uint next; layout(std430) buffer Out { uvec4 results; };
        uint down(atomic_uint counter) { return atomicCounterDecrement(counter); } void main() {
            results.x = atomicCounterIncrement(pair[gl_WorkGroupID.x]);
            results.y = down(pair[1]);
            results.z = atomicCounterSubtract(next, 15u);
            results.w = atomicCounter(next);
        }));
    EXPECT_OK(glDispatchCompute(1, 1, 1));
    CHECK_WORDS(out, 20, 29, 40, 25);
    CHECK_WORDS(counters, 9, 21, 29, 25);
}

TEST(an_indirect_dispatch_takes_its_counts_from_the_buffer)
{
    use_context(TEST_GL_CORE);
    GLuint counter = bind_words(GL_ATOMIC_COUNTER_BUFFER, 0, 1, NULL);
    make_buffer(GL_DISPATCH_INDIRECT_BUFFER, 28, (GLuint[]){0, 2, 3, 4, 1, 1, 1 << 20});
    use_sized((int[]){5, 1, 1}, BODY(layout(binding = 0) uniform atomic_uint count;
                                     void main() { atomicCounterIncrement(count); }));
    for (GLintptr offset = 0; offset <= 16; offset += offset ? 12 : 4)
        glDispatchComputeIndirect(offset);
    CHECK_WORDS(counter, 5 * 2 * 3 * 4);
}

TEST(float_atomics_compare_numbers_and_not_bits)
{
    use_context(TEST_GL_CORE);
    GLuint buffer =
        bind_words(GL_SHADER_STORAGE_BUFFER, 0, 6, (float[]){1.5F, -1, NAN, -0.0F, NAN, 0});
    use_compute("#version 430\n"
                "#extension GL_NV_shader_atomic_float : require\n"
                "#extension GL_INTEL_shader_atomic_float_minmax : require\n"
                "layout(local_size_x = 2) in;\n"
                "layout(std430) buffer Data { float sum, least, most, swapped[2]; int whole; };\n"
                "void main() {\n"
                "    atomicAdd(sum, 0.25); atomicMin(least, -2.0); atomicMax(most, 2.0);\n"
                "    uint i = gl_LocalInvocationIndex;\n"
                "    atomicCompSwap(swapped[i], i == 0u ? 0.0 : swapped[1], 2.0);\n"
                "    atomicCompSwap(whole, 0, 3);\n"
                "}");
    EXPECT_OK(glDispatchCompute(1, 1, 1));
    CHECK_WORDS(buffer, 0x40000000, 0xC0000000, 0x40000000, 0x40000000, 0x7FC00000, 3);
}

TEST(a_display_list_keeps_a_dispatch_but_not_an_indirect_one)
{
    use_context(TEST_GL_COMPAT);
    GLuint counter = bind_words(GL_ATOMIC_COUNTER_BUFFER, 0, 1, NULL);
    make_buffer(GL_DISPATCH_INDIRECT_BUFFER, 12, (GLuint[]){1, 1, 1});
    use_sized((int[]){1, 1, 1}, "layout(binding = 0) uniform atomic_uint count;"
                                "void main() { atomicCounterIncrement(count); }");
    glNewList(1, GL_COMPILE);
    glDispatchCompute(3, 1, 1);
    EXPECT_ERROR("list/command-not-allowed", GL_INVALID_OPERATION, glDispatchComputeIndirect(0));
    glEndList();
    CHECK_WORDS(counter, 0);
    glCallList(1);
    CHECK_WORDS(counter, 3);
}
