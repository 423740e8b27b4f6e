/*===- metajit_c.h - The C interface ------------------------------*- C -*-===*\
 *
 *   metajit_diagnostics *errors;
 *   metajit_grammar *json =
 *       metajit_grammar_from_file("json.ms", NULL, &errors);
 *   if (!json)
 *     return report_and_free(errors);
 *   metajit_result *result = metajit_result_new();
 *   if (metajit_grammar_run(json, metajit_string(input), result, NULL))
 *     report(metajit_result_diagnostics(result));
 *   metajit_result_free(result);
 *   metajit_grammar_free(json);
 *
 * Each type mirrors the C++ class of its name, whose header has the details.
 *
 * Ownership. A pointer that is returned without const is the caller's, to pass
 * to the _free function of its type, which also takes NULL. All else that is
 * returned is borrowed, until the object that it came from is changed or freed.
 * Arguments are copied, apart from an input, which a tree points into.
 *
 * Errors. A function that fails returns NULL or false. Unless `errors` is NULL,
 * `*errors` is always set: to NULL, or to the reasons, which the caller frees.
 * A function without that parameter fails only for want of memory, or as its
 * comment says. No C++ exception comes out of any function.
 *
 * Threads. Any number may share an object through pointers to const, and may
 * share a metajit_live through any function.
 *
\*===----------------------------------------------------------------------===*/

#ifndef METAJIT_METAJIT_C_H
#define METAJIT_METAJIT_C_H

#include "metajit/Export.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(readability-identifier-naming) */

METAJIT_API const char *metajit_version(void);
/* Whether this library can compile grammars at run time. */
METAJIT_API bool metajit_has_jit(void);

/*===- Text ---------------------------------------------------------------===*/

/** Borrowed bytes. They may hold NUL, and need not end in one. */
typedef struct metajit_text {
  const char *data;
  size_t size;
} metajit_text;

/** The text of a C string. */
METAJIT_API metajit_text metajit_string(const char *string);

/** Owned bytes. A NUL follows them. */
typedef struct metajit_buffer metajit_buffer;

METAJIT_API metajit_text metajit_buffer_text(const metajit_buffer *);
METAJIT_API bool metajit_buffer_append(metajit_buffer *, metajit_text);
METAJIT_API void metajit_buffer_free(metajit_buffer *);

/** The text in a form that is safe on a terminal. */
METAJIT_API metajit_buffer *metajit_printable(metajit_text);

typedef struct metajit_names metajit_names;

METAJIT_API size_t metajit_names_count(const metajit_names *);
/** NULL past the end. */
METAJIT_API const char *metajit_names_at(const metajit_names *, size_t index);
METAJIT_API void metajit_names_free(metajit_names *);

/*===- Diagnostics --------------------------------------------------------===*/

typedef enum metajit_severity {
  METAJIT_ERROR,
  METAJIT_WARNING,
  METAJIT_NOTE
} metajit_severity;

typedef struct metajit_diagnostic {
  metajit_severity severity;
  const char *message, *file;
  /** From 1, or 0 where the message has no place. */
  size_t line, column;
  size_t offset, length;
  const char *excerpt, *caret;
} metajit_diagnostic;

/** A list. These functions take NULL for an empty one. */
typedef struct metajit_diagnostics metajit_diagnostics;

METAJIT_API size_t metajit_diagnostics_count(const metajit_diagnostics *);
/** False past the end. */
METAJIT_API bool metajit_diagnostics_at(const metajit_diagnostics *,
                                        size_t index, metajit_diagnostic *);
/** All of them, as Clang would print them. */
METAJIT_API metajit_buffer *
metajit_diagnostics_format(const metajit_diagnostics *, bool color);
/** All of them, each as a line of JSON. */
METAJIT_API metajit_buffer *
metajit_diagnostics_json(const metajit_diagnostics *);
METAJIT_API void metajit_diagnostics_free(metajit_diagnostics *);

typedef enum metajit_diagnostic_kind {
  METAJIT_KIND_OTHER,
  METAJIT_KIND_GRAMMAR,
  METAJIT_KIND_SYNTAX,
  METAJIT_KIND_ACTION,
  METAJIT_KIND_ENCODING,
  METAJIT_KIND_DEPTH_LIMIT,
  METAJIT_KIND_STEP_LIMIT,
  METAJIT_KIND_MEMORY_LIMIT,
  METAJIT_KIND_TIME_LIMIT,
  METAJIT_KIND_SIZE_LIMIT,
  METAJIT_KIND_CANCELLED
} metajit_diagnostic_kind;

