// The table of precisions: every number that gives a driver room, with where it comes from. No
// other file holds a tolerance. docs/bounds.md explains them to users.
#pragma once

// Reporting

// A texel counts as loose if a component's interval is wider than this share of the range 0 to 1,
// or of its own size if that is more. Depth buffers use only a sliver of their range.
#define LOOSE_COLOR (1.0 / 8)
#define LOOSE_DEPTH (1.0 / 256)

// Transfers

// GL 4.6, section 2.3.4.1: floating-point results are accurate to about 1 part in 10^5.
#define FLOAT_PRECISION 1e-5
// Drivers convert sRGB by tables and polynomials. Direct3D 10, whose hardware GL runs on, allows
// them this many steps of 1/255 on the sRGB side.
#define SRGB_SLACK (0.6 / 255)
// How far from the true position a scaled blit or a mipmap filter may sample, in texels: GL asks
// for 4 bits of sub-pixel precision.
#define RESAMPLING_SLACK (1.0 / 16)
// A half float's step, relative to its value. Small floats may be filtered as half floats.
#define HALF_FLOAT_STEP 0x1p-10
// ES 3.2, section 2.3.4.2: below this a small float is denormal, and may become zero.
#define SMALLEST_NORMAL_HALF 0x1p-14
// RGB9_E5 has 9 bits for a mantissa, and an encoder may choose an exponent that is one too great.
#define SHARED_EXPONENT_STEP (1.0 / 256)
// In steps of 8 bits. The extensions for S3TC, RGTC and 3DC give the colours between a block's two
// ends as real numbers, and decoders round both the ends and the result.
#define BLOCK_INTERPOLATION_STEPS 2.0
// Table C.2.1 of KHR_texture_compression_astc_ldr: a decoder may give half floats or 8 bits.
#define ASTC_SLACK (1.0 / 255)
// ES 3.2, appendix C.2: EAC's 11 bits may be widened to 16 by repeating them.
#define EAC_SLACK (1.0 / 32767)

// Shader arithmetic

// Two units in the last place, so that sums may be fused and taken in another order.
#define ROUNDING 0x1p-22F
// The same for doubles. GLSL 4.60, section 4.7.1, has sums and products correctly rounded.
#define DOUBLE_ROUNDING 0x1p-51
// That section promises no more of other operations on doubles than of those on floats, and some
// hardware gives no more: 2.5 of a float's units in the last place for a quotient, and 2 more for a
// root, which is a quotient by the inverse root.
#define DOUBLE_QUOTIENT_ERROR (2.5 * 0x1p-23)
#define DOUBLE_ROOT_ERROR (4.5 * 0x1p-23)
// Of roots, powers and logarithms, relative to the result.
#define FUNCTION_ERROR ((float)FLOAT_PRECISION)
// GLSL 4.60, section 4.7.1: exp2(x) may be off by two more units in the last place for each unit
// of x.
#define EXPONENT_ERROR 0x1p-22F
// GLSL gives trigonometry no precision. This is Vulkan's: absolute for sines and cosines of -pi to
// pi, and relative for an inverse function beyond 1.
#define TRIGONOMETRIC_ERROR 0x1p-11F
// Direct3D 10 allows this for sines and cosines of greater angles.
#define FAR_TRIGONOMETRIC_ERROR 0.0008F
// GLSL ES 3.00, section 4.5.1: the relative precision and the range of mediump.
#define MEDIUM_ERROR 0x1p-10F
#define MEDIUM_LEAST 0x1p-14F
#define MEDIUM_GREATEST 0x1p14F
#define MEDIUM_LOST_BITS 0x1FFF // of a 32-bit float
// GLSL ES 3.20, section 4.7.1, leaves the precision of trigonometry undefined. Drivers get one
// inverse function by taking another from pi/2, so even a small angle has the error of a large one.
// Khronos's conformance tests allow a mediump asin this much.
#define MEDIUM_INVERSE_ERROR 0x1p-8F
// The same section: the absolute precision and the range of lowp, and the bits of integers.
#define LOW_STEP 0x1p-8F
#define LOW_GREATEST (2 - LOW_STEP)
#define MEDIUM_INTEGER_BITS 16
#define LOW_INTEGER_BITS 9

// Texture lookups

