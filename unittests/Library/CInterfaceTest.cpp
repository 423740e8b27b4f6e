//===- CInterfaceTest.cpp - The C interface -------------------------------===//

#include "Helpers.h"
#include "metajit/metajit_c.h"

using namespace metajit::test;

namespace {
template <typename T> using Owned = std::unique_ptr<T, void (*)(T *)>;

std::string str(metajit_text Text) { return {Text.data, Text.size}; }

std::string str(metajit_buffer *Taken) {
  Owned<metajit_buffer> Buffer(Taken, metajit_buffer_free);
  REQUIRE(Buffer);
  return str(metajit_buffer_text(Taken));
}

Strings list(const metajit_names *Names) {
  Strings All;
  while (const char *Name = metajit_names_at(Names, All.size()))
    All.emplace_back(Name);
  CHECK(All.size() == metajit_names_count(Names));
  return All;
}

/// One of each object that a C program would hold.
struct CClient {
  CClient() { REQUIRE(metajit_options_set_engine(How, Use)); }
  CClient(const CClient &) = delete;
  ~CClient() {
    metajit_diagnostics_free(Errors);
    metajit_options_free(How);
    metajit_grammar_free(G);
    metajit_run_options_free(Run);
    metajit_result_free(R);
  }

  bool loadText(const std::string &Text) {
    metajit_grammar_free(G);
    return (G = metajit_grammar_from_text({Text.data(), Text.size()}, How,
                                          "g.ms", &Errors));
  }
  bool load(const std::string &Rules) { return loadText(metaS(Rules)); }
  metajit_status run(const char *Input) {
    return metajit_grammar_run(G, metajit_string(Input), R, Run);
  }
  std::string output() { return str(metajit_result_output(R)); }
  /// Whether the last failure has \p Words in its messages. Forgets it.
  bool failedWith(const char *Words) {
    std::string Text = str(metajit_diagnostics_format(Errors, false));
    metajit_diagnostics_free(std::exchange(Errors, nullptr));
    UNSCOPED_INFO(Text);
    return Text.find(Words) != std::string::npos;
  }

  metajit_engine Use = metajit_engine(onEachEngine().Use);
  metajit_diagnostics *Errors = nullptr;
  metajit_options *How = metajit_options_new();
  metajit_grammar *G = nullptr;
  metajit_run_options *Run = metajit_run_options_new();
  metajit_result *R = metajit_result_new();
};

std::string &notes(void *Data) { return *static_cast<std::string *>(Data); }
} // namespace

TEST_CASE_METHOD(CClient, "C: verdicts, output and diagnostics") {
  CHECK(metajit_version() == metajit::version());
  CHECK(metajit_has_jit() == metajit::hasJit());
  CHECK(!load("S = T;"));
  CHECK(failedWith("g.ms:2:5: error"));
  CHECK(!metajit_grammar_from_file("no such.ms", nullptr, nullptr));

  metajit_options_set_limit(How, METAJIT_LIMIT_DEPTH, 20);
  metajit_options_set_flag(How, METAJIT_FLAG_PREFIX, true);
  metajit_options_set_start(How, "T");
  REQUIRE(load("S = 'never'; T = '(' T ')' / .ID .PUT(*);"));
  CHECK(!Errors);
  CHECK(run("(a))") == METAJIT_ACCEPTED);
  CHECK(output() == "a");
  CHECK(metajit_result_consumed(R) == 3);
  CHECK(metajit_result_engine(R) == Use);

  metajit_run_options_set_name(Run, std::string("record").c_str(), 7);
  CHECK(run("(a b") == METAJIT_REJECTED);
  metajit_diagnostic D;
  REQUIRE(metajit_diagnostics_at(metajit_result_diagnostics(R), 0, &D));
  CHECK(!metajit_diagnostics_at(metajit_result_diagnostics(R), 2, &D));
  CHECK(D.severity == METAJIT_ERROR);
  CHECK(Strings{D.file, D.message, D.excerpt, D.caret} ==
        Strings{"record", "expected ')', found 'b'", "(a b", "   ^"});
  CHECK(std::tuple(D.line, D.column, D.offset) == std::tuple(7U, 4U, 3U));

  CHECK(run(std::string(99, '(').c_str()) == METAJIT_LIMIT_REACHED);
  metajit_run_options_set_cancelled(Run, true);
  CHECK(run("a") == METAJIT_CANCELLED);
  metajit_run_options_set_cancelled(Run, false);
  CHECK(run("a") == METAJIT_ACCEPTED);
}

