foreach(name scene scenery formats decoders known)
    add_executable(fault_${name} ${name}.c)
    target_link_libraries(fault_${name} formats scene_support)
endforeach()