typedef enum metajit_item_kind {
  METAJIT_ITEM_LITERAL,
  METAJIT_ITEM_TOKEN,
  METAJIT_ITEM_RULE
} metajit_item_kind;

/** One thing that would fit at some place in an input. */
typedef struct metajit_item {
  metajit_item_kind kind;
  /** The text of a literal, and otherwise the name. */
  metajit_text text;
  /** As messages spell it. */
  const char *spelling;
} metajit_item;

typedef struct metajit_items metajit_items;

/** These take NULL for an empty list. The second is false past the end. */
METAJIT_API size_t metajit_items_count(const metajit_items *);
METAJIT_API bool metajit_items_at(const metajit_items *, size_t index,
                                  metajit_item *);

/** More about the diagnostic at `index`. Past the end they give
 * METAJIT_KIND_OTHER, no text, and NULL. */
METAJIT_API metajit_diagnostic_kind
metajit_diagnostics_kind(const metajit_diagnostics *, size_t index);
METAJIT_API metajit_text metajit_diagnostics_found(const metajit_diagnostics *,
                                                   size_t index);
METAJIT_API const metajit_items *
metajit_diagnostics_expected(const metajit_diagnostics *, size_t index);

/*===- Callbacks ----------------------------------------------------------===*\
 * A callback gets the `data` that it was set with. It must not longjmp out. To
 * make the function that called it fail, it returns METAJIT_ABORT, or false if
 * its type is bool.
\*===----------------------------------------------------------------------===*/

typedef enum metajit_answer {
  METAJIT_ABORT = -1,
  METAJIT_NO,
  METAJIT_YES
} metajit_answer;

/** Called once, on any thread, when the last object that could use `data` is
 * gone; at once if the setter fails. It may be NULL. */
typedef void (*metajit_release)(void *data);

/*===- Loading ------------------------------------------------------------===*/

typedef enum metajit_notation {
  /** The file's extension decides, and text is META S. */
  METAJIT_NOTATION_DEFAULT,
  METAJIT_NOTATION_META_S,
  METAJIT_NOTATION_MACHINE,
  METAJIT_NOTATION_LITTLE_META,
  METAJIT_NOTATION_MICHELS,
  METAJIT_NOTATION_VINAR,
  METAJIT_NOTATION_PEG,
  /** A program in Little META's LISP, numbered apart from the grammars. */
  METAJIT_NOTATION_LISP = 16
} metajit_notation;

/** For an extension such as "peg"; the default one if it is unknown. */
METAJIT_API metajit_notation metajit_notation_for(const char *extension);

typedef enum metajit_engine {
  METAJIT_ENGINE_AUTO,
  METAJIT_ENGINE_JIT,
  METAJIT_ENGINE_INTERPRETER
} metajit_engine;

typedef enum metajit_flag {
  METAJIT_FLAG_PREFIX,
  METAJIT_FLAG_BYTES,
  METAJIT_FLAG_REVERSE,
  METAJIT_FLAG_REDUCTIONS
} metajit_flag;

typedef enum metajit_limit {
  METAJIT_LIMIT_DEPTH,
  METAJIT_LIMIT_STEPS,
  METAJIT_LIMIT_MEMORY,
  METAJIT_LIMIT_NANOSECONDS
} metajit_limit;

/** The functions that load a grammar take NULL for the defaults. */
typedef struct metajit_options metajit_options;

METAJIT_API metajit_options *metajit_options_new(void);
METAJIT_API void metajit_options_free(metajit_options *);

/** These four fail for a value that the enumeration does not have. */
METAJIT_API bool metajit_options_set_notation(metajit_options *,
                                              metajit_notation);
METAJIT_API bool metajit_options_set_engine(metajit_options *, metajit_engine);
METAJIT_API bool metajit_options_set_flag(metajit_options *, metajit_flag,
                                          bool on);
METAJIT_API bool metajit_options_set_limit(metajit_options *, metajit_limit,
                                           uint64_t value);
