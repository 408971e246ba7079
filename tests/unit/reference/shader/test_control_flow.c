// Random programs of branches, loops, calls and arrays, against a plain interpreter of their trees.
#include <stdlib.h>
#include <string.h>

#include "formats/base/alloc.h"
#include "formats/base/text.h"
#include "reference/bounds/evaluator.h"
#include "tests/unit/reference/shader/rig.h"

enum kind {
    ASSIGN,
    STORE_SMALL,
    STORE_LARGE,
    SWAP,
    CALL,
    IF,
    COUNTED_FOR,
    VARYING_FOR,
    DO_WHILE,
    SWITCH,
    BREAK,
    CONTINUE,
    RETURN,
    DISCARD,
    NOTHING,
};

enum {
    FUNCTIONS = 3,
    SMALL = 3,
    LARGE = 70
};

// x and y are variables, and the value is (x * 3 + y + small[x] + large[y] + n) for some of the
// terms, which `terms` picks.
struct statement {
    enum kind kind;
    int target, x, y, n, terms;
    struct statement *bodies[3], *next;
};

// Variables 0 and 1 are a function's parameters, and the others are global.
struct state {
    uint32_t v[5], small[SMALL], large[LARGE];
};

struct generator {
    uint64_t seed;
    struct statement pool[2000], *functions[FUNCTIONS];
    int used, function;
    struct text text;
};

static int pick(struct generator *generator, int count)
{
    return (int)(unit_random(&generator->seed) % (unsigned)count);
}

static struct statement *generate_list(struct generator *generator, int depth, bool in_loop);

static void generate_body(struct generator *g, struct statement *s, int index, int depth,
                          bool in_loop, const char *before, const char *after)
{
    text_print(&g->text, "%s\n", before);
    s->bodies[index] = generate_list(g, depth + 1, in_loop);
    text_print(&g->text, "%s\n", after);
}

static void generate_statement(struct generator *g, struct statement *s, int depth, bool in_loop)
{
    struct text *text = &g->text;
    char value[128];
    snprintf(value, sizeof value,
             "(v%d * 3u + %du * v%d + %du * small[v%d %% 3u] + %du * large[v%d %% 70u] + %du)",
             s->x, s->terms & 1, s->y, s->terms == 2, s->x, s->terms == 4, s->y, s->n);
    static const char *const exits[] = {"break", "continue", "return v1", "discard"};
    switch (s->kind) {
    case ASSIGN:
        text_print(text, "v%d = %s;\n", s->target, value);
        break;
    case STORE_SMALL:
    case STORE_LARGE:
        text_print(
            text, s->kind == STORE_SMALL ? "small[v%d %% 3u] = %s;\n" : "large[v%d %% 70u] = %s;\n",
            s->target, value);
        break;
    case SWAP:
        text_print(text, "{ uint t = v%d; v%d = v%d; v%d = t; }\n", s->x, s->x, s->y, s->y);
        break;
    case CALL:
        text_print(text, "{ uint a = v%d, r = f%d(a, v%d); v%d = r + a; }\n", s->x, g->function - 1,
                   s->y, s->target);
        break;
    case IF:
        text_print(text, "if ((%s & 4u) == 0u)", value);
        generate_body(g, s, 0, depth, in_loop, "{", "}");
        generate_body(g, s, 1, depth, in_loop, "else {", "}");
        break;
    case COUNTED_FOR:
    case VARYING_FOR:
        text_print(text, "for (uint i = 0u, n = %s & 3u; i < n; i++)",
                   s->kind == COUNTED_FOR ? "2u" : value);
        generate_body(g, s, 0, depth, true, "{ v1 += i;", "}");
        break;
    case DO_WHILE:
        generate_body(g, s, 0, depth, true, "{ int i = 0; do {", "}");
        text_print(text, "while (++i < 3 && (%s & 2u) == 0u); }\n", value);
        break;
    case SWITCH:
        text_print(text, "switch (%s & 3u) {", value);
        generate_body(g, s, 0, depth, in_loop, "case 0u: {", "}");
        generate_body(g, s, 1, depth, in_loop, "default: {", "} break;");
        generate_body(g, s, 2, depth, in_loop, "case 1u: {", "} }");
        break;
    default:
        text_print(text, "if (%s %% %du == 0u) %s;\n", value,
                   s->kind == DISCARD ? 31 : s->target + 1, exits[s->kind - BREAK]);
    }
}

