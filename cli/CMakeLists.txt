glwitness_sources(sources .)
add_executable(glwitness ${sources})
target_compile_definitions(glwitness PRIVATE GLWITNESS_VERSION="${PROJECT_VERSION}")
set_source_files_properties(record.c PROPERTIES COMPILE_DEFINITIONS
                            GLWITNESS_MULTIARCH=$<BOOL:${CMAKE_LIBRARY_ARCHITECTURE}>)
target_link_libraries(glwitness PRIVATE formats replayer)
add_dependencies(glwitness shims glwitness-live glwitness-compile EGL_glwitness)
install(TARGETS glwitness RUNTIME DESTINATION bin)

set(share ${PROJECT_BINARY_DIR}/share)
add_custom_command(TARGET glwitness POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E make_directory ${share}/man/man1
            ${share}/bash-completion/completions ${share}/zsh/vendor-completions
    COMMAND glwitness --man | gzip -9n > ${share}/man/man1/glwitness.1.gz
    COMMAND glwitness --completion bash > ${share}/bash-completion/completions/glwitness
    COMMAND glwitness --completion zsh > ${share}/zsh/vendor-completions/_glwitness)
install(DIRECTORY ${share} DESTINATION .)
