lozenge_add_tests(run lozenge_run)
