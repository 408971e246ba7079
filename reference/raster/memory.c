// Carries out shaders' loads, stores and atomic operations, one lane after another.
#include "reference/raster/memory.h"

#include "formats/base/integers.h"
#include "reference/raster/worker.h"
#include "reference/raster/write_watch.h"

#include <string.h>

// Where each lane's access lands.
struct places {
    uint8_t *of_lane[LANE_COUNT];
    lane_mask valid;
    size_t size;
};

static void answer(const struct memory_request *request, lane_mask mask, const uint32_t *words)
{
    for (int i = 0; i < request->form.words; i++)
        EACH_MACHINE_LANE(lane, mask)
            request->result[i]->u[lane] = words[i];
}

static void load(const struct places *places, union lanes *const words[4])
{
    // Planes and stores can be read past their end, so a small texel is taken with what follows it.
    for (size_t i = 0; 4 * i < places->size; i++) {
        uint32_t *loaded = words[i]->u;
        EACH_MACHINE_LANE(lane, places->valid)
            memcpy(&loaded[lane], places->of_lane[lane] + 4 * i, sizeof *loaded);
    }
}

// With a constant size the compiler needs no call.
static inline void put_word(uint8_t *place, size_t size, const uint32_t *word)
{
    if (size >= 4)
        memcpy(place, word, 4);
    else if (size == 2)
        memcpy(place, word, 2);
    else
        memcpy(place, word, 1);
}

static void store(const struct places *places, const union lanes *const words[4])
{
    size_t size = places->size;
    EACH_MACHINE_LANE(lane, places->valid) {
        uint8_t *place = places->of_lane[lane];
        for (size_t i = 0; 4 * i < size; i++)
            put_word(place + 4 * i, size, &words[i]->u[lane]);
    }
}

static void log_store(struct write_log *log, const struct places *places,
                      const union lanes *const words[4])
{
    log->overflowed |= log->writes.count >= MOST_LOGGED_WRITES;
    if (log->overflowed)
        return;
    RESERVE(log->writes, log->writes.count + LANE_COUNT);
    size_t size = places->size;
    struct logged_write *write = log->writes.items + log->writes.count;
    EACH_MACHINE_LANE(lane, places->valid) {
        write->place = places->of_lane[lane];
        write->size = size;
        for (size_t i = 0; 4 * i < size; i++)
            write->words[i] = words[i]->u[lane];
        write++;
    }
    log->writes.count = (size_t)(write - log->writes.items);
}

void write_log_apply(const struct write_log *log)
{
    for (size_t n = 0; n < log->writes.count; n++) {
        struct logged_write write = log->writes.items[n];
        for (size_t i = 0; 4 * i < write.size; i++)
            put_word(write.place + 4 * i, write.size, &write.words[i]);
    }
}

static void operate(const struct places *places, const struct memory_request *request, bool writes)
{
    EACH_MACHINE_LANE(lane, places->valid) {
        uint32_t *old = &request->result[0]->u[lane];
        memcpy(old, places->of_lane[lane], sizeof *old);
        uint32_t comparand = request->values[1]->u[lane];
        // Floats are compared as numbers, so the two zeroes are equal, and a NaN equals nothing.
        if (request->form.scalar == GL_FLOAT)
            comparand = request->result[0]->f[lane] == request->values[1]->f[lane] ? *old : ~*old;
        uint32_t word =
            access_combine(request->form.operation, *old, request->values[0]->u[lane], comparand);
        if (writes)
            memcpy(places->of_lane[lane], &word, sizeof word);
    }
}

// `values` are those to store, and `results` take those that are loaded.
static void serve(const struct runner *runner, const struct memory_request *request,
                  const struct places *places, const union lanes *const values[4],
                  union lanes *const results[4])
{
    bool shared = request->form.space == SPACE_SHARED;
    bool writes = shared || !runner->worker->plan->spares_memory;
    const struct write_watch *watch = thread_turn.watch;
    if (watch && !shared && request->form.operation != ACCESS_LOAD)
        watch->see(watch,
                   &(struct seen_write){request, places->of_lane, places->valid, places->size,
                                        thread_turn.first_group, (uint32_t)runner->group_lanes});
    if (request->form.operation == ACCESS_STORE) {
        if (writes && !shared && runner->worker->log)
            log_store(runner->worker->log, places, values);
        else if (writes)
            store(places, values);
        return;
    }
    answer(request, request->mask & ~places->valid, (const uint32_t[4]){0});
    if (request->form.operation == ACCESS_LOAD)
        load(places, results);
    else
        operate(places, request, writes);
}

