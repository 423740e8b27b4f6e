//===- Assembler.cpp - Labels, addresses and the bytes in memory ----------===//

#include "Classic/Z80/Assembler.h"
#include "Support/Text.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::z80;

namespace {

constexpr std::size_t MaxErrors = 20;

/// Thrown at a use of a name whose own error has been noted.
struct AlreadyNoted {};

[[noreturn]] void failTooEarly(std::string_view Name) {
  throw Error{Name, "an ORG or DS needs " + quote(Name) +
                        " before its address is known"};
}

} // namespace

std::string z80::flatten(const Image &Code, int Begin) {
  std::string Bytes;
  for (const auto &[Address, Run] : Code) {
    Bytes.resize(Address - Begin);
    Bytes += Run;
  }
  return Bytes;
}

template <typename Action> void Assembler::attempt(Action Do) {
  if (Errors.size() == MaxErrors)
    return;
  try {
    Do();
  } catch (Error &E) {
    Errors.push_back(std::move(E));
  } catch (AlreadyNoted) {
  }
}

//===-- Names -------------------------------------------------------------===//

void Assembler::define(std::string_view Name, std::int64_t Value) {
  Symbols[toUpper(Name)].Value = Value;
}

int Assembler::addressOf(const std::string &Label) const {
  return int(*Symbols.at(Label).Value);
}

Assembler::Symbol &Assembler::find(std::string_view Name) {
  std::string Key = toUpper(Name);
  if (auto Found = Symbols.find(Key); Found != Symbols.end())
    return Found->second;
  std::vector<std::string> Known;
  for (const Line &L : Lines)
    if (!L.Label.empty())
      Known.emplace_back(L.Label);
  // Only its first use is reported.
  Symbols[Key].State = Symbol::Broken;
  throw Error{Name, "label " + quote(Name) + " is not defined" +
                        didYouMean(Name, Known)};
}

/// The value of a name. This is a depth-first search through the EQUs that it
/// depends on. Those may form a chain of any length, so the search has a stack
/// of its own.
std::int64_t Assembler::resolve(std::string_view Name) {
  struct Waiting {
    Symbol *Equate;
    std::size_t NextStep = 0;
  };
  std::vector<Waiting> Stack;
  auto Need = [&](std::string_view Needed) {
    Symbol &S = find(Needed);
    if (S.Value)
      return;
    if (S.State == Symbol::Broken)
      throw AlreadyNoted();
    if (S.State == Symbol::Busy)
      throw Error{Needed, quote(Needed) + " is defined in terms of itself"};
    if (Lines[*S.Definition].Does != Directive::Equate)
      failTooEarly(Needed);
    S.State = Symbol::Busy;
    Stack.push_back({&S});
  };

  try {
    for (Need(Name); !Stack.empty();) {
      auto &[Equate, NextStep] = Stack.back();
      const Line &L = Lines[*Equate->Definition];
      const Expression &E = L.Arguments[0].Value;
      if (NextStep == E.Steps.size()) {
        Equate->Value = E.evaluate(lookupAt(L));
        Stack.pop_back();
      } else if (const Expression::Step &S = E.Steps[NextStep++];
                 S.Does == Expression::Op::Name && S.Text != "$") {
        Need(S.Text);
      }
    }
  } catch (...) {
    for (Waiting W : Stack)
      W.Equate->State = Symbol::Broken;
    throw;
  }
  return *find(Name).Value;
}

Expression::Lookup Assembler::lookupAt(const Line &L) {
  return [this, &L](std::string_view Name) -> std::int64_t {
    if (Name != "$")
      return resolve(Name);
    if (!L.Address)
      failTooEarly(Name);
    return *L.Address;
  };
}

/// The value of a directive's first argument.
int Assembler::valueWithin(const Line &L, int Max, std::string_view What) {
  const Expression &E = L.Arguments[0].Value;
  return E.within(E.evaluate(lookupAt(L)), 0, Max, What);
}

//===-- Parsing -----------------------------------------------------------===//

void Assembler::add(Statement S) {
  std::string_view Label = S.Label;
  if (Label.empty() && S.Text.empty())
    return;
  Lines.push_back({std::move(S)});
  if (Label.empty())
    return;
  auto [Found, IsNew] = Symbols.insert({toUpper(Label), {Lines.size() - 1}});
  if (IsNew)
    return;
  std::string Message = "label " + quote(Label) + " is already defined";
  if (std::optional<std::size_t> First = Found->second.Definition)
    throw Error{Label, Message, Lines[*First].Label};
  throw Error{Label, Message + ", as an outside symbol"};
}

