// Transcendental functions that give the same bits everywhere, as shaders compute them.
#pragma once

float exact_sin(float x);
float exact_cos(float x);
float exact_exp2(float x);
float exact_log2(float x);
float exact_pow(float x, float y);
