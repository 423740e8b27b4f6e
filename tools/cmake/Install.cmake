# What `cmake --install` and CPack give. All of it works wherever it is moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME metajit)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/metajit)
set(grammars_dir ${CMAKE_INSTALL_DATADIR}/metajit/grammars)

install(TARGETS metajitShared metajitStatic EXPORT metajit
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/metajit TYPE INCLUDE)
install(DIRECTORY grammars/ DESTINATION ${grammars_dir})
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/docs)
install(FILES README.md TYPE DOC)

if(METAJIT_BUILD_TOOLS)
  if(METAJIT_JIT)
    install(TARGETS metajit EXPORT metajit)
  else()
    install(TARGETS metajit)
  endif()
  install(FILES tools/metajit/metajit.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
# It links a library that is under the GPL, so it is a package of its own.
if(TARGET z80run)
  install(TARGETS z80run COMPONENT z80run)
endif()

install(EXPORT metajit NAMESPACE metajit:: FILE metajitTargets.cmake
  DESTINATION ${package_dir})
configure_package_config_file(tools/cmake/metajitConfig.cmake.in
  metajitConfig.cmake INSTALL_DESTINATION ${package_dir} PATH_VARS grammars_dir)
# A minor release takes the source code of clients of an earlier one.
write_basic_package_version_file(metajitConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/metajitConfig.cmake
              ${PROJECT_BINARY_DIR}/metajitConfigVersion.cmake
              tools/cmake/metajitAddGrammar.cmake
  DESTINATION ${package_dir})

foreach(folder INCLUDEDIR DATADIR)
  file(RELATIVE_PATH pc_${folder} ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
    ${CMAKE_INSTALL_FULL_${folder}})
endforeach()
list(TRANSFORM cxx_libraries PREPEND -l OUTPUT_VARIABLE pc_libraries)
string(JOIN " " pc_libraries ${pc_libraries} ${CMAKE_THREAD_LIBS_INIT})
foreach(file metajit.pc metajit-runtime.pc)
  configure_file(tools/cmake/${file}.in ${file} @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${file}
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The metajit project")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
  set(CPACK_DEBIAN_METAJIT_PACKAGE_NAME metajit)
  set(CPACK_DEBIAN_METAJIT_DESCRIPTION
    "The program, the library for C++ and C, the grammars and the manual.")
  set(CPACK_DEBIAN_Z80RUN_DESCRIPTION
    "An emulator for the CP/M programs that metajit makes.")
  include(CPack)
endif()