METAJIT_API bool metajit_options_set_start(metajit_options *, const char *rule);
METAJIT_API bool metajit_options_set_cache(metajit_options *,
                                           const char *directory);

/** The node names[i] then has the kind i. */
METAJIT_API bool metajit_options_set_kinds(metajit_options *,
                                           const char *const *names,
                                           size_t count);

/** Binds `.ASK(name, ...)`. Here and below, a NULL function unbinds. */
METAJIT_API bool metajit_options_set_test(
    metajit_options *, const char *name,
    metajit_answer (*test)(void *data, const metajit_text *items, size_t count),
    void *data, metajit_release);
/** Binds `.DO(name, ...)`. */
METAJIT_API bool metajit_options_set_action(
    metajit_options *, const char *name,
    bool (*action)(void *data, const metajit_text *items, size_t count),
    void *data, metajit_release);
/** `resolve` appends the grammar at `path` to `text`, or says METAJIT_NO. */
METAJIT_API bool metajit_options_set_resolver(
    metajit_options *,
    metajit_answer (*resolve)(void *data, const char *path,
                              metajit_buffer *text),
    void *data, metajit_release);
METAJIT_API bool metajit_options_set_log(metajit_options *,
                                         void (*log)(void *data, metajit_text),
                                         void *data, metajit_release);

typedef struct metajit_grammar metajit_grammar;

METAJIT_API metajit_grammar *
metajit_grammar_from_file(const char *path, const metajit_options *,
                          metajit_diagnostics **errors);
/** `name` may be NULL. */
METAJIT_API metajit_grammar *
metajit_grammar_from_text(metajit_text, const metajit_options *,
                          const char *name, metajit_diagnostics **errors);
/** One expression of META S, as for -e. `name` may be NULL. */
METAJIT_API metajit_grammar *
metajit_grammar_from_expression(metajit_text, const metajit_options *,
                                const char *name, metajit_diagnostics **errors);
/** A grammar that was compiled ahead of time; see Compiled.h. */
typedef struct metajit_compiled metajit_compiled;
METAJIT_API metajit_grammar *
metajit_grammar_from_compiled(const metajit_compiled *, const metajit_options *,
                              metajit_diagnostics **errors);
/** Not for clients. An object that was made with --interpret refers to it. */
METAJIT_API void metajit_link_interpreter(void *);
METAJIT_API metajit_grammar *
metajit_grammar_with_rules(const metajit_grammar *, metajit_text definitions,
                           metajit_diagnostics **errors);
METAJIT_API metajit_grammar *
metajit_grammar_with_alternative(const metajit_grammar *, const char *rule,
                                 metajit_text expression,
                                 metajit_diagnostics **errors);
METAJIT_API metajit_grammar *
metajit_grammar_with_start(const metajit_grammar *, const char *rule,
                           metajit_diagnostics **errors);
/** Another handle to the same grammar. */
METAJIT_API metajit_grammar *metajit_grammar_copy(const metajit_grammar *);
METAJIT_API void metajit_grammar_free(metajit_grammar *);

/*===- Running ------------------------------------------------------------===*/

/** One call of a rule. It is valid until the observer's function returns. */
typedef struct metajit_call metajit_call;

METAJIT_API metajit_text metajit_call_rule(const metajit_call *);
METAJIT_API size_t metajit_call_depth(const metajit_call *);
METAJIT_API size_t metajit_call_start(const metajit_call *);
METAJIT_API size_t metajit_call_position(const metajit_call *);
METAJIT_API metajit_text metajit_call_input(const metajit_call *);
METAJIT_API bool metajit_call_location(const metajit_call *, size_t *line,
                                       size_t *column);

typedef enum metajit_store {
  METAJIT_STORE_STACK,
  METAJIT_STORE_VARIABLE,
  METAJIT_STORE_SYMBOL
} metajit_store;

/** Shows `entry` each stack, variable and symbol of the run. */
METAJIT_API bool
metajit_call_snapshot(const metajit_call *,
                      bool (*entry)(void *data, metajit_store, const char *name,
                                    const metajit_names *values),
                      void *data);

/** Any of the functions may be NULL. */
typedef struct metajit_observer {
  bool (*enter)(void *data, const metajit_call *);
  bool (*leave)(void *data, const metajit_call *, bool matched);
  bool (*step)(void *data, metajit_text line);
  void *data;
} metajit_observer;

