#ifdef __aarch64__
#define VECTOR_WIDTH 4
#include "reference/shader/run/execute.h"

void execute_neon(struct shader_machine *machine)
{
    execute_steps(machine);
}
#endif
