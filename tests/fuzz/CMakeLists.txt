option(LOZENGE_FUZZ "Build the libFuzzer program, which needs Clang and the flags of the preset fuzz" OFF)

lozenge_add_tests(fuzz lozenge_output lozenge_formula)

if(LOZENGE_FUZZ)
    # The readers' own sources are compiled anew, since their libraries would bring in the whole solver.
    set(readers job/cells job/complex_columns job/file_format job/frame job/grid_data job/grid_interpolation job/interpolation
                job/samples job/stencils job/strings job/table
                job/table_by_number job/table_header job/table_layout job/table_lines job/text_file
                numerics/quadrature numerics/spline output/checkpoint_reader plugins/host/elf_section plugins/host/label
                plugins/host/naming problem/mesh problem/section)
    list(TRANSFORM readers REPLACE ".+" "${PROJECT_SOURCE_DIR}/framework/\\0.cpp")
    file(GLOB trials CONFIGURE_DEPENDS try_*.cpp)
    add_executable(fuzz libfuzzer/entry.cpp ${trials} ${readers})
    target_include_directories(fuzz PRIVATE $<TARGET_PROPERTY:lozenge_output,INCLUDE_DIRECTORIES>)
    find_package(nlohmann_json REQUIRED)
    target_link_libraries(fuzz PRIVATE lozenge_base lozenge_formula nlohmann_json::nlohmann_json)
    target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz PROPERTIES UNITY_BUILD_MODE GROUP)
    foreach(source IN LISTS trials readers)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME group)
        set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
    endforeach()
endif()
