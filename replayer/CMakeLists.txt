pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(GLFW REQUIRED IMPORTED_TARGET glfw3)
pkg_check_modules(SNAPPY REQUIRED IMPORTED_TARGET snappy)
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)
# Only its headers: a driver is loaded when it is asked for.
find_path(EGL_INCLUDE_DIR EGL/egl.h REQUIRED)

glwitness_sources(sources .)
add_library(replayer STATIC ${sources})
target_include_directories(replayer PRIVATE ${EGL_INCLUDE_DIR})
target_link_libraries(replayer PUBLIC validator
                      PRIVATE PkgConfig::PNG PkgConfig::GLFW PkgConfig::SNAPPY PkgConfig::ZLIB
                              ${CMAKE_DL_LIBS})
