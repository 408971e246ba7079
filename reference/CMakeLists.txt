glwitness_sources(sources base shader state transfer legacy raster bounds commands undefined
                  history)
add_library(reference STATIC ${sources})
target_link_libraries(reference PUBLIC formats PRIVATE glslang_libraries stdc++ m)

# glslang runs in a process of its own, which shader/glslang/server.c looks for in this folder.
set(server_folder ${GLWITNESS_LIBDIR}/glwitness)
add_executable(glwitness-compile compile_server/main.c compile_server/decompile.c
               shader/glslang/job.c shader/glslang/mailbox.c)
target_link_libraries(glwitness-compile formats glslang_libraries ${SPIRV_CROSS_LIBRARY}
                      ${SPIRV_TOOLS_LIBRARY} stdc++ m)
target_link_options(glwitness-compile PRIVATE LINKER:--gc-sections,--as-needed)
target_compile_definitions(glwitness-compile PRIVATE
                           $<$<BOOL:${GLWITNESS_SANITIZE}>:GLWITNESS_SANITIZE>)
set_target_properties(glwitness-compile PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${server_folder})
install(TARGETS glwitness-compile DESTINATION ${server_folder})

# The rasteriser reads registers through vectors of any type.
glwitness_sources(raster_sources raster)
set_source_files_properties(${raster_sources} PROPERTIES COMPILE_OPTIONS -fno-strict-aliasing)

# The executor and the rasteriser's lanes have wider builds, which base/simd_level.c chooses among.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(avx2_options -mavx2 -mf16c)
    set(avx512_options ${avx2_options} -mavx512f -mavx512vl -mavx512bw -mavx512dq)
    glwitness_sources(lane_sources raster/lanes)
    foreach(set avx2 avx512)
        set_source_files_properties(shader/run/execute_${set}.c
                                    PROPERTIES COMPILE_OPTIONS "${${set}_options}")
        string(TOUPPER RASTER_${set} definition)
        add_library(raster_${set} OBJECT ${lane_sources})
        target_compile_options(raster_${set} PRIVATE ${${set}_options} -D${definition})
        target_link_libraries(raster_${set} PRIVATE formats)
        target_sources(reference PRIVATE $<TARGET_OBJECTS:raster_${set}>)
    endforeach()
endif()
