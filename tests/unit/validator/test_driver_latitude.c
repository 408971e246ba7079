// Calls that one driver answers and another refuses, both with the specification's leave.
#include "tests/unit/validator/objects.h"

TEST(the_scissor_test_need_not_be_readable_by_index)
{
    use_context(TEST_GL_CORE);
    GLint on = 0;
    glEnablei(GL_SCISSOR_TEST, 1);
    EXPECT_ERROR("state/scissor-test-by-index", GL_INVALID_ENUM,
                 glGetIntegeri_v(GL_SCISSOR_TEST, 1, &on));
    EXPECT_QUIET(glIsEnabledi(GL_SCISSOR_TEST, 1));
    EXPECT_QUIET(glGetIntegeri_v(GL_BLEND, 1, &on));
}

TEST(the_core_profile_need_not_know_the_type_of_luminance)
{
    GLint type;
    use_context_with(TEST_GL33_CORE, "GL_ARB_texture_float", PIXELS_RENDER);
    EXPECT_ERROR("texture-parameter/luminance-type-in-core", GL_INVALID_ENUM,
                 glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_LUMINANCE_TYPE, &type));
    use_context(TEST_GL_COMPAT);
    EXPECT_QUIET(glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_LUMINANCE_TYPE, &type));
}

TEST(samplers_that_are_not_read_leave_a_pipeline_valid)
{
    use_context(TEST_GL_COMPAT);
    const char *source = "#version 410\n uniform sampler2D planes[2]; uniform sampler3D boxes[2];"
                         "out vec4 color; void main() {"
                         "color = texture(planes[1], vec2(0)) + texture(boxes[1], vec3(0)); }";
    GLuint pipeline, program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &source);
    glCreateProgramPipelines(1, &pipeline);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, program);
    glProgramUniform1i(program, glGetUniformLocation(program, "planes[1]"), 1);
    for (GLint unit = 1, valid; unit <= 2; unit++) {
        glProgramUniform1i(program, glGetUniformLocation(program, "boxes[1]"), unit);
        glValidateProgramPipeline(pipeline);
        glGetProgramPipelineiv(pipeline, GL_VALIDATE_STATUS, &valid);
        CHECK_EQUAL(valid, unit == 2);
    }
}
