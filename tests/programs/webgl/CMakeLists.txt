# The same cases run on the reference in the unit tests, and on ANGLE by tests/webgl/check-angle.
find_package(OpenGL REQUIRED COMPONENTS EGL OpenGL)
add_library(webgl_cases OBJECT draws.c framebuffers.c objects.c shaders.c support.c)
target_link_libraries(test_validator webgl_cases)
add_executable(webgl_on_driver on_driver.c)
target_link_libraries(webgl_on_driver webgl_cases OpenGL::EGL OpenGL::OpenGL)
