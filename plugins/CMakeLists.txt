# Each folder NAME is a plugin: NAME.cpp with any other sources, an example job and a few lines on the equation.
# They see the SDK alone. The target `plugins` builds them all.
add_custom_target(plugins)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */*.cpp)
list(TRANSFORM sources REPLACE "/.*" "" OUTPUT_VARIABLE names)
list(REMOVE_DUPLICATES names)
foreach(name IN LISTS names)
    file(GLOB own_sources ${name}/*.cpp)
    lozenge_add_plugin(${name} ${own_sources})
    target_compile_options(${name} PRIVATE ${LOZENGE_WARNINGS})
    set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/lozenge/plugins")
    add_dependencies(plugins ${name})
    install(TARGETS ${name} LIBRARY DESTINATION lib/lozenge/plugins)
    install(DIRECTORY ${name} DESTINATION share/lozenge/plugins PATTERN "*.nc" EXCLUDE PATTERN "*.checkpoint" EXCLUDE)
endforeach()

target_link_libraries(formula PRIVATE Lozenge::formula)
