withr::defer(print_table(), teardown_env())
