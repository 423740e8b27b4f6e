//===- Tiering.cpp - Whether native code arrives in time ------------------===//
//
// These rows use the default engine with an empty cache, and go by the wall
// clock, since work on another core is not what a user waits for.
//
//===----------------------------------------------------------------------===//

#include "Benchmarks.h"
#include "Generate.h"
#include "Peers/Peers.h"
#include "metajit/LiveGrammar.h"

#include <algorithm>
#include <cmath>
#include <map>

using namespace bench;
using namespace metajit;

/// The time of a whole process that starts with an empty cache.
static double timeColdProcess(const Path &Grammar, const Path &File,
                              const std::string &Use,
                              const Path &Output = "/dev/null") {
  Scratch Folder;
  return timeOnce(
      [&] {
        runProgram({"metajit", "--engine=" + Use, Grammar, File},
                   Folder / "cache", Output);
      },
      Clock::Wall);
}

static std::string onCores(unsigned Cores) {
  return Cores == 1 ? "on one core" : "on two cores";
}

Report bench::parseLargeFile(const Setup &S) {
  std::optional<Language> Sql = S.Files.duckDb();
  if (!Sql)
    return leftOut("64 MB of DuckDB's SQL", DuckDbFiles);
  std::string Text;
  while (Text.size() < 64'000'000)
    (Text += Sql->Text.Files[0].Text) += "\n-- piece\n";
  Scratch Folder;
  Path File = Folder.add("large.sql", Text);
  const Task Peer = [&] {
    if (peers::countSqlStatementsInPieces(Text) < 0)
      fail("libpg_query rejects the copies of " + Sql->Text.Name);
  };

  std::vector<double> Theirs;
  std::map<unsigned, std::vector<double>> Ours;
  for (unsigned Round = 0; Round < S.slowRounds(); ++Round) {
    Theirs.push_back(timeOnce(Peer, Clock::Wall));
    for (unsigned Cores : {1, 2}) {
      CoreLimit Pinned(Cores);
      Ours[Cores].push_back(timeColdProcess(Sql->Grammar, File, "auto"));
    }
  }
  Report R;
  for (const auto &[Cores, Times] : Ours) {
    std::string What =
        "A whole process with duckdb.peg on 64 MB, " + onCores(Cores);
    R.add({What + ", against libpg_query", median(Theirs) / median(Times), "×",
           atLeast(1), against(median(Times), median(Theirs))});
    R.addCost(Topic::Tiers, What, duration(median(Times)),
              duration(median(Theirs)) + " for libpg_query");
  }
  return R;
}

namespace {
/// A grammar with inputs of any size.
struct Scalable {
  Path Grammar;
  Goal Wanted;
  std::function<std::string(std::size_t)> Generate;
};

/// The default engine and the better of the others, on one input.
struct Outcome {
  std::string Size, Rival;
  double Auto, Best;
  unsigned Cores;

  double ratio() const { return Auto / Best; }
  /// The ratio that is 15% or 5 ms more, rounded down to two decimals.
  double allowed() const {
    return std::max(1.15, std::floor(100 * (Best + 5e-3) / Best) / 100);
  }
};

/// Races the engines on inputs that get longer from one call to the next.
class EngineRace {
public:
  Outcome run(const Setup &, const Path &Grammar, const Path &File,
              const std::string &Size);

private:
  /// The last time of each. A longer input cannot take less.
  std::map<std::string, double> Latest{{"interp", 0}, {"jit", 0}};
};
} // namespace

// The least time of each counts, and not the median. A virtual machine may take
// seconds to give a process fresh memory, or slow it by half, and the worst of
// dozens of medians would show that and nothing else.
Outcome EngineRace::run(const Setup &S, const Path &Grammar, const Path &File,
                        const std::string &Size) {
  std::map<std::string, double> Least;
  auto Time = [&](const std::string &Use) {
    double Taken = timeColdProcess(Grammar, File, Use);
    double &Best = Least.try_emplace(Use, Taken).first->second;
    return Best = std::min(Best, Taken);
  };
  // Long runs are the steadiest, and get the fewest rounds.
  const double Enough = now(Clock::Wall) + 4;
  for (unsigned Round = 0; Round < S.slowRounds() ||
                           (Round < S.Rounds && now(Clock::Wall) < Enough);
       ++Round) {
    // The host of a virtual machine may take back free memory every few
    // seconds. In a fixed order, the same engine could pay for that each time.
    const bool GoesFirst = Round % 2 == 0;
    if (GoesFirst)
      Time("auto");
    // Most of the time would go to an engine that is already far behind.
    for (auto [Use, Other] :
         {std::pair("interp", "jit"), std::pair("jit", "interp")})
      if (!Least.contains(Other) || Latest[Use] < 1.3 * Latest[Other])
        Latest[Use] = Time(Use);
    if (!GoesFirst)
      Time("auto");
  }
  std::string Rival = Least.contains("jit") && Latest["jit"] < Latest["interp"]
                          ? "jit"
                          : "interp";
  return {Size, Rival, Least["auto"], Latest[Rival], availableCores()};
}