TEST_CASE_METHOD(CClient, "C: the progress of a long run") {
  REQUIRE(load("S = $(.ID .OUT(*));"));
  std::string Long;
  while (Long.size() < 1'000'000)
    Long += "a ";
  CHECK(run(Long.c_str()) == METAJIT_ACCEPTED);
  CHECK(metajit_run_options_progress(Run) > 0);
}

TEST_CASE_METHOD(CClient, "C: notations, and looking at a grammar") {
  CHECK(metajit_notation_for("txt") == METAJIT_NOTATION_DEFAULT);
  CHECK(!metajit_options_set_notation(How, metajit_notation(7)));
  CHECK(!metajit_options_set_engine(How, metajit_engine(3)));
  CHECK(metajit_options_set_notation(How, metajit_notation_for("peg")));
  REQUIRE(loadText("S <- 'a'\nSpare <- 'b'"));
  CHECK(metajit_grammar_notation(G) == METAJIT_NOTATION_PEG);

  Owned<metajit_names> Names(metajit_grammar_names(G), metajit_names_free);
  CHECK(list(Names.get()) == Strings{"S", "Spare"});
  Names.reset(metajit_grammar_files(G));
  CHECK(list(Names.get()) == Strings{"g.ms"});
  Errors = metajit_grammar_warnings(G);
  CHECK(failedWith("Spare"));
  CHECK(str(metajit_grammar_listing(G, METAJIT_LISTING_IR, Run, &Errors)) !=
        "");
  CHECK(!metajit_grammar_listing(G, METAJIT_LISTING_TABLE, nullptr, &Errors));
  CHECK(failedWith("error"));
  CHECK(metajit_grammar_prepare(G, nullptr, &Errors));
  CHECK((metajit_grammar_statistics(G).compiles > 0) ==
        (Use == METAJIT_ENGINE_JIT));

  metajit_options_free(std::exchange(How, metajit_grammar_options(G)));
  CHECK(loadText("S <- 'also a PEG'"));
}

TEST_CASE_METHOD(CClient, "C: callbacks, their failures and their release") {
  std::string Notes;
  metajit_options_set_test(
      How, "test",
      [](void *, const metajit_text *Items, size_t) {
        if (str(Items[0]) == "throw")
          throw std::range_error("from C++");
        return str(Items[0]) == "abort" ? METAJIT_ABORT
               : str(Items[0]) == "no"  ? METAJIT_NO
                                        : METAJIT_YES;
      },
      nullptr, nullptr);
  metajit_options_set_action(
      How, "act",
      [](void *Data, const metajit_text *Items, size_t Count) {
        for (metajit_text Item : std::span(Items, Count))
          notes(Data) += str(Item);
        return str(Items[0]) != "fail";
      },
      &Notes, [](void *Data) { notes(Data) = "released"; });
  metajit_options_set_resolver(
      How,
      [](void *, const char *Path, metajit_buffer *Text) {
        metajit_buffer_append(Text,
                              metajit_string(".SYNTAX B; B = .ID; .END;"));
        return Path == std::string("base.ms") ? METAJIT_YES : METAJIT_NO;
      },
      nullptr, nullptr);
  CHECK(!load(".IMPORT \"lost.ms\"; S = B;"));
  CHECK(failedWith("lost.ms"));
  REQUIRE(load(".IMPORT \"base.ms\"; S = B .ASK(test, *0(0)) .PUT('out')"
               " .DO(act, *, 1, 2, 3, 4, 5, 6, 7, 8, 9);"));
  metajit_options_set_action(How, "act", nullptr, nullptr, nullptr);

  CHECK(run("yes") == METAJIT_ACCEPTED);
  CHECK(Notes == "yes123456789");
  CHECK(run("no") == METAJIT_REJECTED);
  for (const char *Input : {"abort", "throw", "fail"}) {
    CHECK(run(Input) == METAJIT_FAILED);
    CHECK(output().empty());
    CHECK(metajit_diagnostics_count(metajit_result_diagnostics(R)) == 1);
  }
  CHECK(run("again") == METAJIT_ACCEPTED);

  metajit_grammar *Copy = metajit_grammar_copy(G);
  metajit_grammar_free(std::exchange(G, nullptr));
  metajit_result_free(std::exchange(R, nullptr));
  CHECK(Notes != "released");
  metajit_grammar_free(Copy);
  CHECK(Notes == "released");
}

