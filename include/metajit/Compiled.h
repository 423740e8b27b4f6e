/*===- Compiled.h - Grammars compiled ahead of time ---------------*- C -*-===*\
 *
 * `metajit --emit=object --name=json json.ms -o json.o` makes an object file.
 * To use it, from C++ or from C, write
 *
 *   METAJIT_DECLARE_GRAMMAR(json)
 *
 * outside of any namespace or `extern "C"`. That defines
 *
 *   metajit::Expected<metajit::Grammar> load_json(metajit::Options = {});
 *   metajit_grammar *load_json(const metajit_options *,
 *                              metajit_diagnostics **errors);
 *
 * of which C has the second. CMake's metajit_add_grammar() does both steps.
 *
\*===----------------------------------------------------------------------===*/

#ifndef METAJIT_COMPILED_H
#define METAJIT_COMPILED_H

#include "metajit/metajit_c.h"

/* These paste the name at each use, so that it cannot expand as a macro. */

#ifdef __cplusplus

#include "metajit/Metajit.h"

#include <utility>

#define METAJIT_DECLARE_GRAMMAR(Name)                                          \
  extern "C" const metajit_compiled metajit_compiled_##Name;                   \
  inline metajit::Expected<metajit::Grammar> load_##Name(                      \
      metajit::Options Asked = {}) {                                           \
    return metajit::Grammar::fromCompiled(metajit_compiled_##Name,             \
                                          std::move(Asked));                   \
  }                                                                            \
  inline metajit_grammar *load_##Name(const metajit_options *Asked,            \
                                      metajit_diagnostics **Errors) {          \
    return metajit_grammar_from_compiled(&metajit_compiled_##Name, Asked,      \
                                         Errors);                              \
  }

#else

#define METAJIT_DECLARE_GRAMMAR(name)                                          \
  extern const metajit_compiled metajit_compiled_##name;                       \
  __attribute__((unused)) static inline metajit_grammar *load_##name(          \
      const metajit_options *options, metajit_diagnostics **errors) {          \
    return metajit_grammar_from_compiled(&metajit_compiled_##name, options,    \
                                         errors);                              \
  }

#endif

#endif
