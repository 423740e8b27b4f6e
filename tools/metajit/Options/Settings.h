//===- Settings.h - What the command line asks for --------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_OPTIONS_SETTINGS_H
#define METAJIT_TOOLS_OPTIONS_SETTINGS_H

#include "Inspect/Tracer.h"
#include "metajit/Decoder.h"
#include "metajit/Grammar.h"
#include "metajit/Stream.h"
#include "metajit/Z80.h"

#include <optional>
#include <string>
#include <vector>

namespace metajit::cli {

/// What is printed for each input.
enum class Product { Output, None, Tree, Json, Fields };

struct Settings {
  std::string GrammarPath;
  /// The text of -e, which stands in place of that.
  std::optional<std::string> Expression;
  /// "-" is standard input. There are none where no input is to be read.
  std::vector<std::string> Inputs;
  std::string OutputPath = "-";
  Options Load;

  Product Emit = Product::Output;
  bool Collapse = false;
  /// Print the grammar in this form, and run nothing.
  std::optional<Listing> List;
  /// Compile it ahead of time, and run nothing.
  bool Compiles = false;
  ObjectOptions Object;
  /// Where to list the files that the object was made from; empty for nowhere.
  std::string DepfilePath;
  /// Print what could come next in each input, in place of its product.
  bool Complete = false;
  /// Assemble the translation, and print the code in its place.
  bool Assemble = false;
  Z80Options Z80;
  std::string Encoding;
  BadBytes Undecodable = BadBytes::Error;
  /// Set where an input holds many matches, and is read as it comes.
  std::optional<StreamMode> Streams;
  bool Lines = false;
  unsigned Jobs = 1;

  RuleSet Traced;
  bool Check = false, Profile = false, Stats = false;
  bool Watch = false, Repl = false;
  /// Run the LISP prompt. There is no grammar, and Inputs are files to load.
  bool Lisp = false;

  /// The text of --help or --version. If there is one, nothing else is asked.
  std::string Answer;

  bool readsStandardInput() const;
  /// Whether --emit asks for some form of the grammar itself.
  bool emitsGrammar() const { return List || Compiles; }
  bool needsTree() const {
    return Emit != Product::Output && Emit != Product::None;
  }
  /// Takes the value of an --emit. Throws Failure if it is none.
  void setEmit(const std::string &Kind);
};

} // namespace metajit::cli

#endif