TEST_CASE_METHOD(CClient, "C: observers, reading and writing") {
  std::string Notes;
  SECTION("Observer") {
    auto Leave = [](void *Data, const metajit_call *Call, bool Matched) {
      notes(Data) += str(metajit_call_rule(Call)) + (Matched ? "+" : "-");
      for (auto Get :
           {metajit_call_depth, metajit_call_start, metajit_call_position})
        notes(Data) += std::to_string(Get(Call));
      size_t Line, Column;
      CHECK(metajit_call_location(Call, &Line, &Column));
      CHECK(Column == metajit_call_start(Call) + 1);
      CHECK(str(metajit_call_input(Call)) == "-ab");
      return metajit_call_snapshot(
          Call,
          [](void *Data, metajit_store Store, const char *,
             const metajit_names *Values) {
            if (Store == METAJIT_STORE_STACK)
              notes(Data) += list(Values).at(0) + ' ';
            return true;
          },
          Data);
    };
    metajit_observer Hooks{.leave = Leave, .data = &Notes};
    metajit_run_options_set_observer(Run, &Hooks);
    REQUIRE(load("S = '-' W; W = .ID;"));
    CHECK(run("-ab") == METAJIT_ACCEPTED);
    CHECK(Notes == "W+113ab S+003ab ");
  }
  SECTION("Little META") {
    metajit_options_set_notation(How, METAJIT_NOTATION_LITTLE_META);
    metajit_run_options_set_read(
        Run,
        [](void *, metajit_buffer *Text) {
          return metajit_buffer_append(Text, metajit_string("WORD "));
        },
        nullptr);
    metajit_run_options_set_write(
        Run,
        [](void *Data, metajit_text Text) {
          return notes(Data) += str(Text), true;
        },
        &Notes);
    REQUIRE(loadText("(META 'S T) S: .(PRINT (READ)) ; FIN"));
    CHECK(run("") == METAJIT_ACCEPTED);
    CHECK(Notes == "WORD\n");
  }
}

TEST_CASE_METHOD(CClient, "C: trees and visitors") {
  REQUIRE(load("S = $List; List = '[' $.ID ']';"));
  metajit_node Root, First, Second, Leaf;
  CHECK(run("[]") == METAJIT_ACCEPTED);
  CHECK(!metajit_tree_root(metajit_result_tree(R), &Root));

  metajit_run_options_set_build(Run, false, true);
  CHECK(run("[a]\n [b c]") == METAJIT_ACCEPTED);
  const metajit_tree *Tree = metajit_result_tree(R);
  CHECK(metajit_tree_size(Tree) == 6);
  REQUIRE(metajit_tree_root(Tree, &Root));
  metajit_children Lists = metajit_node_children(Root);
  REQUIRE(metajit_children_next(&Lists, &First));
  REQUIRE(metajit_children_next(&Lists, &Second));
  CHECK(!metajit_children_next(&Lists, &Leaf));
  CHECK(str(metajit_node_name(Second)) == "List");
  CHECK(metajit_node_start(Second) == 5);
  CHECK(metajit_node_end(Second) == 10);
  size_t Line, Column;
  REQUIRE(metajit_node_location(Second, &Line, &Column));
  CHECK(std::tuple(Line, Column) == std::tuple(2U, 2U));

  std::string Notes;
  auto NoteLeaf = [](void *Data, metajit_node N) {
    if (metajit_node_is_leaf(N))
      notes(Data) += str(metajit_node_text(N));
    return notes(Data) != "ab";
  };
  auto SkipFirst = [](void *, metajit_node N) {
    return metajit_node_start(N) ? METAJIT_YES : METAJIT_NO;
  };
  const metajit_handler Handlers[] = {{"ID", nullptr, NoteLeaf, &Notes},
                                      {"List", SkipFirst, nullptr, nullptr},
                                      {"Lisp", nullptr, nullptr, nullptr}};
  CHECK(!metajit_tree_walk(Tree, Handlers));
  CHECK(std::exchange(Notes, "") == "ab");
  CHECK(!metajit_visitor_new(G, Handlers, 3, &Errors));
  CHECK(failedWith("did you mean 'List'?"));
  Owned<metajit_visitor> Visitor(metajit_visitor_new(G, Handlers, 2, &Errors),
                                 metajit_visitor_free);
  CHECK(metajit_visitor_visit(Visitor.get(), Tree));
  CHECK(Notes == "bc");
}

