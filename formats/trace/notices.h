// The texts of notices that a reader acts on. They are part of the format.
#pragma once

#define NOTICE_UNSEEN_WAITS \
    "the program waits for GL through the window system, and those calls are not recorded"

// Part of the name of a recorder that writes that notice. Any other may have missed such waits.
#define RECORDER_NOTES_WAITS " (notes waits)"

// Added to the name of the recorder, if the trace lacks some of the calls that the program made.
#define TRIMMED_MARK ", trimmed"
