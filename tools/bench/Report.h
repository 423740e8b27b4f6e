//===- Report.h - What was measured, and how it is shown --------*- C++ -*-===//

#ifndef METAJIT_BENCH_REPORT_H
#define METAJIT_BENCH_REPORT_H

#include <optional>
#include <string>
#include <vector>

namespace bench {

/// The speeds of several parsers on the same inputs.
struct Comparison {
  struct Row {
    std::string Name;
    bool IsOurs;
    /// In MB/s, one for each input.
    std::vector<double> Rates;

    /// The geometric mean.
    double mean() const;
  };

  std::string Title;
  std::vector<std::string> Inputs;
  std::vector<Row> Rows;
};

struct Target {
  bool IsMinimum;
  double Bound;
};
inline Target atLeast(double Bound) { return {true, Bound}; }
inline Target atMost(double Bound) { return {false, Bound}; }

/// One figure, and the target that it is held to if it has one.
struct Finding {
  std::string What;
  double Value;
  /// Follows the number as it is, such as "×" or " ms".
  std::string Unit;
  std::optional<Target> Wanted;
  /// The figures that it was worked out from.
  std::string Basis;

  bool isMissed() const {
    return Wanted && !(Wanted->IsMinimum ? Value >= Wanted->Bound
                                         : Value <= Wanted->Bound);
  }
};

struct Report {
  std::vector<Comparison> Comparisons;
  std::vector<Finding> Findings;
  /// A sentence for each thing that could not be measured.
  std::vector<std::string> Omissions;

  void add(Finding F) { Findings.push_back(std::move(F)); }
  void append(const Report &);
  /// Markdown tables, padded so that they read well on a terminal too.
  std::string tables() const;
  /// An SVG picture of the comparisons.
  std::string chart() const;
};

/// The report that \p What was not measured, for lack of \p Needed.
Report leftOut(const std::string &What, const std::string &Needed);

/// With three significant digits, or all of those before the point.
std::string figure(double);
/// A time in the unit that suits it.
std::string duration(double Seconds);
/// Such as "1.20 ms against 3.40 ms".
std::string against(double Seconds, double OtherSeconds);

} // namespace bench

#endif
