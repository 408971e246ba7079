#define VECTOR_WIDTH 1
#include "reference/shader/run/execute.h"

void execute_plain(struct shader_machine *machine)
{
    execute_steps(machine);
}
