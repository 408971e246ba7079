// Which file a trace of this process goes to.
#pragma once

#include "formats/trace/writer.h"

// Reads the environment, and sets it so that descendants agree.
void files_settle(void);
// What the traces of this run have in common.
uint64_t files_session(void);
// Takes the first of this process's names that is free, and stores it in `path`. NULL, after a
// message, if none can be written.
struct trace_writer *files_claim(struct text *path);
// Closes a trace, with a message if it is not whole.
void files_close(struct trace_writer *writer);
// Prints "glwitness: message; consequence", and frees the message.
void files_complain(struct text *message, const char *consequence);
