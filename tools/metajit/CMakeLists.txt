find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_path(METAJIT_EDIT_INCLUDE_DIR histedit.h REQUIRED)
find_library(METAJIT_EDIT_LIBRARY edit REQUIRED)

add_executable(metajit
  Assembling.cpp
  Console.cpp
  Debugger.cpp
  Driver.cpp
  Failure.cpp
  Input.cpp
  Jobs.cpp
  LineEditor.cpp
  Lines.cpp
  LispPrompt.cpp
  Log.cpp
  Main.cpp
  ObjectFile.cpp
  OptionValues.cpp
  Output.cpp
  Profiler.cpp
  Progress.cpp
  Repl.cpp
  Settings.cpp
  Signals.cpp
  Streaming.cpp
  Tracer.cpp
  Translator.cpp
  TreePrinter.cpp
  Watch.cpp)
metajit_configure(metajit)

# LINK_ONLY keeps the library's internal headers out of reach.
target_include_directories(metajit PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(metajit SYSTEM PRIVATE
  ${METAJIT_EDIT_INCLUDE_DIR})
add_library(metajitEngineOnly INTERFACE)
target_link_libraries(metajitEngineOnly INTERFACE $<LINK_ONLY:metajitAPI>)
target_link_libraries(metajit PRIVATE metajitEngineOnly
  CLI11::CLI11 spdlog::spdlog Threads::Threads ${METAJIT_EDIT_LIBRARY})

# At a fixed address, LLVM's tables of pointers need no relocating at the start.
check_linker_flag(CXX -no-pie METAJIT_HAVE_NO_PIE)
if(METAJIT_HAVE_NO_PIE)
  target_link_options(metajit PRIVATE -no-pie)
endif()

# metajit_add_grammar() runs it, also for other machines.
if(METAJIT_JIT)
  target_link_libraries(metajit PRIVATE metajitOtherTargets)
  add_executable(metajit::compiler ALIAS metajit)
  set_target_properties(metajit PROPERTIES EXPORT_NAME compiler)
endif()
