//===- LiveGrammarTest.cpp - Grammars that change while in use ------------===//

#include "Helpers.h"

#include <future>
#include <latch>
#include <thread>

using namespace metajit;
using namespace metajit::test;

TEST_CASE("Each kind of edit makes a version") {
  Options How = onEachEngine();
  Folder Files;
  std::string Path = Files.write("g.ms", metaS("S = $W; W = 'a' .PUT(1);"));
  LiveGrammar Live(valueOf(Grammar::fromFile(Path, How)));
  Grammar First = Live.current();
  CHECK(Live.version() == 1);

  CHECK(Live.addAlternative("W", "'b' .PUT(2)"));
  CHECK(translate(Live, "ab") == "12");
  CHECK(Live.replaceRules("S = W W .PUT('.');"));
  CHECK(translate(Live, "ba") == "21.");
  CHECK(Live.replaceText(metaS("S = .ID .PUT(*);")));
  CHECK(translate(Live, "ab") == "ab");
  Files.write("g.ms", metaS("S = .NUMBER .PUT(*);"));
  CHECK(Live.reload());
  CHECK(translate(Live, "7") == "7");
  CHECK(Live.run("7").engine() == How.Use);
  Live.replace(First);
  CHECK(translate(Live, "aa") == "11");
  CHECK(Live.version() == 6);
}

TEST_CASE("A bad edit leaves the old version serving") {
  Folder Files;
  std::string Path = Files.write("g.ms", metaS("S = 'a' .PUT(1);"));
  LiveGrammar Live(valueOf(Grammar::fromFile(Path, onEachEngine())));
  CHECK(mentions(Live.addAlternative("S", "Lost").error(), "'Lost'"));
  CHECK(mentions(Live.replaceRules("S = ").error(), "error"));
  CHECK(mentions(Live.replaceText("S").error(), "g.ms:1:1"));
  std::filesystem::remove(Path);
  CHECK(mentions(Live.reload().error(), "g.ms"));
  CHECK(Live.version() == 1);
  CHECK(translate(Live, "a") == "1");
}

TEST_CASE("A run ends on its own version, which is then freed") {
  Options Plain = onEachEngine(), How = Plain;
  std::optional<LiveGrammar> Live;
  auto Captured = std::make_shared<int>();
  std::weak_ptr<int> FirstVersion = Captured;
  How.Tests["swap"] = [&, Held = std::move(Captured)](Arguments) {
    Live->replace(load("S = .PUT('new');", Plain));
    return !FirstVersion.expired();
  };
  Live.emplace(load("S = .ASK(swap) .PUT('old');", std::exchange(How, {})));
  CHECK(translate(*Live, "") == "old");
  CHECK(FirstVersion.expired());
  CHECK(translate(*Live, "") == "new");
}

TEST_CASE("A version is compiled for each kind of run before it serves") {
  if (!hasJit())
    return;
  LiveGrammar Live(load("S = 'a';", {.Use = Engine::Jit}));
  Observer Nobody;
  const RunOptions Kinds[] = {
      {}, {.BuildOutput = false}, {.BuildTree = true}, {.Watcher = &Nobody}};
  Live.prepare(Kinds[0]);
  for (const RunOptions &Kind : std::span(Kinds).subspan(1))
    CHECK(Live.run("a", Kind).ok());

  Grammar Next = valueOf(Live.addAlternative("S", "'b' .OUT('b')"));
  std::size_t Compiles = Next.statistics().Compiles;
  for (const RunOptions &Kind : Kinds) {
    CHECK(Live.run("b", Kind).ok());
    CHECK(!Live.run("c", Kind).ok());
  }
  CHECK(Next.statistics().Compiles == Compiles);
}

/// Statements that each start with a keyword, and are too large to be inlined.
static std::string manyStatements(int Count) {
  std::string Rules = ".WORD [a-z0-9]; S = $Any; Any = Say", Bodies;
  for (int I = 0; I < Count; ++I) {
    std::string Name = "S" + std::to_string(I);
    Rules += " / " + Name;
    Bodies += Name + " = 'key" + std::to_string(I) + "' ('(' " + Name +
              " ')' / .ID);";
  }
  return Rules + ";" + Bodies + "Say = 'say' ('(' Say ')' / .ID .PUT(*));";
}