/** The functions that run a grammar take NULL for the defaults: output, and no
 * tree. The `data` of these callbacks is not released. */
typedef struct metajit_run_options metajit_run_options;

METAJIT_API metajit_run_options *metajit_run_options_new(void);
METAJIT_API void metajit_run_options_free(metajit_run_options *);
METAJIT_API void metajit_run_options_set_build(metajit_run_options *,
                                               bool output, bool tree);
METAJIT_API void metajit_run_options_set_collapse(metajit_run_options *,
                                                  bool collapse);
METAJIT_API void
metajit_run_options_set_skip_byte_order_mark(metajit_run_options *, bool skip);
METAJIT_API bool metajit_run_options_set_name(metajit_run_options *,
                                              const char *name,
                                              size_t first_line);
/** Ends the runs that use these options, now and until it is taken back. It may
 * be called during them, from any thread or from a signal handler. */
METAJIT_API void metajit_run_options_set_cancelled(metajit_run_options *,
                                                   bool cancelled);
/** The offset that a long run with these options last told of. It may be asked
 * for during the run, from any thread. */
METAJIT_API size_t metajit_run_options_progress(const metajit_run_options *);
METAJIT_API void metajit_run_options_set_observer(metajit_run_options *,
                                                  const metajit_observer *);
METAJIT_API bool metajit_run_options_set_write(
    metajit_run_options *, bool (*write)(void *data, metajit_text), void *data);
/** `read` appends more text, or none at the end. */
METAJIT_API bool
metajit_run_options_set_read(metajit_run_options *,
                             bool (*read)(void *data, metajit_buffer *text),
                             void *data);

typedef enum metajit_status {
  METAJIT_ACCEPTED,
  METAJIT_REJECTED,
  METAJIT_LIMIT_REACHED,
  METAJIT_CANCELLED,
  /** A callback ended the run, or the system did; the diagnostics say which. */
  METAJIT_FAILED
} metajit_status;

/** Running into one again reuses its memory. */
typedef struct metajit_result metajit_result;

METAJIT_API metajit_result *metajit_result_new(void);
METAJIT_API void metajit_result_free(metajit_result *);
METAJIT_API metajit_status metajit_result_status(const metajit_result *);
METAJIT_API metajit_text metajit_result_output(const metajit_result *);
METAJIT_API const metajit_diagnostics *
metajit_result_diagnostics(const metajit_result *);
METAJIT_API size_t metajit_result_consumed(const metajit_result *);
METAJIT_API metajit_engine metajit_result_engine(const metajit_result *);

METAJIT_API metajit_status metajit_grammar_run(const metajit_grammar *,
                                               metajit_text input,
                                               metajit_result *,
                                               const metajit_run_options *);
METAJIT_API bool metajit_grammar_prepare(const metajit_grammar *,
                                         const metajit_run_options *,
                                         metajit_diagnostics **errors);

/*===- Completion ---------------------------------------------------------===*/

typedef struct metajit_completion metajit_completion;

/** What could follow the text, or finish its last word. An error in the text is
 * no failure: the completion holds it. */
METAJIT_API metajit_completion *
metajit_grammar_complete(const metajit_grammar *, metajit_text,
                         const metajit_run_options *,
                         metajit_diagnostics **errors);
METAJIT_API void metajit_completion_free(metajit_completion *);
/** The bytes that an item replaces. */
METAJIT_API size_t metajit_completion_offset(const metajit_completion *);
METAJIT_API size_t metajit_completion_length(const metajit_completion *);
METAJIT_API const metajit_items *
metajit_completion_items(const metajit_completion *);
METAJIT_API size_t metajit_completion_rule_count(const metajit_completion *);
/** The name of an open rule, or NULL past the end. If `offset` is not NULL, it
 * is set to where the call began. */
METAJIT_API const char *metajit_completion_rule_at(const metajit_completion *,
                                                   size_t index,
                                                   size_t *offset);
METAJIT_API const metajit_diagnostics *
metajit_completion_errors(const metajit_completion *);

/*===- Looking at a grammar -----------------------------------------------===*/

typedef enum metajit_listing {
  METAJIT_LISTING_IR,
  METAJIT_LISTING_LLVM,
  METAJIT_LISTING_ASSEMBLY,
  METAJIT_LISTING_TABLE
} metajit_listing;

