# The distribution's Python comes first, since that is where its packages of pytest, xarray and netCDF4 go.
find_program(LOZENGE_PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python with pytest, xdist, xarray and netCDF4")

set(selection "")
set(environment "LOZENGE_BUILD_DIR=${PROJECT_BINARY_DIR}" PYTHONDONTWRITEBYTECODE=1)
if(LOZENGE_SANITIZE)
    # The numerics run some thirty times slower here. These files reach the readers, the writers and the plugin tools
    # in depth, and the tour takes a small job through the rest.
    set(selection -m "not long" test_tour.py test_command_line.py test_job.py test_data_files.py test_plugin_share.py
                  test_plugin_verify.py test_run_files.py test_run_set_up.py test_stored_formats.py
                  test_file_systems.py)
    list(APPEND environment LOZENGE_SANITIZE=1)
endif()

add_test(NAME end_to_end COMMAND "${LOZENGE_PYTHON}" -m pytest -q -p no:cacheprovider --durations=8
         --numprocesses=auto --maxprocesses=4 --dist=loadfile ${selection}
         WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(end_to_end PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1800)