// A coordinate and a weight may each be cut to 8 bits of a texel.
#define SUBTEXEL_SLACK (2.0F / 256)
// The level of detail may be cut to 4 bits of a level.
#define LOD_SLACK (1.0F / 16)
// GL 4.6 and ES 3.2, section 8.14.1: the scale factor may be this multiple of the longer step.
#define SCALE_FACTOR_ROOM 1.41421357F
// A driver may hold the texels of a narrower or a compressed format in 8 bits.
#define BYTE_STEP (1.0F / 255)
// textureQueryLod may clamp a level of detail that is this far from 0.
#define QUERIED_LOD_RANGE 16.0F
// GL 4.6, section 8.14: an anisotropic filter may round its count of probes up, to as much as twice
// the ratio of the footprint's axes. That takes it this many levels finer.
#define ANISOTROPY_FINER_LEVELS 1.0F
// It may read as many pixels from the centre as an elliptical weighted average does. The filter
// that the specification recommends reads half as far.
#define ANISOTROPY_REACH 1.0F
// Where it magnifies, it may be softer than a linear filter. The weights of a Gaussian with a
// radius of one texel are those of linear lookups that stray by up to this much of a texel.
#define ANISOTROPY_SOFTNESS 0.375F

// Undefined data

// No specification sets this. A colour counts as undefined where other undefined data changes it by
// this much of its range, or of a float's magnitude: more than the two steps of 8 bits that the
// edge of a filter's footprint, or an alpha that is nearly 1, lets through unseen.
#define UNNOTICED_DIFFERENCE (2.5 / 255)

// Fixed function

// GL 2.1, section 2.14.9: a colour between 0 and 1 may be held in fixed point, with the bits of the
// framebuffer. This is the rounding of 8 bits, after each texture environment.
#define FIXED_COLOR_SLACK (0.5F / 255)
// ARB_vertex_program, sections 2.14.5.9, 2.14.5.13 and 2.14.5.14: the rough powers and logarithms
// of EXP, LOG and LIT.
#define ROUGH_APPROXIMATION_ERROR 0x1p-11
// Section 2.1.1 of GL 2.1 holds for evaluators too: their results are good to this share of the
// control points, and so is the place on the map.
#define EVALUATOR_PRECISION FLOAT_PRECISION

// Tessellation

// GL gives tessellation coordinates no precision. Direct3D 11, whose hardware GL runs on, holds
// them with 16 bits of fraction, and adds up half of this step for each segment from the nearer
// corner.
#define TESS_COORD_STEP 0x1p-16F

// Rasterisation and the operations on fragments

// A multisampled triangle's inputs are tried in so many steps across the pixel. Within a step they
// may lie differently in each pixel of a quad, which is all the room that their derivatives get.
#define INPUT_PLACE_STEPS 8

// GL 4.6, section 15.1: the offset of interpolateAtOffset may have as few as 4 fractional bits. A
// driver may reach a sample's position in the same way.
#define INTERPOLATION_OFFSET_SLACK (1.0F / 16)

// GL 4.6, section 14.5.1: a line's fragments may be a pixel away from the diamond-exit rule's, and
// there may be one more or one fewer of them.
#define LINE_SLACK 1
#define LINE_COUNT_SLACK 1
// Section 14.3.1 lets sample points differ from pixel to pixel. A multisampled line may cover this
// share of a pixel's samples more or less in one column than a fixed pattern would give.
#define LINE_SAMPLE_SLACK 0.25
// Section 14.3 lets antialiasing approximate the covered area, and weigh in neighbouring pixels. We
// take that to reach this far from a pixel's centre, in pixels.
#define SMOOTH_REACH 1.0
// The coverage of a smooth point or line rises from its outline, and is 1 by so many pixels inside.
#define SMOOTH_FULL_DEPTH 2.0
// Section 13.5: a clamped vertex colour may be held with no more bits than the framebuffer has.
#define VERTEX_COLOR_SLACK (0.5F / 255)
// Section 14.6.5 leaves the unit of polygon offset to the driver: any difference that its depth
// buffer resolves. We allow up to so many steps.
#define OFFSET_UNIT_STEPS 4
// The raster position of a bitmap, in pixels: FLOAT_PRECISION of a window's width, and a little
// more.
#define RASTER_POSITION_SLACK (1.0F / 64)

// GL 4.6, section 7.13.1: a driver may shade a vertex more than once. We take it to do so at most
// this often, which is as many as the tiles of a large framebuffer.
#define MOST_VERTEX_RUNS 4096
