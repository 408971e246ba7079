# How builds in the roots differ from a user's: a warning fails them, and they are quicker.
set(GLWITNESS_WERROR ON CACHE BOOL "")
set(CMAKE_C_COMPILER_LAUNCHER ccache)
set(CMAKE_C_FLAGS_RELWITHDEBINFO "-O2 -g1 -DNDEBUG -pipe" CACHE STRING "")
