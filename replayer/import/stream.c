#include "replayer/import/stream.h"

#include "formats/base/alloc.h"

#include <brotli/decode.h>
#include <errno.h>
#include <snappy-c.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zstd.h>

// apitrace writes chunks of 1 MiB.
#define LARGEST_CHUNK ((size_t)4 << 20)
// The other compressions are unpacked in pieces of this size.
#define PIECE ((size_t)256 << 10)
#define LONGEST_NAME 4096
#define MALFORMED "it does not decompress"

const char stream_cut_short[] = "the file is cut short";

struct compression {
    const char *mark;
    int skipped; // of the mark's bytes, those that the decoder does not read
    // Fills the chunk, and returns its size; 0 at the end or after a fault.
    size_t (*unpack)(struct stream *stream);
    void (*close)(void *decoder);
};

void stream_reject(struct stream *stream, const char *fault)
{
    if (stream_ok(stream))
        stream->fault = fault;
}

static size_t end_cut_short(struct stream *stream)
{
    stream_reject(stream, stream_cut_short);
    return 0;
}

static size_t unpack_snappy(struct stream *stream)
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
        end_cut_short(stream);
    else if (packed && snappy_uncompress(stream->packed, packed, stream->chunk, &size) != SNAPPY_OK)
        stream_reject(stream, "a chunk does not decompress");
    return packed && !stream->fault ? size : 0;
}

static size_t unpack_gzip(struct stream *stream)
{
    int length = gzread(stream->file, stream->chunk, PIECE);
    if (length < 0)
        stream_reject(stream, MALFORMED);
    return length > 0 ? (size_t)length : 0;
}

// False if the file has no more.
static bool has_packed(struct stream *stream)
{
    if (stream->packed_at == stream->packed_size) {
        int length = gzread(stream->file, stream->packed, PIECE);
        stream->packed_size = length > 0 ? (size_t)length : 0;
        stream->packed_at = 0;
    }
    return stream->packed_size;
}

static size_t unpack_zstd(struct stream *stream)
{
    if (!stream->decoder)
        stream->decoder = ZSTD_createDStream();
    ZSTD_outBuffer out = {stream->chunk, PIECE};
    for (bool more = stream->decoder; more && !out.pos;) {
        more = has_packed(stream);
        if (!more && stream->between_frames)
            return 0;
        ZSTD_inBuffer in = {stream->packed, stream->packed_size, stream->packed_at};
        size_t left = ZSTD_decompressStream(stream->decoder, &out, &in);
        stream->packed_at = in.pos;
        stream->between_frames = left == 0;
        if (ZSTD_isError(left)) {
            stream_reject(stream, MALFORMED);
            return 0;
        }
    }
    return out.pos ? out.pos : end_cut_short(stream);
}

static size_t unpack_brotli(struct stream *stream)
{
    if (!stream->decoder)
        stream->decoder = BrotliDecoderCreateInstance(NULL, NULL, NULL);
    size_t room = PIECE;
    uint8_t *out = (uint8_t *)stream->chunk;
    for (bool more = stream->decoder; more && room == PIECE;) {
        more = has_packed(stream);
        size_t left = stream->packed_size - stream->packed_at;
        const uint8_t *in = (const uint8_t *)stream->packed + stream->packed_at;
        BrotliDecoderResult result =
            BrotliDecoderDecompressStream(stream->decoder, &left, &in, &room, &out, NULL);
        stream->packed_at = stream->packed_size - left;
        if (result == BROTLI_DECODER_RESULT_SUCCESS)
            return PIECE - room;
        if (result == BROTLI_DECODER_RESULT_ERROR) {
            stream_reject(stream, MALFORMED);
            return 0;
        }
    }
    return room < PIECE ? PIECE - room : end_cut_short(stream);
}

static void close_zstd(void *decoder)
{
    ZSTD_freeDStream(decoder);
}

static void close_brotli(void *decoder)
{
    BrotliDecoderDestroyInstance(decoder);
}

static const struct compression gzip = {"\x1F\x8B", 0, unpack_gzip};
// The first whose mark the file begins with is taken.
static const struct compression others[] = {
    {"at", 2, unpack_snappy},
    {"\x28\xB5\x2F\xFD", 0, unpack_zstd, close_zstd},
    {"", 0, unpack_brotli, close_brotli},
};

bool stream_open(struct stream *stream, const char *path, struct text *error)
{
    struct stat status;
    bool exists = stat(path, &status) == 0, is_pipe = exists && S_ISFIFO(status.st_mode);
    *stream = (struct stream){exists && !is_pipe ? gzopen(path, "rbe") : NULL};
    char mark[4] = "";
    int length = stream->file ? gzread(stream->file, mark, sizeof mark) : -1;
    if (length <= 0 && (!stream->file || gzdirect(stream->file))) {
        text_print(error, "%s: %s", path,
                   is_pipe  ? "a trace cannot be read from a pipe; save it to a file first"
                   : length ? strerror(errno)
                            : "the file is empty");
        stream_close(stream);
        return false;
    }
    const struct compression *found = gzdirect(stream->file) ? others : &gzip;
    while (found != &gzip && memcmp(mark, found->mark, strlen(found->mark)) != 0)
        found++;
    gzrewind(stream->file);
    gzread(stream->file, mark, (unsigned)found->skipped);
    stream->compression = found;
    stream->file_size = (uint64_t)status.st_size;
    stream->packed = alloc_bytes(LARGEST_CHUNK);
    stream->chunk = alloc_bytes(LARGEST_CHUNK);
    return true;
}

void stream_close(struct stream *stream)
{
    if (stream->file)
        gzclose(stream->file);
    if (stream->decoder)
        stream->compression->close(stream->decoder);
    free(stream->packed);
    free(stream->chunk);
}

bool stream_is_marked(const struct stream *stream)
{
    return *stream->compression->mark;
}

double stream_progress(const struct stream *stream)
{
    return stream->file_size ? (double)gzoffset(stream->file) / (double)stream->file_size : 1;
}

static bool refill(struct stream *stream)
{
    if (!stream_ok(stream))
        return false;
    stream->chunks_size += stream->size;
    stream->size = stream->compression->unpack(stream);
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

void stream_skip_string(struct stream *stream)
{
    stream_read(stream, NULL, stream_number(stream));
}

char *stream_name(struct stream *stream)
{
    uint64_t length = stream_number(stream), kept = length < LONGEST_NAME ? length : LONGEST_NAME;
    char *name = alloc_zeroed(kept + 1, 1);
    stream_read(stream, name, kept);
    stream_read(stream, NULL, length - kept);
    return name;
}
