# This needs a program that compiles grammars. A build without LLVM, or for
# another machine, has one only if it is given one.
if(NOT METAJIT_COMPILER AND (CMAKE_CROSSCOMPILING OR NOT TARGET metajit::compiler))
  return()
endif()

metajit_unittest(Ports NativeCodeTest.cpp)
foreach(name csv-to-json json lpl lua)
  metajit_add_grammar(PortsTests GRAMMAR ${metajit_GRAMMARS_DIR}/${name}.ms)
endforeach()
foreach(file runs.ms keywords.peg)
  metajit_add_grammar(PortsTests GRAMMAR ${file})
endforeach()
