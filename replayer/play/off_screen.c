#include "replayer/play/off_screen.h"

#include "formats/api/roles.h"
#include "replayer/input.h"
#include "replayer/look/picture.h"
#include "replayer/output.h"
#include "validator/report/frames.h"

#include <inttypes.h>
#include <string.h>

struct off_screen {
    const struct play_options *options;
    struct look *look;
    uint32_t thread;
    bool presents, window_drawn; // the second is of this frame
    // The image that was last drawn to. It is read as late as it safely can be.
    struct look_target target;
    bool unread;
    struct picture picture;
    struct text description;
    uint64_t written;
};

static enum api_kind kind_of(const struct trace_event *event)
{
    return event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT
               ? api_kind_of(event->call.api.function)
               : API_KIND_COUNT;
}

static bool draws(enum api_kind kind)
{
    return kind == API_KIND_DRAW || kind == API_KIND_END || kind == API_KIND_DRAW_PIXELS ||
           kind == API_KIND_CLEAR || kind == API_KIND_BLIT || kind == API_KIND_CALL_LIST;
}

// Whether the target may be gone or out of reach after the event.
static bool endangers_target(const struct off_screen *state, const struct trace_event *event)
{
    enum api_kind kind = kind_of(event);
    if (event->thread != state->thread || kind == API_KIND_COUNT)
        return event->thread != state->thread || event->kind < TRACE_CONTEXT_INFO;
    return kind == API_KIND_DELETE || kind == API_KIND_INVALIDATE || kind == API_KIND_ATTACH ||
           kind == API_KIND_ADOPT_IMAGE || kind == API_KIND_GENERATE_MIPMAPS ||
           kind == API_KIND_RECORD_LIST || kind == API_KIND_CALL_LIST ||
           api_defines_storage(event->call.api.function);
}

static void read_target(struct off_screen *state)
{
    if (!state->unread)
        return;
    state->unread = false;
    struct text ignored = {0};
    struct picture picture;
    if (look_read(state->look, &state->target,
                  state->look->live ? LOOK_FROM_DRIVER : LOOK_FROM_REFERENCE, &picture, &ignored)) {
        picture_free(&state->picture);
        state->picture = picture;
        text_clear(&state->description);
        look_target_describe(&state->target, &state->description);
    }
    text_free(&ignored);
}

static void note_draw(struct off_screen *state)
{
    struct text ignored = {0};
    struct look_target target;
    if (look_select(state->look, &(struct look_selector){0}, &target, &ignored) &&
        target.aspect == LOOK_COLOR) {
        state->window_drawn |= !target.object;
        state->target = target;
        state->unread = true;
    }
    text_free(&ignored);
}

static bool write_frame(struct off_screen *state, uint64_t number, struct text *error)
{
    if (!state->picture.values)
        return true;
    struct text path = {0}, file = {0};
    frame_path(&path, state->options->png_folder, number);
    bool made = picture_to_png(&state->picture, &(struct picture_style){"rgb"}, &file);
    if (!made)
        text_print(error, "there is no memory to make %s", path.chars);
    bool written = made && derived_file_write(path.chars, state->options->trace, file.chars,
                                              file.length, error);
    if (written && !state->written++)
        input_notice("the program %s, so the PNGs show what it last drew to, such as %s",
                     state->presents ? "draws off screen" : "presents no frame",
                     state->description.chars);
    text_free(&path);
    text_free(&file);
    return written;
}

static bool follow_event(struct off_screen *state, const struct trace_event *event,
                         struct text *error)
{
    if (endangers_target(state, event))
        read_target(state);
    state->thread = event->thread;
    look_step(state->look);
    if (draws(kind_of(event)))
        note_draw(state);
    if (event->kind != TRACE_PRESENT)
        return true;
    state->presents = true;
    bool wanted = !state->window_drawn &&
                  !span_starts_after(&state->options->span, event->number, event->frame);
    bool written = !wanted || write_frame(state, event->frame, error);
    if (state->window_drawn)
        picture_free(&state->picture);
    state->window_drawn = false;
    return written;
}

bool off_screen_write_frames(const struct play_options *options, struct text *error)
{
    bool live = strcmp(options->driver, "reference") != 0;
    struct off_screen state = {
        options, look_open(&(struct look_options){options->trace, options->driver,
                                                  live ? PIXELS_JUDGE_TRANSFERS : PIXELS_RENDER},
                           error)};
    if (!state.look)
        return false;
    trace_reader_end_with(state.look->reader, &options->span);
    bool going = true;
    for (const struct trace_event *event; going && (event = look_peek(state.look));)
        going = follow_event(&state, event, error);
    if (going && !state.presents && trace_reader_ending(state.look->reader) != TRACE_INTERRUPTED) {
        read_target(&state);
        going = write_frame(&state, 0, error);
    }
    picture_free(&state.picture);
    text_free(&state.description);
    look_close(state.look);
    return going;
}
