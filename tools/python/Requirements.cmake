# Finds what a wheel is built from, and names the packages that are missing. Of
# each library it picks the static form, so that the wheel's user needs none.
# LLVM and the Unicode data are looked for later, with messages of their own.

# metajit_report_missing(package...) stops if there are any.
function(metajit_report_missing)
  if(ARGN)
    list(JOIN ARGN " " packages)
    message(FATAL_ERROR "Some of what metajit is built from is missing. On "
      "Debian and Ubuntu, install it with:\n  apt-get install ${packages}\n")
  endif()
endfunction()

# metajit_find_static(variable name package) finds a library, or notes its package.
function(metajit_find_static variable name package)
  find_library(${variable} NAMES lib${name}.a ${name})
  if(NOT ${variable})
    set(missing ${missing} ${package} PARENT_SCOPE)
  elseif(NOT ${variable} MATCHES "\\.a$")
    message(WARNING "There is no lib${name}.a, so this wheel will need "
      "${${variable}} wherever it is installed.")
  endif()
endfunction()

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  unset(CMAKE_CXX_COMPILER CACHE)
  metajit_report_missing(g++)
endif()
enable_language(C CXX)

set(missing)
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
find_package(CLI11 QUIET)
find_package(spdlog QUIET)
if(NOT Python_FOUND)
  list(APPEND missing python3-dev)
endif()
if(NOT CLI11_FOUND)
  list(APPEND missing libcli11-dev)
endif()
if(NOT spdlog_FOUND)
  list(APPEND missing libspdlog-dev)
endif()
metajit_find_static(METAJIT_WHEEL_EDIT edit libedit-dev)
if(NOT DEFINED METAJIT_JIT OR METAJIT_JIT)
  # LLVM's own search for zlib takes this variable as its answer.
  metajit_find_static(ZLIB_LIBRARY z zlib1g-dev)
  metajit_find_static(METAJIT_WHEEL_ZSTD zstd libzstd-dev)
endif()
metajit_report_missing(${missing})
find_package(nanobind CONFIG REQUIRED)

# LLVM links this target, and makes it only if it does not exist.
if(METAJIT_WHEEL_ZSTD)
  add_library(zstd::libzstd_shared UNKNOWN IMPORTED)
  set_target_properties(zstd::libzstd_shared PROPERTIES
    IMPORTED_LOCATION ${METAJIT_WHEEL_ZSTD})
endif()

# A static libedit does not bring along what it needs, which differs by system.
set(METAJIT_EDIT_LIBRARY ${METAJIT_WHEEL_EDIT})
if(METAJIT_WHEEL_EDIT MATCHES "\\.a$")
  foreach(name tinfo bsd md)
    find_library(METAJIT_WHEEL_${name} NAMES lib${name}.a ${name})
    if(METAJIT_WHEEL_${name})
      list(APPEND METAJIT_EDIT_LIBRARY ${METAJIT_WHEEL_${name}})
    endif()
  endforeach()
endif()
