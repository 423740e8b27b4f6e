//===- Generate.cpp - Inputs and grammars of any size ---------------------===//

#include "Generate.h"
#include "Writer.h"

#include <vector>

using namespace bench;

std::string generate::messages(std::size_t Size) {
  Writer W;
  return (W << "[\n").fill(Size, ",\n", [&] {
    W << "  {\n    \"id\": 1" << W.digits(17) << ",\n    \"text\": \""
      << W.words(24) << W.pick({"", "", "\\n", " \\\"so\\\"", "\\u2026"})
      << "\",\n    \"link\": \"https://example.com/" << W.word()
      << "\",\n    \"author\": {\n      \"name\": \"" << W.words(2)
      << "\",\n      \"verified\": " << W.pick({"true", "false"})
      << "\n    },\n    \"in_reply_to\": null\n  }";
  }) + "\n]\n";
}

std::string generate::catalogue(std::size_t Size) {
  Writer W;
  const std::string Line = "\n" + std::string(16, ' ');
  return (W << "{").fill(Size, ",", [&] {
    W << "\n    \"" << W.digits(9) << "\": {\n        \"stock\": [";
    W.list(8, ",", [&] {
      W << "\n            {" << Line << "\"warehouse\": " << W.number(900000)
        << "," << Line << "\"shelves\": []," << Line
        << "\"amount\": " << W.number(500) << "\n            }";
    });
    W << "\n        ]\n    }";
  }) + "\n}\n";
}

std::string generate::outlines(std::size_t Size) {
  Writer W;
  return (W << "[").fill(Size, ",\n", [&] {
    W << "{\"type\":\"Polygon\",\"coordinates\":[[";
    W.list(200, ",", [&] {
      W << "[-" << W.number(180) << "." << W.digits(6 + W.below(10)) << ","
        << W.number(90) << "." << W.digits(6 + W.below(10)) << "]";
    });
    W << "]]}";
  }) + "]\n";
}

std::string generate::shortNumbers(std::size_t Size) {
  Writer W;
  return (W << "[").fill(Size, ",", [&] {
    W << "[";
    W.list(30, ",", [&] { W << W.number(W.oneIn(2) ? 10 : 1000); });
    W << "]";
  }) + "]";
}

std::string generate::shortStrings(std::size_t Size) {
  Writer W;
  return (W << "[").fill(Size, ",", [&] {
    W << "{";
    W.list(8, ",", [&] {
      W << "\"" << W.pick({"id", "k", "to", "tag", "name"}) << "\":\""
        << W.word() << "\"";
    });
    W << "}";
  }) + "]";
}

static void writeSqlValue(Writer &W, unsigned Depth) {
  W.list(2, W.pick({" + ", " - ", " * "}), [&] {
    if (Depth && W.oneIn(3)) {
      W << W.pick({"(", "sum(", "max(", "abs("});
      writeSqlValue(W, Depth - 1);
      W << ")";
    } else if (W.oneIn(4)) {
      W << W.number(1000);
    } else {
      W << W.pick({"", "a.", "b."}) << "c_" << W.word();
    }
  });
}

static void writeSelect(Writer &W, unsigned Depth) {
  W << "SELECT ";
  W.list(6, ",\n       ", [&] {
    writeSqlValue(W, 2);
    W << " AS r_" << W.word();
  });
  W << "\nFROM t_" << W.word() << " a JOIN t_" << W.word()
    << " b ON a.id = b.id\nWHERE ";
  W.list(4, "\n  AND ", [&] {
    writeSqlValue(W, 1);
    if (Depth && W.oneIn(5)) {
      W << " IN (";
      writeSelect(W, Depth - 1);
      W << ")";
    } else {
      W << W.pick({" = '", " <= '", " LIKE '"}) << W.word() << "'";
    }
  });
  if (W.oneIn(2))
    W << "\nGROUP BY c_" << W.word() << "\nORDER BY 1 DESC\nLIMIT 100";
}

std::string generate::sql(std::size_t Size) {
  Writer W;
  return W.fill(Size, "", [&] {
    writeSelect(W, 2);
    W << ";\n";
  });
}

static void writeLplVariable(Writer &W) {
  W << W.pick({"X", "SUM", "Count", "TOTAL", "index", "LIMIT"}) << W.number(40);
}

static void writeLplSum(Writer &W, unsigned Depth) {
  W.list(3, W.pick({" + ", " - "}), [&] {
    if (Depth && W.oneIn(6)) {
      writeLplSum(W << "(", Depth - 1);
      W << ")";
    } else if (W.oneIn(3)) {
      W << W.number(W.oneIn(2) ? 10 : 65536);
    } else {
      writeLplVariable(W);
    }
  });
}

