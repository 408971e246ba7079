// Which subroutines a context has chosen, and the numbers by which a program knows them.
#pragma once

#include "reference/state/program.h"

// The numbers that a driver which is followed gave to the subroutines of one stage.
struct subroutine_numbers {
    struct id_map functions; // from its index to ours; see `stored`
    struct id_map locations; // likewise
    int location_count;
    bool complete; // the trace lists them all, and not only those that the program asked for
};

enum {
    SUBROUTINE_UNUSED = -1,  // the program has no such index or location
    SUBROUTINE_UNKNOWN = -2, // the driver may have it, and we cannot tell what it stands for
};

// `interface` is one of subroutines or of subroutine uniforms; any other is passed over. A
// uniform's name may have a subscript.
void subroutines_learn(struct linkage *linkage, GLenum interface, const char *name, GLint number);
void subroutines_adopt(struct linkage *linkage, const struct trace_program_info *info);
// From here on the program's numbers are a driver's, though none is known yet.
void subroutines_follow(struct linkage *linkage);
void subroutines_forget(struct linkage *linkage);

// These turn the program's numbers into the executable's, or into one of the values above.
int subroutine_function(const struct linkage *linkage, enum shader_stage stage, GLuint index);
int subroutine_location(const struct linkage *linkage, enum shader_stage stage, GLint location);
// The uniform that has one of the executable's locations, or NULL.
const struct subroutine_uniform_info *subroutine_uniform_at(const struct linkage *linkage,
                                                            enum shader_stage stage, int location);

// `indices` has one for each of the program's locations.
void subroutines_choose(struct context *context, enum shader_stage stage, int count,
                        const GLuint *indices);
void subroutines_reset(struct context *context, stage_set stages);
// Whether glUniformSubroutinesuiv was called since the program for the stage was put in use.
bool subroutines_were_chosen(const struct context *context, enum shader_stage stage);
// The subroutine at one of the executable's locations in the program that is in use. It is
// negative until one is chosen.
int subroutine_chosen(const struct context *context, enum shader_stage stage, int location);
// A uniform that the stage in use calls, and for which a driver is free to choose; or NULL.
const struct subroutine_uniform_info *subroutine_left_open(const struct context *context,
                                                           enum shader_stage stage);
// Puts the context's choices in the words of the programs in use, before they run.
void subroutines_load(const struct context *context);
