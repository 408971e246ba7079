// Which rule describes each function. The first row that matches wins.
#include "formats/api/memory.h"
#include "replayer/trim/model.h"

#include <fnmatch.h>

static void describe_query(struct model *model, const struct trim_rule *rule)
{
    bool reads_pixels = api_memory[model->call->api.function].pointer_count &&
                        api_memory[model->call->api.function].pointers[0].buffer_target;
    if (reads_pixels && (model->wanted || model->context->now.pack_buffer))
        describe_unknown(model, rule);
}

static void describe_kept(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    model_add(model, FLOW_KEEP, 0);
}

// A primitive's vertices and its glBegin go or stay with its glEnd.
static void describe_vertex(struct model *model, const struct trim_rule *rule)
{
    (void)rule;
    bool begins = model->call->api.function == API_glBegin;
    model_add(model, begins ? FLOW_SETS : FLOW_CHANGES,
              flow_content(SLOT_PRIMITIVE, model->context->id, 0));
    model_add(model, FLOW_READS_SETTINGS, 0);
}

// Generic attribute 0 may stand for a vertex.
static void describe_attribute(struct model *model, const struct trim_rule *rule)
{
    if (!model->args[0].u)
        describe_vertex(model, rule);
    describe_setting(model, rule);
}

static void describe_recording(struct model *model, const struct trim_rule *rule)
{
    enum api_function function = api_functions[model->call->api.function].canonical;
    bool is_timer = api_functions[function].param_count && model->args[0].u == GL_TIME_ELAPSED;
    flow_key active = model_key(model, SLOT_SEEN, 0);
    uint64_t count = model_value(model, active);
    if (!is_timer)
        count += api_functions[function].name[2] == 'B' ? 1 : count ? UINT64_MAX : 0;
    model_set_value(model, active, count);
    model->context->draws_leave_traces = count;
    describe_unknown(model, rule);
}

static void describe_lasting_change(struct model *model, const struct trim_rule *rule)
{
    model->context->draws_may_store = model->context->may_discard = true;
    describe_unknown(model, rule);
}

#define PLAIN .in_plain_list = true