bool Assembler::parse(std::string_view Text) {
  while (!Text.empty() &&
         (Lines.empty() || Lines.back().Does != Directive::End)) {
    std::string_view Row = Text.substr(0, Text.find_first_of("\r\n"));
    attempt([&] { add(parseStatement(Row)); });
    Text.remove_prefix(std::min(Row.size() + 1, Text.size()));
  }
  return Errors.empty();
}

bool Assembler::uses(std::string_view Name) const {
  return std::ranges::any_of(Lines, [&](const Line &L) {
    return std::ranges::any_of(tokenize(L.Text),
                               [&](const Token &T) { return T.is(Name); });
  });
}

//===-- Addresses ---------------------------------------------------------===//

int Assembler::sizeOf(const Line &L) {
  if (L.Code)
    return int(L.Code->size());
  if (L.Does == Directive::Space)
    return valueWithin(L, MemorySize, "the size of a DS");
  std::size_t Size = 0;
  if (L.Does == Directive::Words)
    Size = 2 * L.Arguments.size();
  if (L.Does == Directive::Bytes)
    for (const Argument &A : L.Arguments)
      Size += A.Value.Steps.empty() ? A.Bytes.size() : 1;
  return int(std::min<std::size_t>(Size, MemorySize + 1));
}

bool Assembler::layOut(int Origin, int Lowest) {
  // After one error no later address means anything.
  attempt([&] {
    int Address = Origin;
    for (Line &L : Lines) {
      L.Address = Address;
      if (L.Does == Directive::Origin)
        Address = valueWithin(L, MemorySize - 1, "an address");
      if (!L.Label.empty() && L.Does != Directive::Equate)
        find(L.Label).Value = Address;
      if (!(L.Size = sizeOf(L)))
        continue;
      if (Address < Lowest)
        throw Error{L.Text, "a CP/M program can have no code below 0100H"};
      if ((Address += L.Size) > MemorySize)
        throw Error{L.Text, "the program goes past the end of memory at 64 KB"};
      if (Address > End) {
        End = Address;
        Last = L.Text;
      }
    }
  });
  return Errors.empty();
}

//===-- Bytes -------------------------------------------------------------===//

std::string Assembler::bytesOf(const Line &L) {
  Expression::Lookup ValueOf = lookupAt(L);
  if (L.Code)
    return L.Code->encode(*L.Address, ValueOf);

  std::string Bytes;
  auto Append = [&](const Argument &A) {
    if (A.Value.Steps.empty())
      Bytes += A.Bytes;
    else
      A.Value.append(Bytes, A.Value.evaluate(ValueOf),
                     L.Does == Directive::Words ? 2 : 1);
  };
  if (L.Does == Directive::Space) {
    if (L.Arguments.size() == 2)
      Append(L.Arguments[1]);
    Bytes.resize(L.Size, Bytes.empty() ? '\0' : Bytes[0]);
  } else if (L.Does == Directive::Bytes || L.Does == Directive::Words) {
    std::ranges::for_each(L.Arguments, Append);
  }
  return Bytes;
}

/// Adds \p Bytes to the image, joined with the runs that they touch.
void Assembler::place(int Address, const std::string &Bytes,
                      std::string_view Where) {
  auto EndOf = [](Image::iterator Run) {
    return Run->first + int(Run->second.size());
  };
  auto After = Code.upper_bound(Address);
  auto Run = After == Code.begin() ? Code.end() : std::prev(After);
  if ((Run != Code.end() && EndOf(Run) > Address) ||
      (After != Code.end() && After->first < Address + int(Bytes.size())))
    throw Error{Where, "this overlaps code that is already there"};
  if (Run == Code.end() || EndOf(Run) != Address)
    Run = Code.emplace(Address, "").first;
  Run->second += Bytes;
  if (After != Code.end() && After->first == EndOf(Run)) {
    Run->second += After->second;
    Code.erase(After);
  }
}

bool Assembler::encode(std::optional<char> Halt) {
  for (const Line &L : Lines)
    attempt([&] {
      if (L.Does == Directive::Equate)
        resolve(L.Label);
      if (L.Does == Directive::End && !L.Arguments.empty())
        Entry = valueWithin(L, MemorySize - 1, "an address");
      std::string Bytes = Halt && L.Code && L.Code->halts()
                              ? std::string(1, *Halt)
                              : bytesOf(L);
      if (Bytes.empty())
        return;
      place(*L.Address, Bytes, L.Text);
      Entry = Entry.value_or(*L.Address);
    });
  return Errors.empty();
}
