#include "validator/report/frames.h"

#include <errno.h>
#include <inttypes.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

void frame_hash(struct frame frame, char hash[FRAME_HASH_SIZE])
{
    XXH128_hash_t value = XXH3_128bits_withSeed(
        frame.pixels, (size_t)frame.width * (size_t)frame.height * 4, (uint64_t)frame.width);
    snprintf(hash, FRAME_HASH_SIZE, "%016" PRIx64 "%016" PRIx64, value.high64, value.low64);
}

bool frame_folder_create(const char *folder, struct text *error)
{
    struct text path = {0};
    text_print(&path, "%s/", folder);
    bool made = true;
    for (char *slash = path.chars; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        made = mkdir(path.chars, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    made = made && access(path.chars, W_OK) == 0;
    if (!made)
        text_print(error, "cannot write to the folder %s: %s", folder, strerror(errno));
    text_free(&path);
    return made;
}

void frame_path(struct text *path, const char *folder, uint64_t number)
{
    text_print(path, "%s/frame-%06" PRIu64 ".png", folder, number);
}

bool frame_is_black(struct frame frame)
{
    for (size_t i = 0; i < (size_t)frame.width * (size_t)frame.height * 4; i += 4)
        if (frame.pixels[i] | frame.pixels[i + 1] | frame.pixels[i + 2])
            return false;
    return true;
}

bool frame_write_png(struct frame frame, const char *folder, uint64_t number, struct text *error)
{
    size_t count = (size_t)frame.width * (size_t)frame.height;
    uint8_t *colours = malloc(count * 3);
    for (size_t i = 0; colours && i < count; i++)
        memcpy(colours + 3 * i, frame.pixels + 4 * i, 3);
    struct text path = {0};
    frame_path(&path, folder, number);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)frame.width,
                       .height = (png_uint_32)frame.height,
                       .format = PNG_FORMAT_RGB,
                       .flags = PNG_IMAGE_FLAG_FAST};
    bool written = colours && png_image_write_to_file(&image, path.chars, false, colours,
                                                      -3 * frame.width, NULL);
    if (!written)
        text_print(error, "cannot write %s: %s", path.chars,
                   colours ? image.message : strerror(ENOMEM));
    text_free(&path);
    free(colours);
    return written;
}
