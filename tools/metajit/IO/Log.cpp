//===- Log.cpp - The log that -v prints -----------------------------------===//

#include "IO/Log.h"
#include "metajit/Diagnostic.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

std::function<void(std::string_view)> metajit::cli::openLog() {
  auto Logger = std::make_shared<spdlog::logger>(
      "metajit", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  Logger->set_pattern("[%T.%f] %n: %v");
  return [Logger](std::string_view Line) {
    std::string Safe = printable(Line);
    Logger->log(spdlog::level::info, spdlog::string_view_t(Safe));
  };
}
