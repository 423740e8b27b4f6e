if(TARGET metajitAPI)
  add_subdirectory(metajit)
endif()