static const struct trim_rule rules[] = {
    // These move state that the model follows in ways that it does not.
    {"@(Matrix*EXT|BindMultiTextureEXT|CallLists|*ClientState*EXT|MultiTex*EXT|"
     "PushClientAttribDefaultEXT|ClientAttribDefaultEXT|VertexArrayElementBuffer)",
     NULL},
    {"@(BindImageTexture*|RenderMode|BeginConditionalRender*|Accum)", describe_lasting_change},
    {"@(Begin|End)@(Query*|TransformFeedback)", describe_recording},

    {"Get@(UniformLocation|UniformBlockIndex|ProgramResource@(Index|Location))",
     describe_location_query},
    {"@(Get*|Is*|Check*|Read?(n)Pixels|Finish|Flush|Validate*|*WaitSync|*DebugGroup|*Marker*|"
     "DebugMessage*)",
     describe_query, PLAIN},
    {"Delete@(Textures|Renderbuffers|Framebuffers|Buffers|VertexArrays)*", describe_delete},
    {"Generate?(Texture)Mipmap", describe_mipmaps},
    {"@(Gen!(erate*)|Create*|Delete*|ShaderSource|CompileShader|??tachShader|Bind@(Attrib|FragData)"
     "Location*|FenceSync)",
     describe_kept},

    {"@(Begin|Vertex[234]*|EvalCoord*)", describe_vertex, PLAIN},
    {"@(End|Rect*|?(Multi)Draw?(Range)@(Arrays|Elements)*|DrawPixels|BlitFramebuffer)",
     describe_draw, PLAIN},
    {"@(Clear|ClearBuffer@(fv|iv|uiv|fi))", describe_clear, PLAIN},

    {"@(?(Client)ActiveTexture|MatrixMode|UseProgram|BindVertexArray)", describe_selector},
    {"BindBuffer?(Base|Range)", describe_bind_buffer},
    {"BindTexture", describe_bind_texture},
    {"BindTexture@(s|Unit)", describe_bind_units},
    {"BindFramebuffer?(EXT)", describe_bind_framebuffer},
    {"BindRenderbuffer?(EXT)", describe_bind_renderbuffer},
    {"Framebuffer@(Texture?(1D|2D|3D|Layer)|Renderbuffer)", describe_attach},
    {"@(DrawBuffer?(s)|ReadBuffer)", describe_buffer_choice},
    {"@(?(Compressed|Copy)Tex?(Sub)Image[123]D|RenderbufferStorage?(Multisample))",
     describe_upload},
    {"@(Buffer?(Sub)Data|MapBuffer?(Range)|UnmapBuffer|FlushMappedBufferRange)",
     describe_buffer_data},
    {"@(Push|Pop)?(Client)Attrib", describe_attribute_stack},
    {"@(@(Push|Pop)Matrix|@(Load|Mult)?(Transpose)Matrix[fd]|LoadIdentity|@(Rotate|Scale|Translate)"
     "[fd]|Ortho|Frustum)",
     describe_matrix},
    {"@(En|Dis)able?(i)", describe_enable},
    {"@(Color|Depth|Stencil)Mask?(i|Separate)", describe_mask},
    {"PixelStore[if]", describe_pixel_store},
    {"Color[34]*", describe_color, PLAIN},

    {"@(Normal3*|TexCoord[1-4]*|SecondaryColor3*|FogCoord[fd]*|EdgeFlag?(v)|ShadeModel)",
     describe_setting, PLAIN},
    {"MultiTexCoord[1-4]*", describe_setting, 1, PLAIN},
    {"VertexAttrib?(I|L)[1-4]*", describe_attribute, 1},
    {"Material[fi]*", describe_setting, 2, PLAIN},
    {"@(Viewport|Scissor|Clear@(Color|Depth?(f)|Stencil)|Blend@(Color|Func?(Separate)|Equation?("
     "Separate))|Depth@(Func|Range?(f))|"
     "Stencil@(Func|Op)|CullFace|FrontFace|LineWidth|PointSize|PolygonOffset|AlphaFunc|LogicOp|"
     "LineStipple|SampleCoverage|"
     "PrimitiveRestartIndex|ProvokingVertex)",
     describe_setting},
    {"@(Stencil@(Func|Op)Separate|Blend@(Func|Equation)?(Separate)i|PolygonMode|Hint|Fog[fi]?(v)|"
     "LightModel*|PointParameter*|BindSampler)",
     describe_setting, 1},
    {"SamplerParameter*", describe_setting, 2},
    {"Light[fi]?(v)", describe_setting, 2, USES_MODELVIEW},
    {"ClipPlane", describe_setting, 1, USES_MODELVIEW},
    {"TexGen[dfi]?(v)", describe_setting, 2, BY_UNIT | USES_MODELVIEW},
    {"TexEnv[fi]?(v)", describe_setting, 2, BY_UNIT},
    {"TexParameter*", describe_setting, 2, BY_TEXTURE},
    {"Uniform[1-4]@(f|i|ui|d)", describe_setting, 1, BY_PROGRAM},
    {"Uniform?(Matrix)[1-4]*v", describe_setting, 2, BY_PROGRAM},
    {"@(En|Dis)ableClientState", describe_setting, 1, BY_VERTEX_ARRAY | BY_CLIENT_UNIT},
    {"@(@(En|Dis)ableVertexAttribArray|VertexAttribDivisor)", describe_setting, 1, BY_VERTEX_ARRAY},
    {"VertexAttrib?(I|L)Pointer", describe_setting, 1, BY_VERTEX_ARRAY | USES_ARRAY_BUFFER},
    {"TexCoordPointer", describe_setting, 0, BY_VERTEX_ARRAY | USES_ARRAY_BUFFER | BY_CLIENT_UNIT},
    {"@(Vertex|Normal|?(Secondary)Color|FogCoord)Pointer", describe_setting, 0,
     BY_VERTEX_ARRAY | USES_ARRAY_BUFFER},

    {"*", describe_unknown},
};

const struct trim_rule *trim_rule_for(enum api_function function)
{
    const struct trim_rule *rule = rules;
    while (fnmatch(rule->pattern, api_functions[function].name + 2, FNM_EXTMATCH) != 0)
        rule++;
    return rule;
}
