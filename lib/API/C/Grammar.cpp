//===- Grammar.cpp - Loading, inspecting and editing grammars, for C ------===//

#include "API/C/Bridge.h"

using namespace metajit;
using namespace metajit::c;

static Options orDefaults(const metajit_options *O) {
  return O ? *unwrap(O) : Options();
}

metajit_grammar *metajit_grammar_from_file(const char *Path,
                                           const metajit_options *O,
                                           metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(require(Grammar::fromFile(Path, orDefaults(O))));
  });
}

metajit_grammar *metajit_grammar_from_text(metajit_text Text,
                                           const metajit_options *O,
                                           const char *Name,
                                           metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(
        require(Name ? Grammar::fromText(unwrap(Text), orDefaults(O), Name)
                     : Grammar::fromText(unwrap(Text), orDefaults(O))));
  });
}

metajit_grammar *metajit_grammar_from_expression(metajit_text Text,
                                                 const metajit_options *O,
                                                 const char *Name,
                                                 metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(require(
        Name ? Grammar::fromExpression(unwrap(Text), orDefaults(O), Name)
             : Grammar::fromExpression(unwrap(Text), orDefaults(O))));
  });
}

metajit_grammar *metajit_grammar_from_compiled(const metajit_compiled *Object,
                                               const metajit_options *O,
                                               metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(require(Grammar::fromCompiled(*Object, orDefaults(O))));
  });
}

metajit_grammar *metajit_grammar_with_rules(const metajit_grammar *G,
                                            metajit_text Definitions,
                                            metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(require(unwrap(G)->withRules(unwrap(Definitions))));
  });
}

metajit_grammar *
metajit_grammar_with_alternative(const metajit_grammar *G, const char *Rule,
                                 metajit_text Expression,
                                 metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(require(unwrap(G)->withAlternative(Rule, unwrap(Expression))));
  });
}

metajit_grammar *metajit_grammar_with_start(const metajit_grammar *G,
                                            const char *Rule,
                                            metajit_diagnostics **Errors) {
  return catchAll(Errors,
                  [&] { return own(require(unwrap(G)->withStart(Rule))); });
}

metajit_grammar *metajit_grammar_copy(const metajit_grammar *G) {
  return catchAll([&] { return own(*unwrap(G)); });
}

void metajit_grammar_free(metajit_grammar *G) { delete unwrap(G); }

metajit_diagnostics *metajit_grammar_warnings(const metajit_grammar *G) {
  return catchAll([&] { return own(unwrap(G)->warnings()); });
}

metajit_buffer *metajit_grammar_listing(const metajit_grammar *G,
                                        metajit_listing Form,
                                        const metajit_run_options *Run,
                                        metajit_diagnostics **Errors) {
  static_assert(METAJIT_LISTING_TABLE == int(Listing::Table));
  return catchAll(Errors, [&] {
    return own(require(unwrap(G)->listing(Listing(Form), runOptions(Run))));
  });
}

metajit_options *metajit_grammar_options(const metajit_grammar *G) {
  return catchAll([&] { return own(unwrap(G)->options()); });
}

metajit_names *metajit_grammar_names(const metajit_grammar *G) {
  return catchAll([&] { return own(unwrap(G)->names()); });
}

metajit_names *metajit_grammar_files(const metajit_grammar *G) {
  return catchAll([&] { return own(unwrap(G)->files()); });
}

metajit_statistics metajit_grammar_statistics(const metajit_grammar *G) {
  Statistics Costs = unwrap(G)->statistics();
  return {.load_nanoseconds = uint64_t(Costs.LoadTime.count()),
          .compile_nanoseconds = uint64_t(Costs.CompileTime.count()),
          .compiles = Costs.Compiles,
          .cache_hits = Costs.CacheHits};
}

metajit_live *metajit_live_new(const metajit_grammar *First) {
  return catchAll([&] { return wrap(new LiveGrammar(*unwrap(First))); });
}

void metajit_live_free(metajit_live *Live) { delete unwrap(Live); }

metajit_grammar *metajit_live_current(const metajit_live *Live) {
  return catchAll([&] { return own(unwrap(Live)->current()); });
}

uint64_t metajit_live_version(const metajit_live *Live) {
  return unwrap(Live)->version();
}

bool metajit_live_reload(metajit_live *Live, metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] { require(unwrap(Live)->reload()); });
}

bool metajit_live_replace_text(metajit_live *Live, metajit_text Text,
                               metajit_diagnostics **Errors) {
  return catchAll(Errors,
                  [&] { require(unwrap(Live)->replaceText(unwrap(Text))); });
}

bool metajit_live_replace_rules(metajit_live *Live, metajit_text Definitions,
                                metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    require(unwrap(Live)->replaceRules(unwrap(Definitions)));
  });
}

bool metajit_live_add_alternative(metajit_live *Live, const char *Rule,
                                  metajit_text Expression,
                                  metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    require(unwrap(Live)->addAlternative(Rule, unwrap(Expression)));
  });
}

bool metajit_live_replace(metajit_live *Live, const metajit_grammar *Next,
                          metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] { unwrap(Live)->replace(*unwrap(Next)); });
}