static struct statement *generate_list(struct generator *g, int depth, bool in_loop)
{
    struct statement *first = NULL, **link = &first;
    for (int count = depth ? 1 + pick(g, 3) : 4; count && g->used < (int)COUNT_OF(g->pool);
         count--) {
        enum kind kind = (enum kind)pick(g, NOTHING);
        if ((kind == CALL && !g->function) || (kind >= IF && kind <= SWITCH && depth == 3) ||
            ((kind == BREAK || kind == CONTINUE) && !in_loop))
            kind = ASSIGN;
        struct statement *s = *link = &g->pool[g->used++];
        *s = (struct statement){kind};
        int *fields[] = {&s->target, &s->x, &s->y, &s->n, &s->terms};
        for (size_t i = 0; i < COUNT_OF(fields); i++)
            *fields[i] = pick(g, 5);
        link = &s->next;
        generate_statement(g, s, depth, in_loop);
    }
    return first;
}

static uint32_t value_in(const struct statement *s, const struct state *state)
{
    uint32_t x = state->v[s->x], y = state->v[s->y];
    return x * 3 + (s->terms & 1 ? y : 0) + (s->terms == 2 ? state->small[x % SMALL] : 0) +
           (s->terms == 4 ? state->large[y % LARGE] : 0) + (uint32_t)s->n;
}

// These return how they ended: NOTHING, BREAK, CONTINUE, RETURN or DISCARD.
static enum kind interpret(const struct generator *g, int function, const struct statement *s,
                           struct state *state);

static enum kind interpret_loop(const struct generator *g, int function, const struct statement *s,
                                struct state *state)
{
    uint32_t count = s->kind == COUNTED_FOR ? 2 : s->kind == DO_WHILE ? 3 : value_in(s, state) & 3;
    for (uint32_t i = 0; i < count; i++) {
        state->v[1] += s->kind == DO_WHILE ? 0 : i;
        enum kind end = interpret(g, function, s->bodies[0], state);
        if (end == RETURN || end == DISCARD)
            return end;
        if (end == BREAK || (s->kind == DO_WHILE && value_in(s, state) & 2))
            break;
    }
    return NOTHING;
}

static enum kind interpret_call(const struct generator *g, int function, const struct statement *s,
                                struct state *state)
{
    uint32_t own[] = {state->v[0], state->v[1]}, arguments[] = {state->v[s->x], state->v[s->y]};
    memcpy(state->v, arguments, sizeof arguments);
    enum kind end = interpret(g, function - 1, g->functions[function - 1], state);
    uint32_t result = state->v[0] + state->v[1] + (end == RETURN ? 0 : 1);
    memcpy(state->v, own, sizeof own);
    state->v[s->target] = result;
    return end == DISCARD ? DISCARD : NOTHING;
}

