// The file that a trace is written to, in a process that may close our descriptor at any time.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct trace_output {
    int file;
    char *path; // absolute
    dev_t device;
    ino_t inode;
    bool regular;
};

// Creates the file if need be, without emptying it, and locks it. Returns 0 or an errno value:
// EWOULDBLOCK if another writer has it.
int trace_output_open(struct trace_output *output, const char *path);
void trace_output_close(struct trace_output *output);
// A descriptor for the file, or -1 with errno set.
int trace_output_file(struct trace_output *output);
// Returns 0 or an errno value. A pipe or device is appended to, whatever the offset.
int trace_output_write(struct trace_output *output, const void *bytes, size_t size,
                       uint64_t offset);
// Maps a range of the file that the disk is sure to have room for, or returns NULL.
void *trace_output_map(struct trace_output *output, uint64_t offset, size_t size);
// Returns 0 or an errno value.
int trace_output_truncate(struct trace_output *output, uint64_t size);
