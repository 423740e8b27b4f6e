//===- Main.cpp - The main function for Catch2 version 2 ------------------===//

#define CATCH_CONFIG_MAIN
#include "Catch.h"
