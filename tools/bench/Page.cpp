//===- Page.cpp - The results in the manual -------------------------------===//

#include "Page.h"
#include "Measure.h"

#include <utility>

using namespace bench;

/// A row for each peer. Our own cells stand only in the first row of a job.
static std::string headlineTable(const std::vector<Comparison> &Headlines) {
  std::vector<Cells> Rows{
      {"Work", "Input", "MB/s", "Peer", "Its MB/s", "Ratio"}};
  for (const Comparison &C : Headlines) {
    const double Ours = C.Rows.front().mean();
    Cells Row{C.Title,
              C.Inputs.size() == 1
                  ? C.Inputs.front()
                  : "mean of " + std::to_string(C.Inputs.size()) + " files",
              figure(Ours)};
    for (std::size_t I = 1; I < C.Rows.size(); ++I) {
      const double Theirs = C.Rows[I].mean();
      Row.insert(Row.end(),
                 {C.Rows[I].Name, figure(Theirs), figure(Ours / Theirs) + "×"});
      Rows.push_back(std::exchange(Row, Cells(3)));
    }
  }
  return table(Rows, {2, 4, 5});
}

static std::string costTable(const std::vector<Cost> &Costs, Topic Section) {
  std::vector<Cells> Rows{{"Measure", "Result", "Compared with"}};
  for (const Cost &C : Costs)
    if (C.Section == Section)
      Rows.push_back({C.What, C.Result, C.Beside});
  return Rows.size() > 1 ? table(Rows, {1}) : "";
}

Page::Page(Path File) : File(std::move(File)) { filledIn({}, ""); }

std::string Page::filledIn(const Report &All,
                           const std::string &Machine) const {
  std::string Text = readFile(File);
  auto Fill = [&](const std::string &Region, const std::string &With) {
    const std::string Open = "<!-- begin " + Region + " -->",
                      Close = "<!-- end " + Region + " -->";
    std::size_t Begin = Text.find(Open), End = Text.find(Close, Begin);
    if (End == std::string::npos)
      fail(File.string() + " has no region from " + Open + " to " + Close);
    Text.replace(Begin, End - Begin, Open + "\n\n" + With);
  };

  Fill("speeds", headlineTable(All.Headlines) + "![The table as a chart](" +
                     chartFile().filename().string() + ")\n\n" + Machine +
                     "\n\n");
  std::string Details;
  for (const Comparison &C : All.Details)
    Details += table(C);
  Fill("details", Details);
  Fill("start-up", costTable(All.Costs, Topic::StartUp));
  Fill("tiers", costTable(All.Costs, Topic::Tiers));
  Fill("streams", costTable(All.Costs, Topic::Streams));
  Fill("compiled", costTable(All.Costs, Topic::Compiled));
  Fill("library", costTable(All.Costs, Topic::Library));
  return Text;
}

void Page::write(const Report &All, const std::string &Machine) const {
  writeFile(chartFile(), chart(All.Headlines));
  writeFile(File, filledIn(All, Machine));
}
