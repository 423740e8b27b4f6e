//===- Report.cpp - Figures as Markdown tables ----------------------------===//

#include "Report.h"
#include "Measure.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iterator>
#include <numeric>
#include <sstream>

using namespace bench;

double Comparison::Row::mean() const { return geometricMean(Rates); }

void Report::addHeadline(std::string Title,
                         const std::vector<std::size_t> &Rows) {
  const Comparison &Whole = Comparisons.front();
  Comparison Part{std::move(Title), Whole.Inputs, {}};
  for (std::size_t Row : Rows)
    Part.Rows.push_back(Whole.Rows[Row]);
  Headlines.push_back(std::move(Part));
}

void Report::addCost(Topic Section, std::string What, std::string Result,
                     std::string Beside) {
  Costs.push_back(
      {Section, std::move(What), std::move(Result), std::move(Beside)});
}

void Report::append(const Report &More) {
  std::ranges::copy(More.Comparisons, std::back_inserter(Comparisons));
  std::ranges::copy(More.Findings, std::back_inserter(Findings));
  std::ranges::copy(More.Omissions, std::back_inserter(Omissions));
  std::ranges::copy(More.Headlines, std::back_inserter(Headlines));
  std::ranges::copy(More.Details, std::back_inserter(Details));
  std::ranges::copy(More.Costs, std::back_inserter(Costs));
}

Report bench::leftOut(const std::string &What, const std::string &Needed) {
  return {.Omissions = {"Left out: " + What + ", which needs " + Needed + "."}};
}

std::string bench::figure(double Value) {
  double Size = std::abs(Value);
  int Decimals = Size == 0 || Size >= 100 ? 0
                 : Size >= 10             ? 1
                 : Size >= 1              ? 2
                                          : 3;
  std::ostringstream Text;
  Text << std::fixed << std::setprecision(Decimals) << Value;
  return Text.str();
}

std::string bench::duration(double Seconds) {
  for (const char *Unit : {" s", " ms", " µs"}) {
    if (Seconds >= 1)
      return figure(Seconds) + Unit;
    Seconds *= 1000;
  }
  return figure(Seconds) + " ns";
}

std::string bench::against(double Seconds, double OtherSeconds) {
  return duration(Seconds) + " against " + duration(OtherSeconds);
}

static std::size_t width(const std::string &Text) {
  return std::ranges::count_if(Text, [](char C) { return (C & 0xC0) != 0x80; });
}

std::string bench::table(const std::vector<Cells> &Rows,
                         const std::vector<std::size_t> &Numeric) {
  std::vector<std::size_t> Widths(Rows.front().size(), 3);
  for (const Cells &Row : Rows)
    for (std::size_t I = 0; I < Row.size(); ++I)
      Widths[I] = std::max(Widths[I], width(Row[I]));
  auto IsNumeric = [&](std::size_t I) {
    return std::ranges::count(Numeric, I) != 0;
  };

  std::string Text;
  for (const Cells &Row : Rows) {
    for (std::size_t I = 0; I < Row.size(); ++I) {
      std::string Padding(Widths[I] - width(Row[I]), ' ');
      Text += "| " + (IsNumeric(I) ? Padding + Row[I] : Row[I] + Padding) + " ";
    }
    Text += "|\n";
    if (&Row != &Rows.front())
      continue;
    for (std::size_t I = 0; I < Row.size(); ++I)
      Text +=
          "| " + std::string(Widths[I] - 1, '-') + (IsNumeric(I) ? ": " : "- ");
    Text += "|\n";
  }
  return Text + "\n";
}

std::string bench::table(const Comparison &C) {
  bool HasMean = C.Inputs.size() > 1;
  std::vector<Cells> Rows{{C.Title + ", MB/s"}};
  std::ranges::copy(C.Inputs, std::back_inserter(Rows[0]));
  if (HasMean)
    Rows[0].emplace_back("geometric mean");
  for (const Comparison::Row &Parser : C.Rows) {
    Cells &Row = Rows.emplace_back(Cells{Parser.Name});
    std::ranges::transform(Parser.Rates, std::back_inserter(Row), figure);
    if (HasMean)
      Row.push_back(figure(Parser.mean()));
  }
  std::vector<std::size_t> AllButFirst(Rows[0].size() - 1);
  std::iota(AllButFirst.begin(), AllButFirst.end(), 1);
  return table(Rows, AllButFirst);
}

static std::string describeTarget(const Finding &F) {
  if (!F.Wanted)
    return {};
  std::ostringstream Text;
  Text << (F.Wanted->IsMinimum ? "≥ " : "≤ ") << F.Wanted->Bound << F.Unit
       << (F.isMissed() ? ": **missed**" : ": met");
  return Text.str();
}

std::string Report::tables() const {
  std::string Text;
  for (const std::string &Omission : Omissions)
    Text += Omission + "\n\n";
  for (const Comparison &C : Comparisons)
    Text += table(C);
  if (Findings.empty())
    return Text;
  std::vector<Cells> Rows{{"Measure", "Result", "Target", "From"}};
  for (const Finding &F : Findings)
    Rows.push_back(
        {F.What, figure(F.Value) + F.Unit, describeTarget(F), F.Basis});
  return Text + table(Rows, {1});
}
