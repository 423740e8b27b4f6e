//===- Program.cpp - Loading a grammar, and running it on whole inputs ----===//

#include "Program.h"
#include "Errors.h"
#include "Values.h"

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

using namespace metajit;
using namespace metajit::python;

//===--- Loading ----------------------------------------------------------===//

/// Calls the host function with that \p Index. Gives the truth of its result if
/// it \p IsTest.
static bool askHost(std::size_t Index, Arguments Items, Charset Texts,
                    bool IsTest) {
  int Truth = 0;
  LibraryCall::current().withHost(Index, [&](nb::handle Function) {
    nb::object Tuple =
        checked(PyTuple_New(static_cast<Py_ssize_t>(Items.size())));
    for (std::size_t I = 0; I < Items.size(); ++I)
      PyTuple_SET_ITEM(Tuple.ptr(), I, decode(Items[I], Texts).release().ptr());
    UserObject Answer;
    parkingAtExit([&] {
      Answer = checked(PyObject_Call(Function.ptr(), Tuple.ptr(), nullptr));
      if (IsTest && (Truth = PyObject_IsTrue(Answer.ptr())) < 0)
        throw nb::python_error();
    });
  });
  return Truth;
}

static std::optional<std::string> resolveImport(const std::string &Path) {
  std::optional<std::string> Text;
  LibraryCall::current().withHost(0, [&](nb::handle Resolve) {
    if (nb::object Found = call(Resolve, {decode(Path)}); !Found.is_none())
      Text = Input(Found, Charset::Utf8).bytes();
  });
  // A load does not poll, so nothing else would release the GIL again.
  LibraryCall::current().release();
  return Text;
}

static Notation notationNamed(const std::string &Name) {
  if (Name == "lisp")
    return Notation::Lisp;
  if (std::optional<Notation> Found = notationFor(Name))
    return *Found;
  throw nb::value_error(
      ("there is no notation '" + printable(Name) + "'").c_str());
}

static Engine engineNamed(const std::string &Name) {
  if (Name == "auto")
    return Engine::Auto;
  if (Name == "jit")
    return Engine::Jit;
  if (Name == "interp")
    return Engine::Interpreter;
  throw nb::value_error("the engine must be 'auto', 'jit' or 'interp'");
}

static Options optionsOf(nb::handle Recipe) {
  auto Read = [Recipe]<typename T>(const char *Name, T &Member) {
    if (nb::object Value = Recipe.attr(Name); !Value.is_none())
      Member = nb::cast<T>(Value);
  };
  Options How{.Use = engineNamed(encodeName(Recipe.attr("engine"))),
              .Start = encodeName(Recipe.attr("start")),
              .Resolver = resolveImport,
              .CacheDirectory = encodeName(Recipe.attr("cache"))};
  if (nb::object Name = Recipe.attr("notation"); !Name.is_none())
    How.Syntax = notationNamed(encodeName(Name));
  Read("prefix", How.Prefix);
  Read("binary", How.Bytes);
  Read("reverse", How.Reverse);
  Read("max_depth", How.Limit.MaxDepth);
  Read("max_steps", How.Limit.MaxSteps);
  Read("max_memory", How.Limit.MaxMemory);
  std::int64_t Timeout = 0;
  Read("timeout_ns", Timeout);
  How.Limit.Timeout = std::chrono::nanoseconds(Timeout);

  const Charset Texts = How.Bytes ? Charset::Latin1 : Charset::Utf8;
  std::size_t Count = 0;
  const nb::object Tests = Recipe.attr("tests");
  const nb::object Actions = Recipe.attr("actions");
  for (nb::handle Name : Tests)
    How.Tests[encodeName(Name)] = [Index = Count++, Texts](Arguments Items) {
      return askHost(Index, Items, Texts, /*IsTest=*/true);
    };
  for (nb::handle Name : Actions)
    How.Actions[encodeName(Name)] = [Index = Count++, Texts](Arguments Items) {
      askHost(Index, Items, Texts, /*IsTest=*/false);
    };
  return How;
}

static Grammar loadGrammar(nb::handle Recipe, nb::handle Resolve) {
  const Input Text(Recipe.attr("text"), Charset::Utf8);
  const std::string Name = encodeName(Recipe.attr("name"));
  const auto Load = nb::cast<bool>(Recipe.attr("is_expression"))
                        ? Grammar::fromExpression
                        : Grammar::fromText;
  Options How = optionsOf(Recipe);
  Expected<Grammar> Loaded = inLibrary(nb::make_tuple(Resolve), [&] {
    return Load(Text.bytes(), std::move(How), Name);
  });
  if (!Loaded) {
    Offsets Convert = Text.offsets();
    raiseError(makeError(Loaded.error(), Name, Convert));
  }
  return *std::move(Loaded);
}

Program::Program(nb::handle Recipe, nb::handle Resolve)
    : Loaded(loadGrammar(Recipe, Resolve)),
      Types(std::make_shared<Schema>(Loaded.options().Bytes ? Charset::Latin1
                                                            : Charset::Utf8)) {}

//===--- Running ----------------------------------------------------------===//

namespace {
/// One call of a Program on a whole input.
class Job {
public:
  /// \p Given is a str, a buffer, a path or a file. \p Called is its name, or
  /// None.
  Job(Program &P, nb::handle Given, nb::handle Called, nb::handle Hosts);
  Job(const Job &) = delete;
  ~Job() {
    // The next run reuses these buffers, unless they are too large to keep.
    constexpr std::size_t MaxKept = 16 << 10;
    if (Source.bytes().size() + Made.output().size() <= MaxKept)
      P.Spare = std::move(Made);
  }

