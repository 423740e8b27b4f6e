# How every target of the project is compiled.

include(CheckLinkerFlag)
find_package(Threads REQUIRED)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Static LLVM takes the default linker many times longer.
check_linker_flag(CXX -fuse-ld=lld METAJIT_HAVE_LLD)

function(metajit_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
  # Designated initializers leave fields at their defaults on purpose.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wno-missing-field-initializers
    $<$<BOOL:${METAJIT_WERROR}>:-Werror>
    # GCC 12 sees overlaps in std::string that cannot happen (GCC bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    # Clang 19 blames us for what std::stable_sort calls in libstdc++ 12.
    $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
  if(METAJIT_UNITY)
    set_target_properties(${target} PROPERTIES
      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    # GCC then takes each source file for a header.
    target_compile_options(${target} PRIVATE
      $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
  target_link_options(${target} PRIVATE
    $<$<BOOL:${METAJIT_HAVE_LLD}>:-fuse-ld=lld> LINKER:--gc-sections)
  if(METAJIT_SANITIZE)
    target_compile_definitions(${target} PRIVATE METAJIT_SANITIZED)
    target_compile_options(${target} PRIVATE -fsanitize=${METAJIT_SANITIZE}
      -fno-sanitize-recover=all -fno-omit-frame-pointer
      # That check reads the bytes before a function, which for generated code
      # may be in another page.
      $<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=function>)
    # This one would map a new shadow stack for each run, which switches stacks.
    if(METAJIT_SANITIZE MATCHES address)
      target_compile_options(${target} PRIVATE
        $<$<CXX_COMPILER_ID:Clang>:-fsanitize-address-use-after-return=never>)
    endif()
    target_link_options(${target} PRIVATE -fsanitize=${METAJIT_SANITIZE})
    # Outside the library, to optimise instrumented Catch2 and CLI11 takes far
    # longer than it saves, and their coverage would teach a fuzzer nothing.
    set(library ${PROJECT_SOURCE_DIR}/lib)
    cmake_path(IS_PREFIX library ${CMAKE_CURRENT_SOURCE_DIR} in_library)
    if(NOT in_library)
      target_compile_options(${target} PRIVATE -O0
        $<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=fuzzer-no-link>)
    endif()
  endif()
endfunction()

# metajit_library(Name source... [DEPENDS Name...]) makes the internal library
# metajitName. DEPENDS lists the internal libraries that it includes.
function(metajit_library name)
  cmake_parse_arguments(ARG "" "" DEPENDS ${ARGN})
  add_library(metajit${name} STATIC ${ARG_UNPARSED_ARGUMENTS})
  metajit_configure(metajit${name})
  set_target_properties(metajit${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  # A program that links metajit::runtime keeps only what it uses.
  target_compile_options(metajit${name} PRIVATE
    -ffunction-sections -fdata-sections)
  target_include_directories(metajit${name} PUBLIC
    ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
  set_property(GLOBAL APPEND PROPERTY METAJIT_LIBRARIES metajit${name})
  list(TRANSFORM ARG_DEPENDS PREPEND metajit)
  target_link_libraries(metajit${name} PUBLIC ${ARG_DEPENDS})
endfunction()

# metajit_objects(variable EXCEPT Name...) lists the object files of all the
# other internal libraries.
function(metajit_objects variable)
  cmake_parse_arguments(ARG "" "" EXCEPT ${ARGN})
  get_property(objects GLOBAL PROPERTY METAJIT_LIBRARIES)
  list(TRANSFORM ARG_EXCEPT PREPEND metajit)
  list(REMOVE_ITEM objects ${ARG_EXCEPT})
  list(TRANSFORM objects REPLACE ".+" "$<TARGET_OBJECTS:\\0>")
  set(${variable} ${objects} PARENT_SCOPE)
endfunction()
