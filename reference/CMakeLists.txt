# glslang's static libraries refer to each other, and its pkg-config file names one that Debian
# does not ship.
foreach(name glslang MachineIndependent GenericCodeGen OGLCompiler OSDependent SPIRV
        glslang-default-resource-limits SPIRV-Tools-opt SPIRV-Tools)
    find_library(LIBRARY_${name} ${name} REQUIRED)
    list(APPEND glslang_libraries ${LIBRARY_${name}})
endforeach()
list(JOIN glslang_libraries , glslang_libraries)

glwitness_sources(sources state transfer shader raster legacy)
add_library(reference STATIC ${sources})
target_link_libraries(reference PUBLIC formats
                      PRIVATE "$<LINK_GROUP:RESCAN,${glslang_libraries}>" stdc++)

# The executor picks this build at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set_source_files_properties(shader/run/execute_avx2.c PROPERTIES COMPILE_OPTIONS -mavx2)
endif()
