//===- Chart.cpp - The headlines as a bar chart ---------------------------===//

#include "Page.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <sstream>

using namespace bench;

constexpr int Width = 720, Margin = 16, BarsAt = 150, LongestBar = 500;
constexpr int RowHeight = 20, BarHeight = 14;

static void writeText(std::ostream &Out, long X, int Y, const char *Attributes,
                      const std::string &Text) {
  Out << "<text x='" << X << "' y='" << Y << "'" << Attributes << ">";
  for (char C : Text)
    Out << (C == '&' ? "&amp;" : C == '<' ? "&lt;" : std::string(1, C));
  Out << "</text>\n";
}

/// Draws below \p Y, fastest first and to a scale of its own. Gives the new Y.
static int writePanel(std::ostream &Out, Comparison Panel, int Y) {
  std::ranges::sort(Panel.Rows, std::greater(), &Comparison::Row::mean);
  writeText(Out, Margin, Y += RowHeight * 3 / 2, " font-weight='bold'",
            Panel.Title + ", MB/s");
  for (const Comparison::Row &Row : Panel.Rows) {
    long Length = std::lround(LongestBar * Row.mean() / Panel.Rows[0].mean());
    writeText(Out, BarsAt - 8, Y += RowHeight, " text-anchor='end'",
              Row.IsOurs ? "metajit" : Row.Name);
    Out << "<rect x='" << BarsAt << "' y='" << Y - BarHeight + 2 << "' width='"
        << Length << "' height='" << BarHeight << "' fill='"
        << (Row.IsOurs ? "#1f6feb" : "#afb8c1") << "'/>\n";
    writeText(Out, BarsAt + Length + 6, Y, "", figure(Row.mean()));
  }
  return Y;
}

std::string bench::chart(const std::vector<Comparison> &Headlines) {
  std::ostringstream Panels, Out;
  int Y = 0;
  for (const Comparison &Panel : Headlines)
    Y = writePanel(Panels, Panel, Y);
  // It has a background of its own, to be legible on a dark page.
  Out << "<svg xmlns='http://www.w3.org/2000/svg' width='" << Width
      << "' height='" << Y + Margin
      << "' font-family='sans-serif' font-size='13' fill='#1f2328'>\n"
         "<title>The speed of metajit and its peers</title>\n"
         "<rect width='100%' height='100%' fill='white'/>\n"
      << Panels.str() << "</svg>\n";
  return Out.str();
}