TEST_CASE_METHOD(CClient, "C: edits and live grammars") {
  Folder Files;
  std::string Path = Files.write("g.ms", metaS("S = 'a' .PUT(1);"));
  REQUIRE((G = metajit_grammar_from_file(Path.c_str(), How, &Errors)));
  Owned<metajit_live> Held(metajit_live_new(G), metajit_live_free);
  metajit_live *Live = Held.get();
  auto Translate = [&](const char *Input) {
    return metajit_live_run(Live, metajit_string(Input), R, Run), output();
  };
  auto Text = metajit_string;

  CHECK(metajit_live_prepare(Live, Run, &Errors));
  CHECK(metajit_live_add_alternative(Live, "S", Text("'b' .PUT(2)"), &Errors));
  CHECK(!metajit_live_replace_rules(Live, Text("S = Lost;"), &Errors));
  CHECK(failedWith("'Lost'"));
  CHECK(Translate("b") == "2");
  CHECK(metajit_live_replace_text(Live, Text(metaS("S = .PUT(3);").c_str()),
                                  &Errors));
  CHECK(Translate("") == "3");
  CHECK(metajit_live_reload(Live, &Errors));
  CHECK(Translate("a") == "1");

  Owned<metajit_grammar> Next(metajit_live_current(Live), metajit_grammar_free);
  Next.reset(metajit_grammar_with_rules(Next.get(), Text("T = 't';"), &Errors));
  Next.reset(metajit_grammar_with_alternative(Next.get(), "S",
                                              Text("T .PUT(4)"), &Errors));
  CHECK(metajit_live_replace(Live, Next.get(), &Errors));
  CHECK(Translate("t") == "4");
  CHECK(metajit_live_version(Live) == 5);
  Next.reset(metajit_grammar_with_start(Next.get(), "T", &Errors));
  CHECK(metajit_grammar_run(Next.get(), Text("a"), R, Run) == METAJIT_REJECTED);
}

TEST_CASE_METHOD(CClient, "C: encodings") {
  CHECK(!metajit_decoder_new("no such encoding", &Errors));
  CHECK(failedWith("no such encoding"));
  Owned<metajit_decoder> Decoder(metajit_decoder_new("ISO-8859-1", &Errors),
                                 metajit_decoder_free);
  metajit_text Text;
  REQUIRE(metajit_decoder_decode(Decoder.get(), metajit_string("caf\xE9"), true,
                                 &Text, &Errors));
  CHECK(str(Text) == "café");
  CHECK(str(metajit_printable(metajit_string("caf\xE9"))) == "caf<E9>");
  CHECK(metajit_decoder_encoding(Decoder.get()) == std::string("ISO-8859-1"));
}

TEST_CASE_METHOD(CClient, "C: the Z80 emitter") {
  const char *Symbols[] = {"THERE=1234H", nullptr, "NO VALUE", nullptr};
  auto Assemble = [&](metajit_z80_format Format, const char *const *Defined) {
    return metajit_z80_assemble(metajit_string(" JP THERE"), Format, Defined,
                                "jump.asm", &Errors);
  };
  CHECK(str(Assemble(METAJIT_Z80_BINARY, Symbols)) == "\xC3\x34\x12");
  CHECK(str(Assemble(METAJIT_Z80_INTEL_HEX, Symbols))
            .starts_with(":03010000C33412"));
  CHECK(!Assemble(METAJIT_Z80_COM, nullptr));
  CHECK(failedWith("jump.asm:1:5: error"));
  CHECK(!Assemble(METAJIT_Z80_BINARY, Symbols + 2));
  CHECK(failedWith("error"));
}