static void writeLplAction(Writer &W, unsigned LastLabel) {
  switch (W.below(8)) {
  case 0:
    W << "GO TO STEP" << std::to_string(LastLabel + W.below(2));
    return;
  case 1:
    W << W.pick({"INPUT ", "OUTPUT "});
    return W.list(3, ", ", [&] { writeLplVariable(W); });
  case 2:
  case 3:
    writeLplSum(W << "IF ", 1);
    writeLplSum(W << W.pick({" = ", " < ", " > "}), 0);
    return writeLplAction(W << " THEN ", LastLabel);
  default:
    writeLplVariable(W << "LET ");
    return writeLplSum(W << " := ", 2);
  }
}

std::string generate::lpl(std::size_t Size) {
  Writer W;
  unsigned Label = 0;
  std::string Text = W.fill(Size, "", [&] {
    W << "STEP" << std::to_string(++Label) << ":\n    ";
    W.list(20, ";\n    ", [&] { writeLplAction(W, Label); });
    W << ";\n";
  });
  return Text + "STEP" + std::to_string(Label + 1) + ": OUTPUT X0\nEND\n";
}

std::string generate::csv(std::size_t Size) {
  Writer W;
  return W.fill(Size, "", [&] {
    W << W.number(100000) << "," << W.word() << ",\"" << W.words(4)
      << W.pick({"", "", ", Ltd", " \"\"new\"\""}) << "\"," << W.number(900)
      << "." << W.digits(2) << "," << W.pick({"", "yes", "no"}) << ",20"
      << W.digits(2) << "-03-14\r\n";
  });
}

std::string generate::systemLog(std::size_t Size) {
  Writer W;
  auto Address = [&W] {
    W << W.number(224) << "." << W.number(256) << "." << W.number(256) << "."
      << W.number(256);
  };
  return W.fill(Size, "", [&] {
    W << W.pick({"Jan", "Jun", "Nov"}) << " 1" << W.digits(1) << " 0"
      << W.digits(1) << ":4" << W.digits(1) << ":2" << W.digits(1) << " node"
      << W.number(40) << " " << W.pick({"sshd", "cron", "kernel", "postfix"})
      << "[" << W.number(60000) << "]: ";
    if (unsigned Kind = W.below(100); !Kind) {
      W << "Failed password for " << W.word() << " from ";
      Address();
      W << " port " << W.number(65536) << " ssh2";
    } else if (Kind < 20) {
      W << "Connection from ";
      Address();
      W << " closed after " << W.number(5000) << " ms";
    } else {
      W << W.words(12);
    }
    W << "\n";
  });
}

std::string generate::accessLog(std::size_t Size) {
  Writer W;
  return W.fill(Size, "", [&] {
    W << "192.0.2." << W.number(256) << " - - [1" << W.digits(1) << "/"
      << W.pick({"Jan", "Jun", "Nov"}) << "/2025:08:3" << W.digits(1)
      << ":00 +0000] \"GET /" << W.word() << "/" << W.word() << " HTTP/1.1\" "
      << W.pick({"200 ", "304 ", "404 "}) << W.number(90000)
      << " \"-\" \"Mozilla/5.0 (" << W.words(6) << ")\"\n";
  });
}

generate::Language generate::language(unsigned Rules, unsigned Seed) {
  Writer W(Seed);
  W << ".SYNTAX Program;\n.WORD [a-z0-9];\nProgram = S0*;\n"
       "Sum = Product ([+\\-] Product)*;\nProduct = Factor ([*/] Factor)*;\n"
       "Factor = .ID / .NUMBER / '(' Sum ')';\n";
  // The statements form a tree with four branches to a node, so all are in use.
  unsigned Statements = Rules - 4;
  std::vector<std::string> Keywords;
  for (unsigned I = 0; I < Statements; ++I) {
    Keywords.push_back(W.word() + std::to_string(I));
    W << "S" << std::to_string(I) << " = '" << Keywords[I] << "' .ID ("
      << W.pick({"'=' Sum", "'(' Sum (',' Sum)* ')'", "':' .STRING"})
      << ")? .OUT('" << W.word() << "', *) (';' / '{' (S0";
    for (unsigned J = 4 * I + 1; J <= 4 * I + 4 && J < Statements; ++J)
      W << " / S" << std::to_string(J);
    W << ")* '}');\n";
  }
  return {(W << ".END;\n").take(),
          Keywords[0] + " outer { " + Keywords[0] + " inner; }\n"};
}
