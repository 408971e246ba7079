// Shaders that arrive as SPIR-V.
#include "tests/unit/validator/objects.h"

#include <spirv-tools/libspirv.h>
#include <string.h>

// It writes a specialization constant, whose id is 7, times the uniform at location 2.
static const char fragment[] =
    "OpCapability Shader OpMemoryModel Logical GLSL450 OpEntryPoint Fragment %main \"shade\" "
    "%color "
    "OpExecutionMode %main OriginLowerLeft OpName %scale \"scale\" OpDecorate %color Location 0 "
    "OpDecorate %scale Location 2 OpDecorate %level SpecId 7 "
    "%void = OpTypeVoid %function = OpTypeFunction %void %float = OpTypeFloat 32 "
    "%out = OpTypePointer Output %float %uniform = OpTypePointer UniformConstant %float "
    "%color = OpVariable %out Output %scale = OpVariable %uniform UniformConstant "
    "%level = OpSpecConstant %float 1 %main = OpFunction %void None %function %start = OpLabel "
    "%factor = OpLoad %float %scale %product = OpFMul %float %level %factor "
    "OpStore %color %product OpReturn OpFunctionEnd";
static const char vertex[] =
    "OpCapability Shader OpMemoryModel Logical GLSL450 OpEntryPoint Vertex %main \"main\" "
    "%position "
    "OpDecorate %position BuiltIn Position %void = OpTypeVoid %function = OpTypeFunction %void "
    "%float = OpTypeFloat 32 %vec4 = OpTypeVector %float 4 %out = OpTypePointer Output %vec4 "
    "%position = OpVariable %out Output %zero = OpConstant %float 0 %one = OpConstant %float 1 "
    "%near = OpConstant %float 0.03125 %centre = OpConstantComposite %vec4 %near %near %zero %one "
    "%main = OpFunction %void None %function %start = OpLabel OpStore %position %centre "
    "OpReturn OpFunctionEnd";

struct module {
    uint32_t words[256];
    size_t count;
};

static struct module assemble(const char *text)
{
    struct module module = {0};
    spv_context context = spvContextCreate(SPV_ENV_OPENGL_4_5);
    spv_binary binary = NULL;
    REQUIRE(spvTextToBinary(context, text, strlen(text), &binary, NULL) == SPV_SUCCESS);
    module.count = binary->wordCount;
    memcpy(module.words, binary->code, module.count * sizeof *module.words);
    spvBinaryDestroy(binary);
    spvContextDestroy(context);
    return module;
}

static GLuint binary_shader(GLenum type, struct module module)
{
    GLuint shader = glCreateShader(type);
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, module.words,
                   (GLsizei)(module.count * sizeof *module.words));
    return shader;
}

TEST(a_spirv_program_runs_with_its_constants_and_without_names)
{
    use_context(TEST_GL_CORE);
    make_vertex_array();
    GLuint first = binary_shader(GL_VERTEX_SHADER, assemble(vertex));
    GLuint second = binary_shader(GL_FRAGMENT_SHADER, assemble(fragment));
    const GLuint id = 7, other_id = 8, half = 0x3F000000;
    EXPECT_ERROR("shader/entry-point-missing", GL_INVALID_VALUE,
                 glSpecializeShader(second, "main", 0, NULL, NULL));
    EXPECT_ERROR("shader/specialization-constant-missing", GL_INVALID_VALUE,
                 glSpecializeShader(second, "shade", 1, &other_id, &half));
    EXPECT_OK(glSpecializeShader(second, "shade", 1, &id, &half));
    EXPECT_OK(glSpecializeShader(first, "main", 0, NULL, NULL));
    EXPECT_ERROR("shader/specialize-without-binary", GL_INVALID_OPERATION,
                 glSpecializeShader(first, "main", 0, NULL, NULL));
    GLuint program = glCreateProgram();
    glAttachShader(program, first);
    glAttachShader(program, second);
    use_program(program);
    CHECK_EQUAL(glGetUniformLocation(program, "scale"), -1);
    EXPECT_OK(glUniform1f(2, 0.8F));
    GLubyte pixel[4] = {0};
    glDrawArrays(GL_POINTS, 0, 1);
    glReadPixels(16, 16, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK_EQUAL(pixel[0], 102);
}

TEST(shader_binary_wants_a_module_and_one_shader_of_a_stage)
{
    use_context(TEST_GL_CORE);
    struct module module = assemble(vertex);
    GLuint shaders[] = {glCreateShader(GL_VERTEX_SHADER), glCreateShader(GL_VERTEX_SHADER)};
    EXPECT_ERROR("shader/binary-not-spirv", GL_INVALID_VALUE,
                 glShaderBinary(1, shaders, GL_SHADER_BINARY_FORMAT_SPIR_V, module.words, 24));
    EXPECT_ERROR("shader/binary-stage-repeated", GL_INVALID_OPERATION,
                 glShaderBinary(2, shaders, GL_SHADER_BINARY_FORMAT_SPIR_V, module.words,
                                (GLsizei)(module.count * sizeof *module.words)));
}

TEST(a_damaged_module_is_refused_or_harmless)
{
    use_context(TEST_GL_CORE);
    const struct module whole = assemble(fragment);
    uint64_t seed = 1;
    int refused = 0, rounds = 40;
    for (int i = 0; i < rounds; i++) {
        struct module module = whole;
        module.words[unit_random(&seed) % module.count] ^= 1U << unit_random(&seed) % 32;
        GLuint shader = binary_shader(GL_FRAGMENT_SHADER, module);
        GLint compiled;
        glSpecializeShader(shader, "shade", 0, NULL, NULL);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
        refused += !compiled;
    }
    CHECK(refused > rounds / 2);
}
