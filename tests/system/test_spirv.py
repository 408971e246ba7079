"""Shaders that arrive as SPIR-V."""
from harness import PROGRAMS, Case, glwitness, run

SCENE = PROGRAMS / "scene_spirv"
# Its red is the specialization constant 7, which the scene makes 0.5, times the uniform at 2.
MODULE = """
OpCapability Shader
OpMemoryModel Logical GLSL450
OpEntryPoint Vertex %place "place" %position
OpEntryPoint Fragment %shade "shade" %color
OpExecutionMode %shade OriginLowerLeft
OpDecorate %position BuiltIn Position
OpDecorate %color Location 0
OpDecorate %scale Location 2
OpDecorate %level SpecId 7
%void = OpTypeVoid
%function = OpTypeFunction %void
%float = OpTypeFloat 32
%vec4 = OpTypeVector %float 4
%output = OpTypePointer Output %vec4
%uniform = OpTypePointer UniformConstant %float
%position = OpVariable %output Output
%color = OpVariable %output Output
%scale = OpVariable %uniform UniformConstant
%level = OpSpecConstant %float 1
%one = OpConstant %float 1
%eighth = OpConstant %float 0.125
%centre = OpConstantComposite %vec4 %eighth %eighth %eighth %one
%place = OpFunction %void None %function
%first = OpLabel
OpStore %position %centre
OpReturn
OpFunctionEnd
%shade = OpFunction %void None %function
%second = OpLabel
%factor = OpLoad %float %scale
%red = OpFMul %float %level %factor
%whole = OpCompositeConstruct %vec4 %red %one %one %one
OpStore %color %whole
OpReturn
OpFunctionEnd
"""


class Spirv(Case):
    def setUp(self):
        super().setUp()
        self.module = self.folder / "module.spv"
        run("spirv-as", "--target-env", "opengl4.5", "-o", self.module, "-", input=MODULE,
            check=True)

    def test_the_reference_runs_a_module_with_its_constants(self):
        done = glwitness("run", "--", SCENE, "point", self.module)
        self.assertEqual((done.returncode, done.stdout), (0, "102\n"), done.stderr)

    def test_a_driver_is_judged(self):
        trace = self.record(SCENE, "point", self.module)
        self.assertEqual(self.report("validate", trace)["findings"], [])
        self.assertEqual(self.report("diff", trace, "--driver", "llvmpipe")["texels"]["unknown"], 0)

    def test_damaged_modules_are_survived_and_mostly_refused(self):
        done = glwitness("run", "--", SCENE, "damaged", self.module)
        self.assertGreater(int(done.stdout), self.module.stat().st_size // 4 // 3 // 2, done.stderr)
