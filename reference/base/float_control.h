// How the processor does arithmetic on floats. A program may have made it round in another way,
// flush denormals or trap exceptions, and the reference must not follow.
#pragma once

// float_control_set returns the control that the thread had before.
#ifdef __aarch64__

enum {
    FLOAT_CONTROL_STANDARD = 0
};

static inline unsigned float_control_set(unsigned control)
{
    unsigned long before;
    __asm__ volatile("mrs %0, fpcr" : "=r"(before));
    if (before != control)
        __asm__ volatile("msr fpcr, %0" : : "r"((unsigned long)control) : "memory");
    return (unsigned)before;
}

#else

#include <xmmintrin.h>

enum {
    FLOAT_CONTROL_STANDARD = 0x1F80
};

static inline unsigned float_control_set(unsigned control)
{
    unsigned before = _mm_getcsr();
    if ((before ^ control) & ~(unsigned)_MM_EXCEPT_MASK)
        _mm_setcsr(control);
    return before;
}

#endif