/// Goes round \p Units, and takes each that still fits into \p Size bytes.
static std::string fillWith(const std::vector<std::string> &Units,
                            std::size_t Size) {
  std::string Text;
  for (std::size_t Before = 1; Before != Text.size();) {
    Before = Text.size();
    for (const std::string &Unit : Units)
      if (Text.size() + Unit.size() <= Size)
        Text += Unit;
  }
  if (Text.size() < Size / 2)
    fail("cannot make an input of " + std::to_string(Size) + " bytes");
  return Text;
}

/// Makes inputs by repeating the outermost nodes that are called \p Unit.
static Scalable fromUnits(const Language &L, std::string_view Unit) {
  Parser Reader(L.Grammar, Goal::Tree, Engine::Interpreter);
  std::vector<std::string> Units;
  for (const Input &In : L.Text.Files)
    Reader.accept(In.Text).tree().walk([&](Node N) {
      if (N.name() == Unit)
        Units.push_back(std::string(N.text()) + '\n');
      return N.name() != Unit;
    });
  return {L.Grammar, Goal::Check, [Units = std::move(Units)](std::size_t Size) {
            return fillWith(Units, Size);
          }};
}

static Outcome worstOf(const std::vector<Outcome> &Outcomes) {
  return std::ranges::max(
      Outcomes, {}, [](const Outcome &O) { return O.ratio() / O.allowed(); });
}

static Finding findingOf(const std::string &What,
                         const std::vector<Outcome> &Outcomes) {
  const Outcome Worst = worstOf(Outcomes);
  std::string Basis = Worst.Size + ": " + against(Worst.Auto, Worst.Best) +
                      " of `" + Worst.Rival + "`; by size";
  for (const Outcome &O : Outcomes)
    Basis += ' ' + figure(O.ratio());
  return {What, Worst.ratio(), "×", atMost(Worst.allowed()), Basis};
}

static Report raceEngines(const Setup &S, const Scalable &Work) {
  std::vector<std::string> Sizes{"1 kB", "10 kB", "100 kB",
                                 "1 MB", "10 MB", "100 MB"};
  if (S.Gigabyte)
    Sizes.emplace_back("1 GB");
  Scratch Folder;
  std::map<unsigned, EngineRace> Races;
  std::map<unsigned, std::vector<Outcome>> Outcomes;
  for (std::size_t Bytes = 1000; const std::string &Size : Sizes) {
    Path File = Folder.add("input", Work.Generate(Bytes));
    // Up to here, two translations fit into memory with ease.
    if (Work.Wanted == Goal::Translate && Bytes <= 100'000'000) {
      timeColdProcess(Work.Grammar, File, "auto", Folder / "output");
      if (readFile(Folder / "output") !=
          Parser(Work.Grammar, Work.Wanted).accept(readFile(File)).output())
        fail("the default engine translates " + Size + " to another text");
      std::filesystem::remove(Folder / "output");
    }
    for (unsigned Cores : {1, 2}) {
      CoreLimit Pinned(Cores);
      Outcomes[Cores].push_back(Races[Cores].run(S, Work.Grammar, File, Size));
    }
    Bytes *= 10;
  }
  Report R;
  const std::string Name = Work.Grammar.filename();
  for (const auto &[Cores, All] : Outcomes)
    R.add(findingOf("`auto` against the better engine, at worst: " + Name +
                        ", " + onCores(Cores),
                    All));
  const Outcome Worst = worstOf({worstOf(Outcomes[1]), worstOf(Outcomes[2])});
  R.addCost(Topic::Tiers,
            "The worst case for " + Name + ": " + Worst.Size + ", " +
                onCores(Worst.Cores),
            duration(Worst.Auto),
            duration(Worst.Best) + " with `--engine=" + Worst.Rival + "`");
  return R;
}

