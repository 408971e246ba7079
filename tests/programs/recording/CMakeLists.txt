find_package(OpenGL REQUIRED COMPONENTS EGL OpenGL GLX)
add_executable(habits habits.c endings.c contexts.c memory.c ../support/headless.c)
target_link_libraries(habits OpenGL::EGL OpenGL::GL Threads::Threads)

# It links no GL of its own.
add_executable(loading loading.c)
target_link_libraries(loading ${CMAKE_DL_LIBS})
set_target_properties(loading PROPERTIES BUILD_RPATH $ORIGIN/../lib)
add_library(gl_plugin MODULE plugin.c ../support/headless.c)
target_link_libraries(gl_plugin OpenGL::EGL OpenGL::OpenGL)
add_library(gl_overlay MODULE overlay.c)
target_link_libraries(gl_overlay ${CMAKE_DL_LIBS})

add_executable(through_epoxy epoxy.c)
target_link_libraries(through_epoxy PkgConfig::EPOXY)