static enum kind interpret_one(const struct generator *g, int function, const struct statement *s,
                               struct state *state)
{
    uint32_t value = value_in(s, state), *v = state->v, x = v[s->x];
    enum kind end = NOTHING;
    switch (s->kind) {
    case ASSIGN:
        v[s->target] = value;
        return NOTHING;
    case STORE_SMALL:
        state->small[v[s->target] % SMALL] = value;
        return NOTHING;
    case STORE_LARGE:
        state->large[v[s->target] % LARGE] = value;
        return NOTHING;
    case SWAP:
        v[s->x] = v[s->y];
        v[s->y] = x;
        return NOTHING;
    case CALL:
        return interpret_call(g, function, s, state);
    case IF:
        return interpret(g, function, s->bodies[value & 4 ? 1 : 0], state);
    case COUNTED_FOR:
    case VARYING_FOR:
    case DO_WHILE:
        return interpret_loop(g, function, s, state);
    case SWITCH:
        if ((value & 3) == 0)
            end = interpret(g, function, s->bodies[0], state);
        if (end == NOTHING)
            end = interpret(g, function, s->bodies[(value & 3) == 1 ? 2 : 1], state);
        return end == BREAK ? NOTHING : end;
    default:
        return value % (s->kind == DISCARD ? 31U : (uint32_t)s->target + 1) ? NOTHING : s->kind;
    }
}

static enum kind interpret(const struct generator *g, int function, const struct statement *s,
                           struct state *state)
{
    enum kind end = NOTHING;
    for (; s && end == NOTHING; s = s->next)
        end = interpret_one(g, function, s, state);
    return end;
}

static void generate_program(struct generator *g)
{
    text_print(&g->text, "f:#version 150\nuniform uint u = 5u; out uvec4 result;\n"
                         "uint v2, v3, v4, small[3], large[70];\n");
    for (g->function = 0; g->function < FUNCTIONS; g->function++) {
        text_print(&g->text, "uint f%d(inout uint v0, uint v1) {\n", g->function);
        g->functions[g->function] = generate_list(g, 0, false);
        text_print(&g->text, "return v1 + 1u; }\n");
    }
    text_print(&g->text,
               "void main() { uint a = uint(gl_PrimitiveID); v2 = a >> 8; v3 = u; v4 = 1u;\n"
               "small = uint[](0u, 0u, 0u); for (int i = 0; i < 70; i++) large[i] = 0u;\n"
               "uint r = f%d(a, a >> 16); result = uvec4(r + a, v2, v3, v4); }",
               FUNCTIONS - 1);
}

static bool lanes_agree(const struct generator *g, const union lanes *inputs, lane_mask running,
                        lane_mask survivors)
{
    bool agree = !(survivors & ~running);
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        uint32_t a = inputs->u[lane];
        struct state state = {{a, a >> 16, a >> 8, 5, 1}};
        struct statement call = {CALL, .target = 1, .y = 1};
        bool survives =
            running >> lane & 1 && interpret_call(g, FUNCTIONS, &call, &state) != DISCARD;
        agree &= survives == (survivors >> lane & 1);
        for (int i = 0; i < 4 && survives; i++)
            agree &= rig_output(SLOT_FRAG_COLOR + i)->u[lane] == state.v[i + 1];
    }
    return agree;
}

TEST(random_programs_run_as_an_interpreter_runs_them)
{
    const char *more = getenv("GLWITNESS_TEST_ROUNDS");
    for (int round = 0; round < (more ? atoi(more) : 60); round++) {
        struct generator *g = NEW(struct generator);
        g->seed = (uint64_t)round;
        generate_program(g);
        rig_build = rig_builds[(size_t)round % COUNT_OF(rig_builds)];
        struct shader_machine *machine = rig_bind(rig_link(g->text.chars), STAGE_FRAGMENT, NULL);
        // Few lanes skip most branches, and find the registers as the run before left them.
        for (int sparseness = 0; sparseness < 5; sparseness++) {
            union lanes *inputs = rig_input(INPUT_PRIMITIVE_ID, 0, 0);
            lane_mask running = ~(lane_mask)0 >> 9 * sparseness;
            for (int i = 0; i < sparseness; i++)
                running &= unit_random(&g->seed);
            for (int lane = 0; lane < LANE_COUNT; lane++)
                inputs->u[lane] = (uint32_t)unit_random(&g->seed);
            if (!CHECK(lanes_agree(g, inputs, running, shader_machine_run(machine, running))))
                fprintf(stderr, "round %d, sparseness %d\n", round, sparseness);
        }
        text_free(&g->text);
        free(g);
    }
}

