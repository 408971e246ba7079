// The pictures of a program that draws off screen, and so presents black frames or none.
#pragma once

#include "replayer/play/play.h"

// Replays the trace again. For each frame in which the window got nothing, it writes the image that
// was last drawn to as that frame's PNG. False, with the cause appended to `error`, if it cannot.
bool off_screen_write_frames(const struct play_options *options, struct text *error);
