#include "replayer/import/stream.h"

#include "formats/base/alloc.h"

#include <errno.h>
#include <snappy-c.h>
#include <stdlib.h>
#include <string.h>

// apitrace writes chunks of 1 MiB.
#define LARGEST_CHUNK ((size_t)4 << 20)

bool stream_open(struct stream *stream, const char *path, struct text *error)
{
    *stream = (struct stream){gzopen(path, "rb")};
    char magic[2];
    int length = stream->file ? gzread(stream->file, magic, sizeof magic) : -1;
    const char *cause = length < 0 ? strerror(errno) : NULL;
    stream->snappy =
        length == sizeof magic && gzdirect(stream->file) && memcmp(magic, "at", sizeof magic) == 0;
    if (!length)
        cause = "the file is empty";
    else if (length > 0 && !stream->snappy && gzdirect(stream->file))
        cause = "it is not an apitrace file compressed with snappy or gzip (`apitrace repack` "
                "converts one of another kind)";
    if (cause) {
        text_print(error, "%s: %s", path, cause);
        stream_close(stream);
        return false;
    }
    if (!stream->snappy)
        gzrewind(stream->file);
    stream->packed = alloc_zeroed(LARGEST_CHUNK, 1);
    stream->chunk = alloc_zeroed(LARGEST_CHUNK, 1);
    return true;
}

void stream_close(struct stream *stream)
{
    if (stream->file)
        gzclose(stream->file);
    free(stream->packed);
    free(stream->chunk);
}

void stream_reject(struct stream *stream, const char *fault)
{
    if (stream_ok(stream))
        stream->fault = fault;
}

static size_t unpack_chunk(struct stream *stream)
{
    uint8_t header[4];
    int length = gzread(stream->file, header, sizeof header);
    size_t packed = length == sizeof header
                        ? header[0] | header[1] << 8 | header[2] << 16 | (size_t)header[3] << 24
                        : 0;
    size_t size = LARGEST_CHUNK;
    if (packed > LARGEST_CHUNK)
        stream_reject(stream, "a chunk is larger than the limit of 4 MiB");
    else if (length && (length != sizeof header ||
                        gzread(stream->file, stream->packed, (unsigned)packed) != (int)packed))
        stream_reject(stream, "the file is cut short");
    else if (packed && snappy_uncompress(stream->packed, packed, stream->chunk, &size) != SNAPPY_OK)
        stream_reject(stream, "a chunk does not decompress");
    return packed && !stream->fault ? size : 0;
}

static bool refill(struct stream *stream)
{
    if (!stream_ok(stream))
        return false;
    stream->chunks_size += stream->size;
    int length = stream->snappy ? (int)unpack_chunk(stream)
                                : gzread(stream->file, stream->chunk, LARGEST_CHUNK);
    if (length < 0)
        stream_reject(stream, "it does not decompress");
    stream->size = length > 0 ? (size_t)length : 0;
    stream->at = 0;
    stream->ended = !stream->size;
    return !stream->ended;
}

void stream_read(struct stream *stream, void *bytes, uint64_t size)
{
    for (uint64_t done = 0; done < size && (stream->at < stream->size || refill(stream));) {
        size_t part =
            stream->size - stream->at < size - done ? stream->size - stream->at : size - done;
        if (bytes)
            memcpy((char *)bytes + done, stream->chunk + stream->at, part);
        stream->at += part;
        done += part;
    }
}

uint8_t stream_byte(struct stream *stream)
{
    return !stream->fault && (stream->at < stream->size || refill(stream))
               ? (uint8_t)stream->chunk[stream->at++]
               : 0;
}

uint64_t stream_number(struct stream *stream)
{
    uint64_t number = 0;
    for (int shift = 0; shift < 64; shift += 7) {
        uint8_t byte = stream_byte(stream);
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
    stream_reject(stream, "a number is too long");
    return 0;
}
