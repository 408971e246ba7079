// A library opened with RTLD_DEEPBIND binds to GL past the shim, so its GL slots are redirected.
#pragma once

// Does what dlopen would for code at `caller`.
void *deep_binding_open(const char *path, int flags, const void *caller);
