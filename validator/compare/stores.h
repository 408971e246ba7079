// Judging what a driver's shaders left in a buffer.
#pragma once

#include "reference/bounds/memory/awaited.h"
#include "validator/compare/judge.h"

// `bytes` are the driver's, from the start of what is awaited. The buffer then takes them over.
void judge_stores(struct judge *judge, const struct awaited_buffer *awaited, stage_set stages,
                  const uint8_t *bytes);