static std::string textsOf(metajit_children Nodes) {
  std::string Texts;
  for (metajit_node N; metajit_children_next(&Nodes, &N);)
    Texts += str(metajit_node_text(N)) + ';';
  return Texts;
}

static metajit_node differenceIn(CClient &C, const char *Input) {
  const char *Kinds[] = {"NUMBER", "Less"};
  REQUIRE(metajit_options_set_kinds(C.How, Kinds, 2));
  REQUIRE(C.load(".SKIP (' ' / Note)*; .KEEP Note; Note : '#'; S = Less;"
                 "Less = left:Less '-' right:.NUMBER / .NUMBER;"));
  metajit_run_options_set_build(C.Run, false, true);
  metajit_run_options_set_collapse(C.Run, true);
  REQUIRE(C.run(Input) == METAJIT_ACCEPTED);
  metajit_node Root;
  REQUIRE(metajit_tree_root(metajit_result_tree(C.R), &Root));
  return Root;
}

TEST_CASE_METHOD(CClient, "C: fields, kinds, parents and comments") {
  metajit_node Root = differenceIn(*this, "9 - 2 - # 34"), Left, Right, Other;
  CHECK(metajit_node_kind(Root) == 1);
  CHECK(metajit_node_child_count(Root) == 2);
  REQUIRE(metajit_node_child(Root, "right", &Right));
  REQUIRE(metajit_node_child_named(Root, "Less", &Left));
  CHECK(str(metajit_node_field(Left)) == "left");
  CHECK((metajit_node_child_at(Root, 1, &Other) &&
         metajit_node_equal(Other, Right)));
  CHECK((metajit_node_parent(Left, &Other) && metajit_node_equal(Other, Root)));
  CHECK(!metajit_node_equal(Left, Root));
  CHECK(!metajit_node_parent(Root, &Other));
  CHECK(!metajit_node_child(Right, "left", &Other));

  CHECK(textsOf(metajit_node_children_in(Root, "left")) == "9 - 2;");
  CHECK(textsOf(metajit_node_descendants(Root, "NUMBER")) == "9;2;34;");
  CHECK(textsOf(metajit_node_comments_before(Right)) == "#;");
  CHECK(textsOf(metajit_tree_comments(metajit_result_tree(R))) == "#;");
  metajit_children All = metajit_node_descendants(Root, nullptr);
  metajit_node Batch[3];
  CHECK(metajit_children_take(&All, Batch, 3) == 3);
  CHECK(metajit_children_take(&All, Batch, 3) == 1);
  CHECK(metajit_node_equal(Batch[0], Right));

  size_t Line = 0, Column = 0;
  CHECK(metajit_node_end_location(Right, &Line, &Column));
  CHECK(Column == 13);
  metajit_text Name{};
  bool IsList = true;
  CHECK(metajit_node_fields_at(Root, 1, &Name, &IsList));
  CHECK((str(Name) == "right" && !IsList));
  CHECK(!metajit_node_fields_at(Root, 2, &Name, &IsList));

  std::string Json;
  auto Append = [](void *Data, metajit_text Part) {
    notes(Data) += str(Part);
    return true;
  };
  CHECK(metajit_node_write_fields(Left, Append, &Json));
  CHECK(metajit_node_write_json(Right, Append, &Json));
  CHECK(Json == R"({"left":"9","right":"2"}{"rule":"NUMBER","field":"right",)"
                R"("start":10,"end":12,"text":"34"})");
  CHECK(!metajit_node_write_json(
      Root, [](void *, metajit_text) { return false; }, nullptr));

  metajit_run_options_set_skip_byte_order_mark(Run, false);
  CHECK(run("\uFEFF9") == METAJIT_REJECTED);
}

