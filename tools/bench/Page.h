//===- Page.h - The results in the manual -----------------------*- C++ -*-===//
//
// The page is written by hand, but for regions such as
//
//   <!-- begin speeds -->
//   <!-- end speeds -->
//
// which belong to the benchmark. It writes no targets there, and no comparison
// with an earlier release: those are for maintainers.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_BENCH_PAGE_H
#define METAJIT_BENCH_PAGE_H

#include "Report.h"
#include "System.h"

#include <string>
#include <vector>

namespace bench {

class Page {
public:
  /// Fails if the page lacks a region, which is better found before a run.
  explicit Page(Path File);

  /// Replaces the regions, and the chart in the .svg file beside the page.
  void write(const Report &, const std::string &Machine) const;

private:
  std::string filledIn(const Report &, const std::string &Machine) const;
  Path chartFile() const { return Path(File).replace_extension(".svg"); }

  Path File;
};

/// An SVG picture, with a panel of bars for each of Report::Headlines.
std::string chart(const std::vector<Comparison> &Headlines);

} // namespace bench

#endif
