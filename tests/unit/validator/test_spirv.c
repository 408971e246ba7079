// The rules of shaders that arrive as SPIR-V. Running them takes the compile server, so that is
// left to tests/system/test_spirv.py.
#include "tests/unit/validator/objects.h"

#include <spirv-tools/libspirv.h>
#include <string.h>

static const char text[] =
    "OpCapability Shader OpMemoryModel Logical GLSL450 OpEntryPoint Vertex %main \"shade\" "
    "OpDecorate %level SpecId 7 %void = OpTypeVoid %function = OpTypeFunction %void "
    "%float = OpTypeFloat 32 %level = OpSpecConstant %float 1 "
    "%main = OpFunction %void None %function %start = OpLabel OpReturn OpFunctionEnd";

struct module {
    uint32_t words[256];
    size_t count;
};

static struct module assemble(void)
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

TEST(specializing_wants_an_entry_point_and_known_constants)
{
    use_context(TEST_GL_CORE);
    struct module module = assemble();
    GLuint shaders[] = {glCreateShader(GL_VERTEX_SHADER), glCreateShader(GL_FRAGMENT_SHADER)};
    const GLuint id = 7, other_id = 8, value = 0;
    EXPECT_ERROR("shader/specialize-without-binary", GL_INVALID_OPERATION,
                 glSpecializeShader(shaders[0], "shade", 0, NULL, NULL));
    EXPECT_OK(glShaderBinary(2, shaders, GL_SHADER_BINARY_FORMAT_SPIR_V, module.words,
                             (GLsizei)(module.count * sizeof *module.words)));
    EXPECT_ERROR("shader/entry-point-missing", GL_INVALID_VALUE,
                 glSpecializeShader(shaders[0], "shad", 0, NULL, NULL));
    EXPECT_ERROR("shader/entry-point-missing", GL_INVALID_VALUE,
                 glSpecializeShader(shaders[1], "shade", 0, NULL, NULL));
    EXPECT_ERROR("shader/specialization-constant-missing", GL_INVALID_VALUE,
                 glSpecializeShader(shaders[0], "shade", 1, &other_id, &value));
    EXPECT_OK(glSpecializeShader(shaders[0], "shade", 1, &id, &value));
}

TEST(shader_binary_wants_a_module_and_one_shader_of_a_stage)
{
    use_context(TEST_GL_CORE);
    struct module module = assemble();
    GLuint shaders[] = {glCreateShader(GL_VERTEX_SHADER), glCreateShader(GL_VERTEX_SHADER)};
    EXPECT_ERROR("shader/binary-not-spirv", GL_INVALID_VALUE,
                 glShaderBinary(1, shaders, GL_SHADER_BINARY_FORMAT_SPIR_V, module.words, 24));
    EXPECT_ERROR("shader/binary-stage-repeated", GL_INVALID_OPERATION,
                 glShaderBinary(2, shaders, GL_SHADER_BINARY_FORMAT_SPIR_V, module.words,
                                (GLsizei)(module.count * sizeof *module.words)));
}
