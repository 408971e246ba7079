// Small pictures of frames. Workers put them in a sparse file as they pass, and the server reads
// it.
#pragma once

#include "replayer/look/look.h"

// Of the window if `presented`, else of the first draw buffer. It does nothing if the frame has
// one.
void thumbnail_make(int file, struct look *look, uint64_t frame, bool presented);
// False if no worker has passed the frame lately. The PNG is empty if there was nothing to show.
bool thumbnail_read(int file, uint64_t frame, struct text *png);
