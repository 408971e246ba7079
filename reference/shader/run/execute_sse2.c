#ifdef __x86_64__
#define VECTOR_WIDTH 4
#include "reference/shader/run/execute.h"

void execute_sse2(struct shader_machine *machine)
{
    execute_steps(machine);
}
#endif
