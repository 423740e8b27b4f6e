//===- Expectations.cpp - Errors as data, and completion, for C -----------===//

#include "API/C/Bridge.h"

using namespace metajit;
using namespace metajit::c;

size_t metajit_items_count(const metajit_items *Items) {
  return Items ? unwrap(Items)->size() : 0;
}

bool metajit_items_at(const metajit_items *Items, size_t Index,
                      metajit_item *Out) {
  static_assert(METAJIT_ITEM_RULE == int(ExpectedItem::Rule));
  if (Index >= metajit_items_count(Items))
    return false;
  const ExpectedItem &Item = (*unwrap(Items))[Index];
  *Out = {metajit_item_kind(Item.Kind), text(Item.Text), Item.Spelling.c_str()};
  return true;
}

static const Diagnostic *diagnosticAt(const metajit_diagnostics *List,
                                      size_t Index) {
  return Index < metajit_diagnostics_count(List) ? &(*unwrap(List))[Index]
                                                 : nullptr;
}

metajit_diagnostic_kind
metajit_diagnostics_kind(const metajit_diagnostics *List, size_t Index) {
  static_assert(METAJIT_KIND_CANCELLED == int(DiagnosticKind::Cancelled));
  const Diagnostic *D = diagnosticAt(List, Index);
  return D ? metajit_diagnostic_kind(D->Kind) : METAJIT_KIND_OTHER;
}

metajit_text metajit_diagnostics_found(const metajit_diagnostics *List,
                                       size_t Index) {
  const Diagnostic *D = diagnosticAt(List, Index);
  return text(D ? std::string_view(D->Found) : "");
}

const metajit_items *
metajit_diagnostics_expected(const metajit_diagnostics *List, size_t Index) {
  const Diagnostic *D = diagnosticAt(List, Index);
  return D ? wrap(&D->ExpectedItems) : nullptr;
}

metajit_buffer *metajit_diagnostics_json(const metajit_diagnostics *List) {
  return catchAll([&] {
    std::string All;
    for (size_t I = 0; I < metajit_diagnostics_count(List); ++I)
      All += diagnosticAt(List, I)->json();
    return own(std::move(All));
  });
}

const metajit_diagnostics *
metajit_grammar_load_warnings(const metajit_grammar *G) {
  return wrap(&unwrap(G)->loadWarnings());
}

metajit_completion *metajit_grammar_complete(const metajit_grammar *G,
                                             metajit_text Text,
                                             const metajit_run_options *Run,
                                             metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(unwrap(G)->complete(unwrap(Text), runOptions(Run)));
  });
}

void metajit_completion_free(metajit_completion *C) { delete unwrap(C); }

size_t metajit_completion_offset(const metajit_completion *C) {
  return unwrap(C)->Offset;
}

size_t metajit_completion_length(const metajit_completion *C) {
  return unwrap(C)->Length;
}

const metajit_items *metajit_completion_items(const metajit_completion *C) {
  return wrap(&unwrap(C)->Items);
}

size_t metajit_completion_rule_count(const metajit_completion *C) {
  return unwrap(C)->Rules.size();
}

const char *metajit_completion_rule_at(const metajit_completion *C,
                                       size_t Index, size_t *Offset) {
  if (Index >= metajit_completion_rule_count(C))
    return nullptr;
  const Completion::OpenRule &Rule = unwrap(C)->Rules[Index];
  if (Offset)
    *Offset = Rule.Offset;
  return Rule.Name.c_str();
}

const metajit_diagnostics *
metajit_completion_errors(const metajit_completion *C) {
  return wrap(&unwrap(C)->Errors);
}