Report bench::chooseEngine(const Setup &S) {
  std::optional<Language> Sql = S.Files.duckDb(), Java = S.Files.java();
  Report R =
      raceEngines(S, {shipped("json.ms"), Goal::Check, generate::messages});
  R.append(raceEngines(
      S, Sql ? fromUnits(*Sql, "TopLevelStatement")
             : Scalable{ownFile("select.peg"), Goal::Check, generate::sql}));
  R.append(Java ? raceEngines(S, fromUnits(*Java, "TypeDeclaration"))
                : leftOut("`auto` on Java", JavaFiles));
  R.append(raceEngines(S, {shipped("lpl.ms"), Goal::Translate, generate::lpl}));
  return R;
}

/// How long a grammar gets to reach its speed, in seconds.
constexpr double Patience = 5;

/// Checks the pieces round and round, until one pass over them takes no longer
/// than \p Pass. Gives the time from \p Since to the start of that pass, which
/// may be at any piece, or else Patience.
static double timeUntilFast(const LiveGrammar &Live,
                            const std::vector<std::string_view> &Pieces,
                            double Pass, double Since) {
  Result Reused;
  std::vector<double> Starts{now(Clock::Wall)};
  for (std::size_t Done = 0; Starts.back() - Since < Patience;) {
    Live.run(Pieces[Done++ % Pieces.size()], Reused, optionsFor(Goal::Check));
    if (!Reused.ok())
      fail("a piece of SQL is rejected");
    Starts.push_back(now(Clock::Wall));
    if (Done >= Pieces.size() &&
        Starts.back() - Starts[Done - Pieces.size()] <= Pass)
      return Starts[Done - Pieces.size()] - Since;
  }
  return Patience;
}

static double passAtFullSpeed(const Setup &S, const Path &Grammar,
                              const std::vector<std::string_view> &Pieces) {
  Parser Native(Grammar, Goal::Check);
  const Task Pass = [&] {
    for (std::string_view Piece : Pieces)
      Native.accept(Piece);
  };
  return race({Pass}, S.Rounds)[0];
}

Report bench::reachFullSpeed(const Setup &S) {
  std::optional<Language> Sql = S.Files.duckDb();
  if (!Sql)
    return leftOut("the time to full speed", DuckDbFiles);
  std::vector<std::string_view> Pieces =
      peers::sqlPieces(Sql->Text.Files[0].Text);
  const double Best = passAtFullSpeed(S, Sql->Grammar, Pieces),
               Fast = Best / 0.8;

  std::vector<double> Loads, Edits;
  for (unsigned Round = 0; Round < S.slowRounds(); ++Round) {
    Scratch Folder;
    double Since = now(Clock::Wall);
    LiveGrammar Live(loaded(
        Grammar::fromFile(Sql->Grammar, {.CacheDirectory = Folder / "cache"})));
    Loads.push_back(timeUntilFast(Live, Pieces, Fast, Since));

    // The rule is a busy one, and the keyword is new in each round.
    std::string Keyword = "GIVEN" + std::to_string(Round);
    Since = now(Clock::Wall);
    loaded(Live.replaceRules("WhereClause <- ('WHERE'i / '" + Keyword +
                             "'i) Expression"));
    Edits.push_back(timeUntilFast(Live, Pieces, Fast, Since));
    if (!Live.run("SELECT a FROM t AS u " + Keyword + " a = 1;",
                  optionsFor(Goal::Check))
             .ok())
      fail("an edit did not take effect");
  }

  Report R;
  auto Add = [&](const std::string &From, double Time, Target Wanted) {
    std::string What = "From " + From + " until it has 80% of its full speed";
    bool GaveUp = Time >= Patience;
    R.add({What, Time, " s", Wanted,
           std::string(GaveUp ? "given up; " : "") + "full speed is " +
               figure(megabytes(Sql->Text.Files) / Best) + " MB/s"});
    R.addCost(Topic::Tiers, What, (GaveUp ? "over " : "") + duration(Time));
  };
  Add("loading duckdb.peg", median(Loads), atMost(0.4));
  Add("an edit of one of its rules", median(Edits), atMost(0.1));
  return R;
}
