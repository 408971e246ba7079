// `validate` and `diff` as jobs of the viewer.
#pragma once

#include "replayer/view/question.h"

// Sends the report as JSON whenever it has grown, and at the end. It lowers the process's priority.
void judging_run(const struct workshop *workshop, const struct question *question, int reply);
