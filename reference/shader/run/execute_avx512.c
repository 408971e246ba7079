#ifdef __x86_64__
#define VECTOR_WIDTH 16
#include "reference/shader/run/execute.h"

void execute_avx512(struct shader_machine *machine)
{
    execute_steps(machine);
}
#endif
