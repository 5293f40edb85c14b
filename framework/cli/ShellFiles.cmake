# The man page and the shells' completions, which the program writes from its own help.
set(folder "${CMAKE_CURRENT_BINARY_DIR}/shell")
file(MAKE_DIRECTORY "${folder}")
add_custom_command(TARGET lozenge POST_BUILD WORKING_DIRECTORY "${folder}" VERBATIM
    COMMAND env LOZENGE_MPI=off sh -c
            "\"$0\" manual >lozenge.1 && \"$0\" completion bash >lozenge && \"$0\" completion zsh >_lozenge && \"$0\" completion fish >lozenge.fish"
            "$<TARGET_FILE:lozenge>")
install(FILES "${folder}/lozenge.1" DESTINATION share/man/man1)
install(FILES "${folder}/lozenge" DESTINATION share/bash-completion/completions)
install(FILES "${folder}/_lozenge" DESTINATION share/zsh/vendor-completions)
install(FILES "${folder}/lozenge.fish" DESTINATION share/fish/vendor_completions.d)
