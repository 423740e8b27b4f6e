# What only the historical notations need: the LISP of Little META, the parsers
# of paired grammars, and the Z80 assembler. The IR, the passes and the engines
# depend on none of it.
add_subdirectory(Lisp)
add_subdirectory(Paired)
add_subdirectory(Z80)
