add_subdirectory(metajit)
