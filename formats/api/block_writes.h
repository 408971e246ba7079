// Whether a shader may write to a storage block. No query of GL tells, so this reads the source as
// it was given, without preprocessing it, and takes whatever it does not understand for a write.
#pragma once

enum block_use {
    BLOCK_ABSENT,
    BLOCK_ONLY_READ,
    BLOCK_MAY_BE_WRITTEN,
};

// `name` is as GL lists it, with or without an index.
enum block_use block_use_in_source(const char *source, const char *name);
