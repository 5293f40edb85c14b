cmake_minimum_required(VERSION 3.22)
project(Lozenge VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Multisymplectic solver for multi-Hamiltonian PDEs")

option(LOZENGE_TESTS "Build the tests and the benchmark" OFF)
option(LOZENGE_STRICT "Treat compiler warnings as errors" OFF)
option(LOZENGE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

# pip builds the Python module, and so do the tests. An interpreter cannot load one that is built with the sanitizers.
if(SKBUILD OR (LOZENGE_TESTS AND NOT LOZENGE_SANITIZE AND NOT LOZENGE_FUZZ))
    set(LOZENGE_BUILDS_PYTHON ON)
    # pip names its own interpreter. The tests take the distribution's, which has their packages.
    find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
endif()

include(GNUInstallDirs)
include(cmake/BuildSettings.cmake)
include(cmake/SystemLibraries.cmake)

add_subdirectory(sdk)
add_subdirectory(framework)
add_subdirectory(plugins)
if(LOZENGE_BUILDS_PYTHON)
    add_subdirectory(python/bindings)
endif()
include(cmake/Packaging.cmake OPTIONAL)

if(LOZENGE_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
