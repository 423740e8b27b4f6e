//===- UnicodeTableWriter.cpp - Writes the tables of Unicode.cpp ----------===//
//
// This program runs during the build. It reads the files of the Unicode
// Character Database, and writes their properties and case folding as C++
// arrays, so that the library needs no data when it runs.
//
// Unicode's annex 44 describes the files. A line is fields between semicolons,
// and then perhaps a comment:
//
//   0041..005A    ; Latin # LATIN CAPITAL LETTER A..LATIN CAPITAL LETTER Z
//
//===----------------------------------------------------------------------===//

#include "Support/CharSet.h"

#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

using namespace metajit;

namespace {
using Fields = std::vector<std::string>;
/// The code points that have each value of a property.
using Values = std::map<std::string, std::vector<CharSet::Range>>;

class TableWriter {
public:
  explicit TableWriter(std::filesystem::path Folder)
      : Folder(std::move(Folder)) {}
  std::string run();

private:
  std::ifstream open(const char *File) const;
  std::vector<Fields> read(const char *File) const;
  Values readValues(std::initializer_list<const char *> Files) const;
  std::string readVersion() const;
  void addCategories();
  void addScripts();
  void addBinaryProperties();
  void add(std::span<const std::string> Names, const char *Kind,
           const CharSet &Members);

  std::filesystem::path Folder;
  std::ostringstream Ranges, Properties;
  std::size_t NumRanges = 0;
};
} // namespace

std::ifstream TableWriter::open(const char *File) const {
  std::ifstream In(Folder / File);
  if (!In)
    throw std::runtime_error("cannot read " + (Folder / File).string());
  return In;
}

/// Each line that holds data. No field that matters here has a space in it.
std::vector<Fields> TableWriter::read(const char *File) const {
  std::vector<Fields> Lines;
  std::ifstream In = open(File);
  for (std::string Line; std::getline(In, Line);) {
    Line = Line.substr(0, Line.find('#'));
    std::erase_if(Line, [](char C) { return C == ' ' || C == '\t'; });
    std::istringstream Parts(Line);
    Fields Found;
    for (std::string Field; std::getline(Parts, Field, ';');)
      Found.push_back(Field);
    if (!Found.empty())
      Lines.push_back(std::move(Found));
  }
  return Lines;
}

Values
TableWriter::readValues(std::initializer_list<const char *> Files) const {
  auto CodePoint = [](const std::string &Hex) {
    return static_cast<char32_t>(std::stoul(Hex, nullptr, 16));
  };
  Values Found;
  for (const char *File : Files)
    for (const Fields &Line : read(File))
      // A third field is the value of a property that is not binary.
      if (Line.size() == 2)
        Found[Line[1]].push_back(
            {CodePoint(Line[0]),
             CodePoint(Line[0].substr(Line[0].rfind('.') + 1))});
  return Found;
}

/// Each file opens with its own name, as "# Scripts-15.0.0.txt".
std::string TableWriter::readVersion() const {
  std::string Line;
  std::getline(open("Scripts.txt"), Line);
  Line.erase(0, Line.find('-') + 1);
  return Line.substr(0, Line.find('.', Line.find('.') + 1));
}

void TableWriter::add(std::span<const std::string> Names, const char *Kind,
                      const CharSet &Members) {
  if (Members.empty())
    return;
  for (const std::string &Name : Names)
    Properties << "{\"" << Name << "\", Property::" << Kind << ", " << NumRanges
               << ", " << Members.ranges().size() << "},\n";
  for (CharSet::Range R : Members.ranges())
    Ranges << '{' << +R.Low << ", " << +R.High << "},\n";
  NumRanges += Members.ranges().size();
}

void TableWriter::addCategories() {
  Values Categories = readValues({"extracted/DerivedGeneralCategory.txt"});
  for (const Fields &Line : read("PropertyValueAliases.txt")) {
    if (Line[0] != "gc")
      continue;
    // L is the group of Lu, Ll and so on. LC is the letters that have case.
    CharSet Members;
    for (const auto &[Name, Own] : Categories)
      if (Line.at(1) == "LC" ? Name == "Lu" || Name == "Ll" || Name == "Lt"
                             : Name.starts_with(Line[1]))
        Members.add(CharSet(Own));
    add(std::span(Line).subspan(1), "Category", Members);
  }
  // Unicode's guidelines for regular expressions (UTS #18) add these three.
  add(Fields{"Any"}, "Binary", CharSet::all());
  add(Fields{"ASCII"}, "Binary", {{0, 127}});
  add(Fields{"Assigned"}, "Binary", CharSet(Categories["Cn"]).complement());
}

void TableWriter::addScripts() {
  Values Scripts = readValues({"Scripts.txt"});
  CharSet Unknown = CharSet::all();
  for (const auto &Script : Scripts)
    Unknown = Unknown.without(CharSet(Script.second));
  for (const Fields &Line : read("PropertyValueAliases.txt"))
    if (Line[0] == "sc")
      add(std::span(Line).subspan(1), "Script",
          Line.at(2) == "Unknown" ? Unknown : CharSet(Scripts[Line[2]]));
}

void TableWriter::addBinaryProperties() {
  Values Binary = readValues({"PropList.txt", "DerivedCoreProperties.txt",
                              "DerivedNormalizationProps.txt",
                              "extracted/DerivedBinaryProperties.txt",
                              "emoji/emoji-data.txt"});
  for (const Fields &Line : read("PropertyAliases.txt"))
    add(Line, "Binary", CharSet(Binary[Line.at(1)]));
}

std::string TableWriter::run() {
  addCategories();
  addScripts();
  addBinaryProperties();
  std::ostringstream Out;
  Out << "// Written by UnicodeTableWriter.cpp.\n"
      << "constexpr std::string_view Version = \"" << readVersion() << "\";\n"
      << "constexpr CharSet::Range PropertyRanges[] = {\n"
      << Ranges.str() << "};\nconstexpr Property Properties[] = {\n"
      << Properties.str() << "};\nconstexpr Folding Foldings[] = {\n";
  // Simple folding is made of the mappings of status C and S.
  for (const Fields &Line : read("CaseFolding.txt"))
    if (Line.at(1) == "C" || Line[1] == "S")
      Out << "{0x" << Line[0] << ", 0x" << Line.at(2) << "},\n";
  Out << "};\n";
  return Out.str();
}

int main(int Count, char **Arguments) {
  try {
    if (Count != 3)
      throw std::runtime_error("give the folder to read and the file to write");
    // An interrupted build must not leave half of the file under its name.
    std::string Path = Arguments[2], Temporary = Path + ".new";
    std::ofstream Out;
    Out.exceptions(std::ios::failbit | std::ios::badbit);
    Out.open(Temporary);
    Out << TableWriter(Arguments[1]).run();
    Out.close();
    std::filesystem::rename(Temporary, Path);
    return 0;
  } catch (const std::exception &Error) {
    std::cerr << "cannot write the Unicode tables: " << Error.what() << '\n';
    return 1;
  }
}