TEST_CASE("An edit compiles little more than the rule that it changes") {
  if (!hasJit())
    return;
  std::size_t NumCompiled = 0;
  Options How{.Log = [&](std::string_view Line) {
    if (constexpr std::string_view Lead = "compiled: "; Line.starts_with(Lead))
      NumCompiled += std::stoul(std::string(Line.substr(Lead.size())));
  }};
  const RunOptions Run{.BuildOutput = true, .BuildTree = GENERATE(false, true)};
  LiveGrammar Live(load(manyStatements(30), How));
  Live.prepare(Run);
  // The program that explains errors has each rule once more.
  CHECK(std::exchange(NumCompiled, 0) >= 60);

  // The new keyword comes before all others, and the new rule shifts the rest.
  CHECK(Live.replaceRules("Say = 'say' ('(' Say ')' / Again / .ID .PUT(*));"
                          "Again = 'again' ('[' Again ']' / .PUT('!'));"));
  CHECK(NumCompiled <= 6);
  Result R = Live.run("key7 (key7 a) say (say again) key29 again say b", Run);
  CHECK(R.output() == "!b");
  CHECK(R.engine() == Engine::Jit);
  if (Run.BuildTree)
    CHECK(R.tree().root()[2][0].name() == "S29");
  CHECK(mentions(Live.run("key3 (key4 a)", Run).diagnostics(), "'key3'"));
}

TEST_CASE("Engine::Auto compiles nothing for an edit unless it is asked to") {
  LiveGrammar Live(load(manyStatements(3), {}));
  CHECK(translate(Live, "say a") == "a");
  Grammar Next = valueOf(Live.addAlternative("Say", "'-'"));
  CHECK(translate(Live, "- say b") == "b");
  CHECK(Next.statistics().Compiles == 0);
}

TEST_CASE("Threads make the first runs of a large grammar at once",
          "[threads]") {
  // These are short and few enough for drafts, and each needs other rules.
  const Grammar G = load(manyStatements(300), {});
  std::atomic<int> Wrong = 0;
  std::latch Ready(4);
  std::vector<std::jthread> Parsers;
  for (int First = 0; First < 4; ++First)
    Parsers.emplace_back([&, First] {
      Ready.arrive_and_wait();
      for (int I = First; I < 40; I += 4)
        Wrong += G.run("key" + std::to_string(I) + " a say b").output() != "b";
    });
  Parsers.clear();
  CHECK(Wrong == 0);
}

TEST_CASE("Runs go on while an edit is under way", "[threads]") {
  Options How = onEachEngine();
  std::latch Editing(1), Ran(1);
  How.Resolver = [&](const std::string &) {
    Editing.count_down();
    Ran.wait();
    return ".SYNTAX B; B = .PUT('new'); .END;";
  };
  LiveGrammar Live(load("S = .PUT('old');", How));
  auto Edit = std::async(std::launch::async, [&] {
    return Live.replaceText(metaS(".IMPORT \"slow.ms\"; S = B;"));
  });
  Editing.wait();
  CHECK(translate(Live, "") == "old");
  Ran.count_down();
  CHECK(Edit.get());
  CHECK(translate(Live, "") == "new");
}

TEST_CASE("Edits from several threads are all kept", "[threads]") {
  LiveGrammar Live(load("S = $W; W = 'z';", onEachEngine()));
  {
    std::vector<std::jthread> Editors;
    for (const char *Word : {"'a'", "'b'", "'c'", "'d'"})
      Editors.emplace_back([&, Word] { (void)Live.addAlternative("W", Word); });
  }
  CHECK(Live.version() == 5);
  CHECK(Live.run("abcdz").ok());
}

TEST_CASE("Four threads parse through a thousand swaps", "[threads][long]") {
  constexpr int Swaps = 1000;
  // Each version writes its number twice, so a run on two of them would show.
  auto Version = [](int Number) {
    std::string Put = " .PUT(" + std::to_string(Number) + ")";
    return metaS("S = 'a'" + Put + " .PUT(' ') B; B = 'b'" + Put + ";");
  };
  LiveGrammar Live(valueOf(Grammar::fromText(Version(0), onEachEngine())));

  std::atomic<int> Wrong = 0;
  std::atomic<int> Newest = 0;
  std::vector<std::jthread> Parsers;
  for (int I = 0; I < 4; ++I)
    Parsers.emplace_back([&](const std::stop_token &Stop) {
      Result R;
      for (int Last = 0; !Stop.stop_requested();) {
        Live.run("a b", R);
        std::string Output(R.output());
        int Number = std::atoi(Output.c_str());
        std::string Text = std::to_string(Number);
        Wrong += Output != Text + ' ' + Text || Number < Last;
        // Relaxed, so that it hides no race from the sanitizer.
        Newest.store(Last = Number, std::memory_order_relaxed);
        // Leaves the editor its share of a small machine.
        std::this_thread::sleep_for(std::chrono::microseconds(200));
      }
    });

  for (int Number = 1; Number <= Swaps && !Wrong; ++Number) {
    Wrong += !Live.replaceText(Version(Number));
    while (!Wrong && Newest.load(std::memory_order_relaxed) != Number)
      std::this_thread::yield();
  }
  Parsers.clear();
  CHECK(Wrong == 0);
  CHECK(Live.version() == Swaps + 1);
}