  nb::object parse(bool Collapse);
  nb::object fields();
  bool matches();
  nb::object translate();
  nb::object replace();
  nb::object complete();

private:
  void run();
  void runToTree();
  nb::object root() {
    return wrapRoot({Made.tree(), P.Types, Source, Source.offsets()});
  }
  nb::object output();
  [[noreturn]] void fail(const Diagnostics &Why) {
    Offsets Convert = Source.offsets();
    raiseError(makeError(Why, How.Name, Convert,
                         Made.tree().empty() ? nb::none() : root()));
  }

  Program &P;
  nb::handle Hosts;
  Input Source;
  bool WantsBytes = false;
  std::string Name;
  RunOptions How{.BuildOutput = false, .Poll = LibraryCall::poll};
  Result Made;
};
} // namespace

Job::Job(Program &P, nb::handle Given, nb::handle Called, nb::handle Hosts)
    : P(P), Hosts(Hosts) {
  UserObject Read;
  if (Input::accepts(Given)) {
    WantsBytes = !PyUnicode_Check(Given.ptr());
  } else {
    Read = call(Helpers.ReadWhole, {Given, Called});
    Given = PyTuple_GET_ITEM(Read.ptr(), 0);
    Called = PyTuple_GET_ITEM(Read.ptr(), 1);
  }
  Source = Input(Given, P.Types->Texts);
  if (!Called.is_none())
    How.Name = Name = encodeName(Called);
}

void Job::run() {
  // The first run of each kind is never brief: it has to optimise the grammar,
  // or compile it.
  constexpr std::size_t MaxBrief = 2 << 10;
  const unsigned Kind =
      1U << (How.BuildOutput + 2 * How.BuildTree + 4 * How.Collapse);
  const bool IsBrief = (P.KindsRun & Kind) && Source.bytes().size() <= MaxBrief;
  Made = std::move(P.Spare);
  inLibrary(
      Hosts, [this] { P.Loaded.run(Source.bytes(), Made, How); }, IsBrief);
  P.KindsRun |= Kind;
}

void Job::runToTree() {
  How.BuildTree = true;
  run();
  if (!Made.ok())
    fail(Made.diagnostics());
}

nb::object Job::parse(bool Collapse) {
  How.Collapse = Collapse;
  runToTree();
  return root();
}

nb::object Job::fields() {
  runToTree();
  return makeRecord(Made.tree().root(), *P.Types);
}

bool Job::matches() {
  run();
  if (Made.status() == Status::LimitReached)
    fail(Made.diagnostics());
  return Made.ok();
}

nb::object Job::output() {
  if (!Made.ok())
    fail(Made.diagnostics());
  const std::string_view Text = Made.output();
  if (WantsBytes)
    return nb::bytes(Text.data(), Text.size());
  return decode(Text, P.Types->Texts);
}

nb::object Job::translate() {
  How.BuildOutput = true;
  run();
  return output();
}

nb::object Job::replace() {
  Made =
      inLibrary(Hosts, [&] { return P.Loaded.replace(Source.bytes(), How); });
  return output();
}

nb::object Job::complete() {
  const Completion Found =
      inLibrary(Hosts, [&] { return P.Loaded.complete(Source.bytes(), How); });
  if (!Found.Errors.empty())
    fail(Found.Errors);
  nb::list Rules;
  for (const Completion::OpenRule &Rule : Found.Rules)
    Rules.append(decode(Rule.Name));
  return nb::make_tuple(toPython(Found.Items), Source.offsets()(Found.Offset),
                        Rules);
}

template <typename Value, typename... Extra>
static void bindJob(nb::class_<Program> &Class, const char *Name,
                    Value (Job::*Method)(Extra...), auto... ExtraNames) {
  Class.def(
      Name,
      [Method](Program &P, nb::handle Source, nb::handle Called,
               nb::handle Hosts, Extra... Rest) {
        return (Job(P, Source, Called, Hosts).*Method)(Rest...);
      },
      nb::arg("source").none(), nb::arg("name").none(), nb::arg("hosts"),
      ExtraNames...);
}

void python::bindProgram(nb::module_ &Module) {
  nb::class_<Program> Class(Module, "Program");
  Class.def(nb::init<nb::handle, nb::handle>())
      .def("prepare",
           [](const Program &P, bool Output, bool Tree, bool Collapse) {
             inLibrary(nb::tuple(), [&] {
               P.Loaded.prepare({.BuildOutput = Output,
                                 .BuildTree = Tree,
                                 .Collapse = Collapse});
             });
           })
      .def("warnings",
           [](const Program &P, nb::handle Text) {
             Diagnostics All =
                 inLibrary(nb::tuple(), [&] { return P.Loaded.warnings(); });
             const Input Source(Text, Charset::Utf8);
             Offsets Convert = Source.offsets();
             return toPython(All, P.Loaded.files().front(), Convert);
           })
      .def("names", [](const Program &P) { return P.Loaded.names(); })
      .def("statistics", [](const Program &P) {
        using Seconds = std::chrono::duration<double>;
        const Statistics Costs = P.Loaded.statistics();
        return nb::make_tuple(Seconds(Costs.LoadTime).count(),
                              Seconds(Costs.CompileTime).count(),
                              Costs.Compiles, Costs.CacheHits);
      });
  bindJob(Class, "parse", &Job::parse, nb::arg("collapse"));
  bindJob(Class, "fields", &Job::fields);
  bindJob(Class, "matches", &Job::matches);
  bindJob(Class, "translate", &Job::translate);
  bindJob(Class, "replace", &Job::replace);
  bindJob(Class, "complete", &Job::complete);
}
