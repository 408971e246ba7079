#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>

// Makes a compatibility context current on a pbuffer of this size, or ends the program.
void open_headless(int size);
void open_headless_es1(int size);
void open_headless_es3(int size);
void open_headless_core(int size);
