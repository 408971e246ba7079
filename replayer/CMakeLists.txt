# The viewer serves no file from the disk, so its page is compiled in, as rows of name and content.
file(GLOB page_files CONFIGURE_DEPENDS view/page/*)
set(page_rows ${PROJECT_BINARY_DIR}/generated/view_page.inc)
add_custom_command(OUTPUT ${page_rows}
                   COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/view/page
                           -DOUTPUT=${page_rows} -P ${PROJECT_SOURCE_DIR}/cmake/embed_folder.cmake
                   DEPENDS ${page_files} ${PROJECT_SOURCE_DIR}/cmake/embed_folder.cmake)

glwitness_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/live/main\\.c$")
add_library(replayer STATIC ${sources} ${page_rows})
target_include_directories(replayer PRIVATE ${EGL_INCLUDE_DIR})
set_source_files_properties(look/picture_exr.c PROPERTIES COMPILE_OPTIONS
                            "-isystem${EXR_INCLUDE_DIR};-isystem${IMATH_INCLUDE_DIR}")
target_link_libraries(replayer PUBLIC validator
                      PRIVATE PkgConfig::PNG PkgConfig::GLFW PkgConfig::SNAPPY PkgConfig::ZLIB
                              PkgConfig::BROTLI PkgConfig::ZSTD PkgConfig::HTTP ${EXR_LIBRARY}
                              PkgConfig::ELF ${CMAKE_DL_LIBS})

# `record --trap` loads this into the program, so it must bring in no window system.
add_library(glwitness-validate SHARED live/live.c)
target_link_libraries(glwitness-validate PRIVATE replayer)
target_link_options(glwitness-validate PRIVATE
                    "LINKER:--exclude-libs,ALL,-z,nodelete,--gc-sections,--as-needed")
set_target_properties(glwitness-validate PROPERTIES
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${GLWITNESS_LIBDIR}/glwitness)

# `record --validate` runs it in this process instead.
add_executable(glwitness-live live/main.c)
target_link_libraries(glwitness-live PRIVATE glwitness-validate formats)
target_link_options(glwitness-live PRIVATE LINKER:--gc-sections,--as-needed)
set_target_properties(glwitness-live PROPERTIES INSTALL_RPATH $ORIGIN
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${GLWITNESS_LIBDIR}/glwitness)
install(TARGETS glwitness-validate glwitness-live DESTINATION ${GLWITNESS_LIBDIR}/glwitness)
