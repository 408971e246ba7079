find_package(OpenGL REQUIRED COMPONENTS EGL)
# Through libGL, which every tracer can intercept.
add_executable(benchmark_calls calls.c ../support/headless.c)
target_link_libraries(benchmark_calls formats OpenGL::EGL OpenGL::GL)
add_executable(benchmark_mappings mappings.c)
target_link_libraries(benchmark_mappings scene_support)
add_library(frame_clock MODULE frame_clock.c)
target_link_libraries(frame_clock ${CMAKE_DL_LIBS})
