glwitness_sources(sources base shader state transfer legacy raster bounds commands undefined
                  history)
add_library(reference STATIC ${sources})
target_link_libraries(reference PUBLIC formats PRIVATE glslang_libraries stdc++ m)

# glslang runs in a process of its own, which shader/glslang/server.c looks for in this folder.
set(server_folder ${GLWITNESS_LIBDIR}/glwitness)
add_executable(glwitness-compile compile_server/main.c compile_server/decompile.c
               shader/glslang/job.c shader/glslang/mailbox.c)
target_link_libraries(glwitness-compile formats glslang_libraries ${SPIRV_CROSS_LIBRARY} stdc++ m)
target_link_options(glwitness-compile PRIVATE LINKER:--gc-sections,--as-needed)
target_compile_definitions(glwitness-compile PRIVATE
                           $<$<BOOL:${GLWITNESS_SANITIZE}>:GLWITNESS_SANITIZE>)
set_target_properties(glwitness-compile PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${server_folder})
install(TARGETS glwitness-compile DESTINATION ${server_folder})

# The executor picks this build at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set_source_files_properties(shader/run/execute_avx2.c PROPERTIES COMPILE_OPTIONS -mavx2)
endif()

# The rasteriser reads registers through vectors of any type, and has a second build of its lanes.
glwitness_sources(raster_sources raster)
set_source_files_properties(${raster_sources} PROPERTIES COMPILE_OPTIONS -fno-strict-aliasing)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    glwitness_sources(lane_sources raster/lanes)
    add_library(raster_avx2 OBJECT ${lane_sources})
    target_compile_options(raster_avx2 PRIVATE -mavx2 -DRASTER_AVX2)
    target_link_libraries(raster_avx2 PRIVATE formats)
    target_sources(reference PRIVATE $<TARGET_OBJECTS:raster_avx2>)
endif()
