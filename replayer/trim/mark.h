// How a trimmed trace is told from a whole one, whose calls are all that the program made.
#pragma once

// It is added to the name of the recorder.
#define TRIMMED_MARK ", trimmed"
