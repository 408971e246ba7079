#include "formats/checkpoint/parameters.h"

#include <pthread.h>
#include <string.h>

static const char *const names[PARAMETER_KINDS] = {
    [PARAMETER_BUF] = "buf",
    [PARAMETER_COUNT] = "count",
    [PARAMETER_DEPTH] = "depth",
    [PARAMETER_DST_NAME] = "dstName",
    [PARAMETER_FIRST] = "first",
    [PARAMETER_FORMAT] = "format",
    [PARAMETER_HEIGHT] = "height",
    [PARAMETER_INDEX] = "index",
    [PARAMETER_INTERNAL_FORMAT] = "internalformat",
    [PARAMETER_LEVEL] = "level",
    [PARAMETER_LEVELS] = "levels",
    [PARAMETER_MASK_NUMBER] = "maskNumber",
    [PARAMETER_ORIG_TEXTURE] = "origtexture",
    [PARAMETER_PNAME] = "pname",
    [PARAMETER_PROGRAM] = "program",
    [PARAMETER_TARGET] = "target",
    [PARAMETER_TEXUNIT] = "texunit",
    [PARAMETER_TYPE] = "type",
    [PARAMETER_WIDTH] = "width",
};

// Each is one more than the index, so that 0 stands for none.
static uint8_t places[API_FUNCTION_COUNT][PARAMETER_KINDS];

static void find_places(void)
{
    for (int function = 0; function < API_FUNCTION_COUNT; function++)
        for (int i = 0; i < api_functions[function].param_count; i++)
            for (int parameter = 0; parameter < PARAMETER_KINDS; parameter++)
                if (strcmp(api_functions[function].params[i].name, names[parameter]) == 0)
                    places[function][parameter] = (uint8_t)(i + 1);
}

int parameter_index(enum api_function function, enum parameter_name parameter)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_places);
    return places[function][parameter] - 1;
}

int64_t argument_of(const struct api_call *call, enum parameter_name parameter)
{
    int index = parameter_index(call->function, parameter);
    return index < 0 ? 0 : call->args[index].i;
}