// The usual load, in which all lanes take part and none is out of bounds. False if it is not that.
static bool load_in_all_lanes(const struct memory_request *request, const uint8_t *bytes,
                              size_t size)
{
    size_t end = request->form.offset + 4 * (size_t)request->form.words;
    if (request->form.operation != ACCESS_LOAD || ~request->mask || end > size)
        return false;
    const uint32_t *addresses = request->address[0]->u;
    uint32_t last = size - end < UINT32_MAX ? (uint32_t)(size - end) : UINT32_MAX, beyond = 0;
    for (int lane = 0; lane < LANE_COUNT; lane++)
        beyond |= addresses[lane] > last;
    for (int i = 0; !beyond && i < request->form.words; i++) {
        const uint8_t *first = bytes + request->form.offset + 4 * (size_t)i;
        uint32_t *loaded = request->result[i]->u;
        UNROLLED
        for (int lane = 0; lane < LANE_COUNT; lane++)
            memcpy(&loaded[lane], first + addresses[lane], sizeof *loaded);
    }
    return !beyond;
}

// Each `group_lanes` lanes have `size` bytes of their own, one after another from `bytes`.
static void access_bytes(const struct runner *runner, const struct memory_request *request,
                         uint8_t *bytes, size_t size, unsigned group_lanes)
{
    if (request->form.operation == ACCESS_SIZE) {
        answer(request, request->mask, (const uint32_t[4]){size < INT32_MAX ? size : INT32_MAX});
        return;
    }
    if (group_lanes >= LANE_COUNT && load_in_all_lanes(request, bytes, size))
        return;
    struct places places;
    places.size = 4 * (size_t)request->form.words;
    const uint32_t *addresses = request->address[0]->u;
    size_t offset = request->form.offset, end = offset + places.size;
    lane_mask valid = request->mask;
    EACH_MACHINE_LANE(lane, request->mask) {
        size_t start = lane < group_lanes ? 0 : (unsigned)lane / group_lanes * size;
        if (addresses[lane] + end <= size)
            places.of_lane[lane] = bytes + start + offset + addresses[lane];
        else
            valid &= ~((lane_mask)1 << lane);
    }
    places.valid = valid;
    serve(runner, request, &places, request->values, request->result);
}

static void access_buffer(const struct runner *runner, const struct memory_request *request,
                          const struct bound_buffer *bound)
{
    access_bytes(runner, request, bound->size ? bound->buffer->store.bytes + bound->offset : NULL,
                 bound->size, LANE_COUNT);
}

// An invalid load reads a texel of zeroes, so alpha is one if the format has none.
static void complete_invalid_loads(const struct bound_image *image,
                                   const struct memory_request *request, lane_mask invalid)
{
    const struct pixel_format *format =
        image->format ? image->format : pixel_format_find(image->declared_format);
    union word one = request->form.scalar == GL_FLOAT ? (union word){.f = 1} : (union word){.u = 1};
    if (format && format->base_format != GL_RGBA)
        EACH_MACHINE_LANE(lane, invalid)
            request->result[3]->u[lane] = one.u;
}

static void access_image(const struct runner *runner, const struct memory_request *request,
                         const struct bound_image *image)
{
    enum access_operation operation = request->form.operation;
    if (operation == ACCESS_SIZE || operation == ACCESS_SAMPLES) {
        uint32_t measures[4];
        image_measure(image, operation, measures);
        answer(request, request->mask, measures);
        return;
    }
    struct places places;
    places.size = (size_t)image->codec.size;
    places.valid = access_is_atomic(operation) && places.size != sizeof(uint32_t)
                       ? 0
                       : image_locate(image, request, places.of_lane);
    union lanes texels[4];
    union lanes *const words[4] = {&texels[0], &texels[1], &texels[2], &texels[3]};
    if (operation == ACCESS_STORE)
        image_encode(image, request->values, places.valid, texels);
    else
        memset(texels, 0, (places.size + 3) / 4 * sizeof *texels);
    serve(runner, request, &places, (const union lanes *const *)words, words);
    if (operation == ACCESS_LOAD && places.valid)
        image_decode(image, texels, places.valid, request->result, request->wanted);
    if (operation == ACCESS_LOAD && places.valid != request->mask)
        complete_invalid_loads(image, request, request->mask & ~places.valid);
}

void memory_access(const struct runner *runner, const struct memory_request *request)
{
    static const struct bound_image no_image;
    const struct stage_plan *stage = runner->stage;
    switch (request->form.space) {
    case SPACE_STORAGE:
        access_buffer(runner, request, &stage->storage[request->resource]);
        break;
    case SPACE_COUNTERS:
        access_buffer(runner, request, &stage->counters[request->resource]);
        break;
    case SPACE_IMAGE:
        access_image(runner, request,
                     request->resource < 0 ? &no_image : &stage->images[request->resource]);
        break;
    case SPACE_SHARED:
        access_bytes(runner, request, runner->shared, (size_t)stage->code->shared_bytes,
                     (unsigned)runner->group_lanes);
        break;
    }
}