// Whether one lane's bounds hold what the program gives for `a`, and no more if they must be exact.
static bool bounds_hold(const struct generator *g, const struct evaluator *evaluator, unsigned lane,
                        uint32_t a, bool exactly)
{
    struct state state = {{a, a >> 16, a >> 8, 5, 1}};
    struct statement call = {CALL, .target = 1, .y = 1};
    bool survives = interpret_call(g, FUNCTIONS, &call, &state) != DISCARD;
    enum truth may_survive = truth_of(intervals_lane(&evaluator->survives, lane));
    bool holds = may_survive == (survives ? ALWAYS : NEVER) || (may_survive == MAYBE && !exactly);
    for (int i = 0; i < 4 && survives; i++) {
        struct interval bound = intervals_lane(&evaluator->outputs[i], lane);
        struct integer_range range = interval_integers(bound);
        int32_t value = (int32_t)state.v[i + 1];
        holds &=
            value >= range.low && value <= range.high && (!exactly || interval_is_exact(bound));
    }
    return holds;
}

TEST(random_programs_stay_within_their_bounds)
{
    const char *more = getenv("GLWITNESS_TEST_ROUNDS");
    for (int round = 0; round < (more ? atoi(more) : 60); round++) {
        struct generator *g = NEW(struct generator);
        g->seed = (uint64_t)round;
        generate_program(g);
        const struct executable *executable = rig_link(g->text.chars);
        struct stage_plan stage = {executable->code[STAGE_FRAGMENT], executable,
                                   executable->initial_words};
        struct evaluator evaluator;
        evaluator_open(&evaluator, NULL, &stage);
        // Exact runs alternate with runs whose inputs are one of two numbers.
        for (int run = 0; run < 8; run++) {
            uint32_t inputs[QUAD_LANES], width = (uint32_t)run % 2;
            for (unsigned lane = 0; lane < QUAD_LANES; lane++) {
                inputs[lane] = (uint32_t)unit_random(&g->seed) >> 2;
                struct integer_range range = {inputs[lane], inputs[lane] + width};
                intervals_set(evaluator.inputs, lane, interval_of_integers(range));
            }
            unsigned lanes = WHOLE_QUAD >> run / 2;
            evaluator_run(&evaluator, lanes);
            EACH_LANE(lane, lanes)
                if (!CHECK(bounds_hold(g, &evaluator, lane, inputs[lane], !width) &&
                           bounds_hold(g, &evaluator, lane, inputs[lane] + width, !width)))
                    fprintf(stderr, "round %d, run %d\n", round, run);
        }
        evaluator_close(&evaluator);
        text_free(&g->text);
        free(g);
    }
}

TEST(an_endless_loop_is_stopped)
{
    struct shader_machine *machine = rig_bind(
        rig_link("f:uniform float step; void main() { float x = 0.0; while (x < 1.0) x += step;"
                 "gl_FragColor = vec4(x); }"),
        STAGE_FRAGMENT, NULL);
    CHECK(!shader_machine_stopped(machine));
    CHECK_EQUAL(shader_machine_run(machine, 15), 0);
    CHECK(shader_machine_stopped(machine));
    char limit[16];
    snprintf(limit, sizeof limit, "%d", SHADER_LOOP_LIMIT);
    CHECK(strstr(SHADER_LOOP_MESSAGE, limit));
}

TEST(calls_that_multiply_are_refused_by_name)
{
    struct text text = {0};
    text_print(&text, "f:void f0() { gl_FragColor = exp(gl_FragColor + gl_FragCoord); }\n");
    for (int i = 1; i <= 40; i++)
        text_print(&text, "void f%d() { f%d(); f%d(); }\n", i, i - 1, i - 1);
    text_print(&text, "void main() { f40(); }");
    const struct executable *executable = rig_link(text.chars);
    text_free(&text);
    REQUIRE(executable && executable->unsupported);
    CHECK(strstr(executable->unsupported, "million instructions"));
}