typedef struct metajit_statistics {
  uint64_t load_nanoseconds, compile_nanoseconds;
  size_t compiles, cache_hits;
} metajit_statistics;

METAJIT_API metajit_diagnostics *
metajit_grammar_warnings(const metajit_grammar *);
METAJIT_API const metajit_diagnostics *
metajit_grammar_load_warnings(const metajit_grammar *);
METAJIT_API metajit_buffer *
metajit_grammar_listing(const metajit_grammar *, metajit_listing,
                        const metajit_run_options *,
                        metajit_diagnostics **errors);
METAJIT_API metajit_notation metajit_grammar_notation(const metajit_grammar *);
/** A copy of the options that it was loaded with. */
METAJIT_API metajit_options *metajit_grammar_options(const metajit_grammar *);
METAJIT_API metajit_names *metajit_grammar_names(const metajit_grammar *);
METAJIT_API metajit_names *metajit_grammar_files(const metajit_grammar *);
METAJIT_API metajit_statistics
metajit_grammar_statistics(const metajit_grammar *);

/*===- Trees --------------------------------------------------------------===*/

/** Borrowed from a result. */
typedef struct metajit_tree metajit_tree;

/** A value to copy freely. It is valid while its tree and the input are. */
typedef struct metajit_node {
  uint64_t opaque[2];
} metajit_node;

/** Children, descendants or comments that have yet to be taken. */
typedef struct metajit_children {
  metajit_node opaque[2];
} metajit_children;

METAJIT_API const metajit_tree *metajit_result_tree(const metajit_result *);
METAJIT_API size_t metajit_tree_size(const metajit_tree *);
/** False if the tree is empty. */
METAJIT_API bool metajit_tree_root(const metajit_tree *, metajit_node *root);
METAJIT_API metajit_children metajit_tree_comments(const metajit_tree *);

METAJIT_API metajit_text metajit_node_name(metajit_node);
METAJIT_API int metajit_node_kind(metajit_node);
/** Empty if it has none. */
METAJIT_API metajit_text metajit_node_field(metajit_node);
METAJIT_API metajit_text metajit_node_text(metajit_node);
METAJIT_API size_t metajit_node_start(metajit_node);
METAJIT_API size_t metajit_node_end(metajit_node);
METAJIT_API bool metajit_node_location(metajit_node, size_t *line,
                                       size_t *column);
METAJIT_API bool metajit_node_end_location(metajit_node, size_t *line,
                                           size_t *column);
METAJIT_API bool metajit_node_is_leaf(metajit_node);
METAJIT_API bool metajit_node_equal(metajit_node, metajit_node);

METAJIT_API size_t metajit_node_child_count(metajit_node);
/** These four are false if there is no such node. */
METAJIT_API bool metajit_node_child(metajit_node, const char *field,
                                    metajit_node *child);
METAJIT_API bool metajit_node_child_named(metajit_node, const char *name,
                                          metajit_node *child);
METAJIT_API bool metajit_node_child_at(metajit_node, size_t index,
                                       metajit_node *child);
METAJIT_API bool metajit_node_parent(metajit_node, metajit_node *parent);
/** One of the fields that its children can have. False past the last. */
METAJIT_API bool metajit_node_fields_at(metajit_node, size_t index,
                                        metajit_text *name, bool *is_list);

METAJIT_API metajit_children metajit_node_children(metajit_node);
METAJIT_API metajit_children metajit_node_children_in(metajit_node,
                                                      const char *field);
/** With a NULL name, all of them. */
METAJIT_API metajit_children metajit_node_descendants(metajit_node,
                                                      const char *name);
METAJIT_API metajit_children metajit_node_comments_before(metajit_node);
/** False when there are no more. */
METAJIT_API bool metajit_children_next(metajit_children *, metajit_node *child);
/** Takes up to `capacity` at once, and returns how many it took. */
METAJIT_API size_t metajit_children_take(metajit_children *,
                                         metajit_node *nodes, size_t capacity);

/** How to make a value of `size` bytes for each node, from the leaves up. */
typedef struct metajit_fold {
  size_t size;
  /** Sets `value` from an array of the values of the node's children, which it
   * then owns, whatever it returns. */
  bool (*make)(void *data, metajit_node, void *children, size_t count,
               void *value);
  /** If the fold fails, this gets each value that is left. It may be NULL. */
  void (*discard)(void *data, void *value);
  void *data;
} metajit_fold;

