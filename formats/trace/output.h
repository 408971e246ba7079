// The file that a trace is written to, in a process that may close our descriptor at any time.
#pragma once

#include "formats/base/text.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

// The failure of a file that someone else has cut or emptied.
#define TRACE_OUTPUT_EMPTIED ENODATA

struct trace_output {
    int file;
    char *path; // absolute
    dev_t device;
    ino_t inode;
    bool regular, is_pipe;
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
// Makes a new file that the disk is sure to have room for, and maps it; or returns NULL.
void *trace_map_new_file(const char *path, size_t size);
// Moves a descriptor, if it is one, far from the numbers that the program's own files get.
int trace_raise_descriptor(int file);
// Returns 0 or an errno value.
int trace_output_truncate(struct trace_output *output, uint64_t size);
