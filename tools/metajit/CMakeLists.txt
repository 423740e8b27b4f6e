find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_path(METAJIT_EDIT_INCLUDE_DIR histedit.h REQUIRED)
find_library(METAJIT_EDIT_LIBRARY edit REQUIRED)

add_executable(metajit
  Main.cpp
  # The command line, read into Settings.
  Options/CommandLine.cpp
  Options/OptionValues.cpp
  Options/Settings.cpp
  # Files, the terminal, signals and exit statuses.
  IO/Console.cpp
  IO/Failure.cpp
  IO/Format.cpp
  IO/Input.cpp
  IO/Lines.cpp
  IO/Log.cpp
  IO/Output.cpp
  IO/Progress.cpp
  IO/Signals.cpp
  # Running a grammar over the inputs.
  Run/Assembling.cpp
  Run/Driver.cpp
  Run/Inputs.cpp
  Run/Jobs.cpp
  Run/ObjectFile.cpp
  Run/Streaming.cpp
  Run/Translator.cpp
  Run/Watch.cpp
  # Showing what a run does: traces, trees, profiles and the debugger.
  Inspect/Debugger.cpp
  Inspect/Profiler.cpp
  Inspect/Tracer.cpp
  Inspect/TreePrinter.cpp
  # The interactive prompts.
  Prompt/Completion.cpp
  Prompt/LineEditor.cpp
  Prompt/LispPrompt.cpp
  Prompt/Repl.cpp)
metajit_configure(metajit)

# LINK_ONLY keeps the library's internal headers out of reach. Those in
# Standalone need nothing else of the library.
target_include_directories(metajit PRIVATE
  ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include
  ${PROJECT_SOURCE_DIR}/lib/Support/Standalone)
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
