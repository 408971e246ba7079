# See "Fuzzing" in docs/replaying.md.
foreach(name trace import replay)
    add_executable(fuzz_${name} ${name}.c)
    target_link_libraries(fuzz_${name} replayer)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