METAJIT_API bool metajit_node_fold(metajit_node, const metajit_fold *,
                                   void *value);

/** These give `write` the text of --emit=json and --emit=fields, in pieces. */
METAJIT_API bool
metajit_node_write_json(metajit_node, bool (*write)(void *data, metajit_text),
                        void *data);
METAJIT_API bool
metajit_node_write_fields(metajit_node, bool (*write)(void *data, metajit_text),
                          void *data);

/** `enter` comes before a node's children, and METAJIT_NO passes over them.
 * `leave` comes after. Either may be NULL. */
typedef struct metajit_handler {
  /** The nodes that it is for, in a visitor. */
  const char *name;
  metajit_answer (*enter)(void *data, metajit_node);
  bool (*leave)(void *data, metajit_node);
  void *data;
} metajit_handler;

/** Shows the handler every node, whatever its name, without recursion. */
METAJIT_API bool metajit_tree_walk(const metajit_tree *,
                                   const metajit_handler *);

typedef struct metajit_visitor metajit_visitor;

/** Fails for a name that the grammar does not have, or one given twice. */
METAJIT_API metajit_visitor *
metajit_visitor_new(const metajit_grammar *, const metajit_handler *handlers,
                    size_t count, metajit_diagnostics **errors);
METAJIT_API bool metajit_visitor_visit(const metajit_visitor *,
                                       const metajit_tree *);
METAJIT_API void metajit_visitor_free(metajit_visitor *);

/** It keeps its tree alive, but not the input. */
typedef struct metajit_rewriter metajit_rewriter;

/** Fails if the tree is empty. */
METAJIT_API metajit_rewriter *metajit_rewriter_new(const metajit_tree *);
METAJIT_API void metajit_rewriter_free(metajit_rewriter *);
/** These three fail for a node of another tree. */
METAJIT_API bool metajit_rewriter_replace(metajit_rewriter *, metajit_node,
                                          metajit_text);
METAJIT_API bool metajit_rewriter_insert_before(metajit_rewriter *,
                                                metajit_node, metajit_text);
METAJIT_API bool metajit_rewriter_insert_after(metajit_rewriter *, metajit_node,
                                               metajit_text);
/** Fails if edits overlap. `name` is what diagnostics call the input, and may
 * be NULL. */
METAJIT_API metajit_buffer *
metajit_rewriter_apply(const metajit_rewriter *, const char *name,
                       metajit_diagnostics **errors);

/*===- A grammar that changes while in use --------------------------------===*/

typedef struct metajit_live metajit_live;

METAJIT_API metajit_live *metajit_live_new(const metajit_grammar *first);
METAJIT_API void metajit_live_free(metajit_live *);
METAJIT_API metajit_grammar *metajit_live_current(const metajit_live *);
METAJIT_API uint64_t metajit_live_version(const metajit_live *);
METAJIT_API metajit_status metajit_live_run(const metajit_live *,
                                            metajit_text input,
                                            metajit_result *,
                                            const metajit_run_options *);
METAJIT_API bool metajit_live_prepare(const metajit_live *,
                                      const metajit_run_options *,
                                      metajit_diagnostics **errors);

METAJIT_API bool metajit_live_reload(metajit_live *,
                                     metajit_diagnostics **errors);
METAJIT_API bool metajit_live_replace_text(metajit_live *, metajit_text,
                                           metajit_diagnostics **errors);
METAJIT_API bool metajit_live_replace_rules(metajit_live *,
                                            metajit_text definitions,
                                            metajit_diagnostics **errors);
METAJIT_API bool metajit_live_add_alternative(metajit_live *, const char *rule,
                                              metajit_text expression,
                                              metajit_diagnostics **errors);
METAJIT_API bool metajit_live_replace(metajit_live *,
                                      const metajit_grammar *next,
                                      metajit_diagnostics **errors);

/*===- Encodings ----------------------------------------------------------===*/

typedef struct metajit_decoder metajit_decoder;

/** `encoding` is a name that iconv knows, or NULL for UTF-8. */
METAJIT_API metajit_decoder *metajit_decoder_new(const char *encoding,
                                                 metajit_diagnostics **errors);
