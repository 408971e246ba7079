// Which build of the vector code to run. All give the same bits.
#pragma once

enum simd_level {
    SIMD_OFF,      // shaders take one lane at a time, and the rest is as for the baseline
    SIMD_BASELINE, // SSE2 or NEON
    SIMD_AVX2,
    SIMD_AVX512,
};

// The best that the processor has and that GLWITNESS_SIMD allows.
enum simd_level simd_level(void);
