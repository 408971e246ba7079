// Another interposer, as an overlay is.
#include <dlfcn.h>
#include <stdio.h>

__attribute__((visibility("default"))) void glClear(unsigned mask);

void glClear(unsigned mask)
{
    puts("overlay");
    ((void (*)(unsigned))dlsym(RTLD_NEXT, "glClear"))(mask);
}
