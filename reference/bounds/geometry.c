#include "reference/bounds/geometry.h"

#include <stdlib.h>

enum {
    // Of one invocation. Past these, it is not followed.
    MOST_EVENTS = 4096,
    MOST_PARTS = 4096,
};

// A call of EmitVertex or EndPrimitive, in four invocations.
struct event {
    enum ir_op op;
    struct intervals condition;
    size_t offset; // of the vertices
};

struct emitted {
    const struct bounded_vertex *vertex;
    enum truth exists;
    enum truth joined; // to the strip of the one before
    int place;         // in its strip, or -1 if that is in doubt
};

struct geometry_stage {
    struct evaluator evaluator;
    size_t vertex_size;
    bool overflowed;
    ARRAY(struct event) events;
    ARRAY(uint8_t) vertices;
    ARRAY(struct emitted) emitted; // by one invocation
};

static void note_event(void *user, enum ir_op op, const struct intervals *condition)
{
    struct geometry_stage *stage = user;
    stage->overflowed |= stage->events.count == MOST_EVENTS;
    if (stage->overflowed)
        return;
    size_t offset = stage->vertices.count;
    ARRAY_PUSH(stage->events, (struct event){op, *condition, offset});
    if (op != IR_EMIT_VERTEX)
        return;
    stage->vertices.count += QUAD_LANES * stage->vertex_size;
    RESERVE(stage->vertices, stage->vertices.count);
    bounded_vertices_store(&stage->evaluator, stage->vertices.items + offset, stage->vertex_size);
}

static struct geometry_stage *open_stage(const struct plan *plan)
{
    struct geometry_stage *stage = NEW(struct geometry_stage);
    evaluator_open(&stage->evaluator, plan, &plan->geometry);
    stage->evaluator.emit = note_event;
    stage->evaluator.emit_user = stage;
    stage->vertex_size = bounded_vertex_size(&plan->varyings.layout);
    return stage;
}

void geometry_free(struct geometry_stage *stage)
{
    if (!stage)
        return;
    evaluator_close(&stage->evaluator);
    free(stage->events.items);
    free(stage->vertices.items);
    free(stage->emitted.items);
    free(stage);
}

static void load_lane(struct evaluator *evaluator, const struct bounded_feed *feed, unsigned lane)
{
    const struct stage_code *code = evaluator->stage->code;
    for (int i = 0; i < code->input_count; i++)
        intervals_set(&evaluator->inputs[i], lane,
                      bounded_input(evaluator, &code->inputs[i], feed));
}

// Returns the certainty of what the calls depend on.
static int gather_lane(struct geometry_stage *stage, unsigned lane)
{
    int most = stage->evaluator.plan->geometry_layout.max_vertices;
    int surely = 0, place = 0, certainty = CERTAINTY_EXACT;
    enum truth joined = NEVER;
    stage->emitted.count = 0;
    for (size_t i = 0; i < stage->events.count && surely < most; i++) {
        const struct event *event = &stage->events.items[i];
        struct interval condition = intervals_lane(&event->condition, lane);
        enum truth happens = truth_of(condition);
        certainty = max_int(certainty, condition.certainty);
        if (happens == NEVER)
            continue;
        if (event->op == IR_END_PRIMITIVE) {
            joined = happens == ALWAYS ? NEVER : truth_both(joined, MAYBE);
            place = joined == NEVER ? 0 : -1;
            continue;
        }
        surely += happens == ALWAYS;
        if (stage->emitted.count >= (size_t)most)
            happens = MAYBE;
        const void *vertex = stage->vertices.items + event->offset + lane * stage->vertex_size;
        ARRAY_PUSH(stage->emitted, (struct emitted){vertex, happens, joined, place});
        place = place >= 0 && happens == ALWAYS ? place + 1 : -1;
        joined = ALWAYS;
    }
    return certainty;
}

struct strip_walk {
    const struct plan *plan;
    const struct emitted *emitted;
    struct bounded_shape shape;
    shape_visitor *visit;
    void *user;
};

// Every other triangle of a strip is turned round. `place` is that of the first corner.
static void visit_corners(struct strip_walk *walk, enum truth exists, int place)
{
    struct bounded_shape shape = walk->shape;
    shape.vertices[PROVOKING] = shape.vertices[walk->plan->first_provokes ? 0 : shape.count - 1];
    int stream = walk->plan->varyings.stream;
    shape.stream = stream < 0 ? 0 : shape.vertices[0]->values[stream].low.i;
    // An index that is out of range may have overwritten anything.
    if ((unsigned)shape.stream >= MAX_FEEDBACK_BUFFERS)
        shape = (struct bounded_shape){.index = shape.index, .lost = CERTAINTY_UNDEFINED};
    bool either_way = shape.count == 3 && place < 0;
    shape.exists = either_way ? MAYBE : exists;
    if (shape.count < 3 || either_way || place % 2 == 0) {
        shape.part = walk->shape.part++;
        walk->visit(walk->user, &shape);
    }
    if (shape.count == 3 && (either_way || place % 2)) {
        shape.vertices[0] = walk->shape.vertices[1];
        shape.vertices[1] = walk->shape.vertices[0];
        shape.part = walk->shape.part++;
        walk->visit(walk->user, &shape);
    }
}

// Makes vertex `at` a corner, and tries each vertex that may have come just before it as the one
// before that.
static void choose_corner(struct strip_walk *walk, int corner, size_t at, enum truth exists)
{
    const struct emitted *emitted = walk->emitted;
    walk->shape.vertices[corner] = emitted[at].vertex;
    exists = truth_both(exists, emitted[at].exists);
    if (!corner) {
        visit_corners(walk, exists, emitted[at].place);
        return;
    }
    for (; emitted[at].joined != NEVER && walk->shape.part < MOST_PARTS; at--) {
        exists = truth_both(exists, emitted[at].joined);
        choose_corner(walk, corner - 1, at - 1, exists);
        if (emitted[at - 1].exists == ALWAYS)
            break;
        exists = MAYBE;
    }
}

bool geometry_visit(struct vertex_group *group, const struct plan *plan,
                    const struct bounded_feed *feeds, size_t count, shape_visitor *visit,
                    void *user)
{
    if (!group->geometry)
        group->geometry = open_stage(plan);
    struct geometry_stage *stage = group->geometry;
    GLenum kind = shapes_kind(plan);
    int corners = kind == GL_POINTS ? 1 : kind == GL_LINES ? 2 : 3;
    bool followed = true;
    for (size_t first = 0; first < count; first += QUAD_LANES) {
        unsigned used = count - first < QUAD_LANES ? (unsigned)(count - first) : QUAD_LANES;
        for (unsigned lane = 0; lane < QUAD_LANES; lane++)
            load_lane(&stage->evaluator, &feeds[first + lane % used], lane);
        stage->events.count = stage->vertices.count = 0;
        stage->overflowed = false;
        evaluator_run(&stage->evaluator, (1U << used) - 1);
        followed &= !stage->evaluator.survives.certainty[0] && !stage->overflowed;
        for (unsigned lane = 0; lane < used; lane++) {
            int certainty = gather_lane(stage, lane);
            struct strip_walk walk = {
                plan,
                stage->emitted.items,
                {.count = corners, .certainty = certainty, .index = feeds[first + lane].index},
                visit,
                user};
            for (size_t last = 0; last < stage->emitted.count; last++)
                choose_corner(&walk, corners - 1, last, ALWAYS);
            followed &= walk.shape.part < MOST_PARTS;
        }
    }
    return followed;
}
