set(documents share/doc/glwitness)
install(FILES README.md LICENSE DESTINATION ${documents})
install(DIRECTORY docs DESTINATION ${documents})

# These libraries are linked statically, so their terms go with ours.
file(READ LICENSE terms)
foreach(package glslang-dev spirv-tools libzstd-dev libxxhash-dev)
    if(EXISTS /usr/share/doc/${package}/copyright)
        file(READ /usr/share/doc/${package}/copyright more)
        string(APPEND terms "\n\nFrom ${package}:\n\n${more}")
    endif()
endforeach()
file(WRITE ${PROJECT_BINARY_DIR}/copyright "${terms}")
install(FILES ${PROJECT_BINARY_DIR}/copyright DESTINATION ${documents})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The glwitness authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "record, replay and validate the OpenGL calls of a program")
set(CPACK_PACKAGE_DESCRIPTION
"It records an unmodified program, replays the trace on any driver or on a
reference GL of its own, and tells which call went wrong, and whether that is
the program's fault or the driver's.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are opened at run time, where dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libegl1, libunwind8")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libegl-mesa0, libgl1-mesa-dri, xdg-utils")
include(CPack)
