//===- Completion.cpp - What Tab offers in an input -----------------------===//

#include "Prompt/Completion.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::cli;

LineEditor::Offer cli::completeInput(const Grammar &G, std::string_view Input,
                                     const std::atomic<bool> *Cancel) {
  Completion Found = G.complete(Input, {.Cancel = Cancel});
  std::string Begun(Input.substr(Found.Offset, Found.Length));
  auto IsUpper = [](char C) { return C >= 'A' && C <= 'Z'; };
  LineEditor::Offer Offer{Begun.size()};
  for (const ExpectedItem &Item : Found.Items) {
    if (Item.Kind != ExpectedItem::Literal) {
      Offer.Others.push_back(Item.Text);
      continue;
    }
    // A keyword that ignores case goes on in lower case if it was begun so.
    std::string Rest = Item.Text.substr(Begun.size());
    if (!Item.Text.starts_with(Begun) && std::ranges::none_of(Begun, IsUpper))
      for (char &C : Rest)
        C = IsUpper(C) ? static_cast<char>(C - 'A' + 'a') : C;
    Offer.Words.push_back(Begun + Rest);
  }
  // A space follows the only word, if the grammar allows one there.
  if (Offer.Words.size() == 1 &&
      G.complete(std::string(Input.substr(0, Found.Offset)) + Offer.Words[0] +
                     ' ',
                 {.Cancel = Cancel})
          .Errors.empty())
    Offer.Words[0] += ' ';
  return Offer;
}