TEST_CASE_METHOD(CClient, "C: folding and rewriting") {
  std::string Discarded;
  metajit_fold Subtract{
      sizeof(long),
      [](void *, metajit_node N, void *Children, size_t Count, void *Value) {
        const auto *Of = static_cast<long *>(Children);
        long &Made = *static_cast<long *>(Value);
        Made = Count ? Of[0] - Of[1] : std::stol(str(metajit_node_text(N)));
        return Made != 13;
      },
      [](void *Data, void *Value) {
        notes(Data) += std::to_string(*static_cast<long *>(Value));
      },
      &Discarded};
  long Value = 0;
  CHECK(
      !metajit_node_fold(differenceIn(*this, "9 - 2 - 13"), &Subtract, &Value));
  metajit_node Root = differenceIn(*this, "9 -  2 - 3"), Left;
  CHECK(metajit_node_fold(Root, &Subtract, &Value));
  CHECK(Value == 4);
  CHECK(Discarded == "7");

  Owned<metajit_rewriter> Edits(metajit_rewriter_new(metajit_result_tree(R)),
                                metajit_rewriter_free);
  REQUIRE(metajit_node_child(Root, "left", &Left));
  CHECK(metajit_rewriter_insert_before(Edits.get(), Left, metajit_string("(")));
  CHECK(metajit_rewriter_insert_after(Edits.get(), Left, metajit_string(")")));
  CHECK(str(metajit_rewriter_apply(Edits.get(), nullptr, &Errors)) ==
        "(9 -  2) - 3");
  CHECK(metajit_rewriter_replace(Edits.get(), Root, metajit_string("4")));
  CHECK(!metajit_rewriter_apply(Edits.get(), "sum", &Errors));
  CHECK(failedWith("sum:1:1: error: this edit overlaps another"));
}

static Strings list(const metajit_items *Items) {
  Strings All;
  for (metajit_item Item; metajit_items_at(Items, All.size(), &Item);)
    All.push_back("LTR"[Item.kind] + (' ' + str(Item.text)) + ' ' +
                  Item.spelling);
  CHECK(All.size() == metajit_items_count(Items));
  return All;
}

TEST_CASE_METHOD(CClient, "C: errors as data, and completion") {
  REQUIRE(load(
      "S = 'at' ('noon' / .NUMBER / Day) .OUT(Day); Day \"a day\" = .ID '.';"));
  CHECK(metajit_diagnostics_count(metajit_grammar_load_warnings(G)) == 1);
  REQUIRE(run("at ?") == METAJIT_REJECTED);
  const metajit_diagnostics *Said = metajit_result_diagnostics(R);
  CHECK(metajit_diagnostics_kind(Said, 0) == METAJIT_KIND_SYNTAX);
  CHECK(str(metajit_diagnostics_found(Said, 0)) == "?");
  CHECK(list(metajit_diagnostics_expected(Said, 0)) ==
        Strings{"L noon 'noon'", "T NUMBER NUMBER", "R a day a day"});
  CHECK(str(metajit_diagnostics_json(Said))
            .starts_with(R"({"severity":"error","kind":"syntax")"));
  CHECK(metajit_diagnostics_kind(Said, 1) == METAJIT_KIND_OTHER);
  CHECK(list(metajit_diagnostics_expected(Said, 1)).empty());

  Owned<metajit_completion> Next(
      metajit_grammar_complete(G, metajit_string("at no"), Run, &Errors),
      metajit_completion_free);
  REQUIRE(Next);
  CHECK(metajit_completion_offset(Next.get()) == 3);
  CHECK(metajit_completion_length(Next.get()) == 2);
  CHECK(list(metajit_completion_items(Next.get())) ==
        Strings{"L noon 'noon'", "R a day a day"});
  CHECK(metajit_diagnostics_count(metajit_completion_errors(Next.get())) == 0);
  size_t Offset = 0;
  REQUIRE(metajit_completion_rule_count(Next.get()) == 2);
  CHECK(metajit_completion_rule_at(Next.get(), 0, nullptr) == std::string("S"));
  CHECK(metajit_completion_rule_at(Next.get(), 1, &Offset) ==
        std::string("Day"));
  CHECK(Offset == 3);
  CHECK(!metajit_completion_rule_at(Next.get(), 2, nullptr));
}
