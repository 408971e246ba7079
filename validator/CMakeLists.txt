# The HTML report carries its style and script, so they are compiled in as bytes.
foreach(name page.css page.js)
    set(path ${CMAKE_CURRENT_SOURCE_DIR}/report/page/${name})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    file(READ ${path} bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${name}.inc CONTENT "${bytes}")
endforeach()

glwitness_sources(sources rules hazards layer compare report)
list(FILTER sources EXCLUDE REGEX "/layer/(egl|glx)/")
add_library(validator STATIC ${sources})
target_link_libraries(validator PUBLIC reference PkgConfig::CJSON PkgConfig::DW PkgConfig::PNG)
# Rules and entry points register themselves, so nothing refers to their files.
target_link_options(validator INTERFACE
                    "LINKER:--whole-archive,$<TARGET_FILE:validator>,--no-whole-archive")

# The reference as an EGL and GLX driver, in a folder of its own that `glwitness run` puts on the path.
set(driver_folder ${GLWITNESS_LIBDIR}/glwitness)
glwitness_sources(egl_sources layer/egl layer/glx)
add_library(EGL_glwitness MODULE ${egl_sources})
target_link_libraries(EGL_glwitness PRIVATE validator PkgConfig::X11_XCB)
# It has threads of its own, so it must stay loaded.
target_link_options(EGL_glwitness PRIVATE "LINKER:--exclude-libs,ALL,-z,nodelete,--gc-sections")
set_target_properties(EGL_glwitness PROPERTIES
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${driver_folder})
configure_file(layer/egl/vendor.json ${PROJECT_BINARY_DIR}/${driver_folder}/vendor.json COPYONLY)
install(TARGETS EGL_glwitness DESTINATION ${driver_folder})
# It is one library under two names, so that a program which uses both has one reference.
set(glx_name ${PROJECT_BINARY_DIR}/${driver_folder}/libGLX_glwitness.so.0)
file(CREATE_LINK libEGL_glwitness.so ${glx_name} SYMBOLIC)
install(FILES layer/egl/vendor.json ${glx_name} DESTINATION ${driver_folder})