/** The same, but badly encoded bytes become U+FFFD. */
METAJIT_API metajit_decoder *
metajit_decoder_new_replacing(const char *encoding,
                              metajit_diagnostics **errors);
METAJIT_API void metajit_decoder_free(metajit_decoder *);
/** `text` is valid while `bytes` are, and until the next call. */
METAJIT_API bool metajit_decoder_decode(metajit_decoder *, metajit_text bytes,
                                        bool last, metajit_text *text,
                                        metajit_diagnostics **errors);
METAJIT_API const char *metajit_decoder_encoding(const metajit_decoder *);
METAJIT_API bool metajit_decoder_had_mark(const metajit_decoder *);

/*===- Searches and streams -----------------------------------------------===*/

/** It is valid, with its tree, during the callback that is given it. */
typedef struct metajit_match metajit_match;

METAJIT_API metajit_text metajit_match_text(const metajit_match *);
/** The offset of its text in the whole input. */
METAJIT_API size_t metajit_match_start(const metajit_match *);
METAJIT_API bool metajit_match_location(const metajit_match *, size_t *line,
                                        size_t *column);
METAJIT_API metajit_text metajit_match_output(const metajit_match *);
METAJIT_API const metajit_tree *metajit_match_tree(const metajit_match *);

/** Answers whether to go on to the next match. */
typedef metajit_answer (*metajit_match_callback)(void *data,
                                                 const metajit_match *);

/** These are to a whole input what metajit_grammar_run is. */
METAJIT_API metajit_status metajit_grammar_search(const metajit_grammar *,
                                                  metajit_text input,
                                                  metajit_match_callback,
                                                  void *data, metajit_result *,
                                                  const metajit_run_options *);
METAJIT_API metajit_status metajit_grammar_replace(const metajit_grammar *,
                                                   metajit_text input,
                                                   metajit_result *,
                                                   const metajit_run_options *);

typedef enum metajit_stream_mode {
  METAJIT_STREAM_RECORDS,
  METAJIT_STREAM_SEARCH,
  METAJIT_STREAM_REPLACE
} metajit_stream_mode;

/** Start from all zeros. Any callback may be NULL. */
typedef struct metajit_stream_options {
  metajit_stream_mode mode;
  /** NULL, or options that outlive the stream. */
  const metajit_run_options *run;
  void *data;
  metajit_match_callback on_match;
  bool (*write)(void *data, metajit_text);
  bool lines;
  bool (*on_bad_line)(void *data, metajit_status, const metajit_diagnostics *);
  size_t first_offset;
} metajit_stream_options;

typedef struct metajit_stream metajit_stream;

METAJIT_API metajit_stream *metajit_stream_new(const metajit_grammar *,
                                               const metajit_stream_options *,
                                               metajit_diagnostics **errors);
METAJIT_API void metajit_stream_free(metajit_stream *);
/** These two are false once the stream has ended; its status says why. */
METAJIT_API bool metajit_stream_feed(metajit_stream *, metajit_text piece,
                                     bool more_is_waiting);
METAJIT_API bool metajit_stream_flush(metajit_stream *);
METAJIT_API metajit_status metajit_stream_finish(metajit_stream *,
                                                 metajit_text last_piece);
METAJIT_API metajit_status metajit_stream_status(const metajit_stream *);
METAJIT_API const metajit_diagnostics *
metajit_stream_diagnostics(const metajit_stream *);
METAJIT_API size_t metajit_stream_matches(const metajit_stream *);
METAJIT_API metajit_engine metajit_stream_engine(const metajit_stream *);

/*===- The Z80 emitter ----------------------------------------------------===*/

typedef enum metajit_z80_format {
  METAJIT_Z80_BINARY,
  METAJIT_Z80_INTEL_HEX,
  METAJIT_Z80_COM
} metajit_z80_format;

/** `symbols` is NULL, or strings of the form "NAME=VALUE" with a NULL after the
 * last. `name` is what diagnostics call the assembly, and may be NULL. */
METAJIT_API metajit_buffer *metajit_z80_assemble(metajit_text assembly,
                                                 metajit_z80_format,
                                                 const char *const *symbols,
                                                 const char *name,
                                                 metajit_diagnostics **errors);

/* NOLINTEND(readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif
