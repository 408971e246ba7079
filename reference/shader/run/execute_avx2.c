#ifdef __x86_64__
#define VECTOR_WIDTH 8
#include "reference/shader/run/execute.h"

void execute_avx2(struct shader_machine *machine)
{
    execute_steps(machine);
}
#endif
