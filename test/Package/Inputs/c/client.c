/* Adds up numbers, with a grammar that changes on the way. */

#include <metajit/metajit_c.h>

#include <stdio.h>
#include <stdlib.h>

static void report(const metajit_diagnostics *errors) {
  metajit_buffer *message = metajit_diagnostics_format(errors, false);
  fputs(metajit_buffer_text(message).data, stdout);
  metajit_buffer_free(message);
}

static bool add(void *sum, const metajit_text *items, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    long value = 0;
    for (size_t at = 0; at < items[i].size; ++at)
      value = value * 10 + (items[i].data[at] - '0');
    *(long *)sum += value;
  }
  return true;
}

static void run(const metajit_live *live, const char *input, long *sum) {
  metajit_result *result = metajit_result_new();
  *sum = 0;
  if (metajit_live_run(live, metajit_string(input), result, NULL))
    report(metajit_result_diagnostics(result));
  else
    printf("%s gives %ld on %s\n", input, *sum,
           metajit_result_engine(result) == METAJIT_ENGINE_JIT ? "jit"
                                                               : "interp");
  metajit_result_free(result);
}

int main(int argc, char **argv) {
  long sum;
  metajit_options *options = metajit_options_new();
  metajit_options_set_engine(options, argc > 1 && argv[1][0] == 'j'
                                          ? METAJIT_ENGINE_JIT
                                          : METAJIT_ENGINE_INTERPRETER);
  metajit_options_set_action(options, "add", add, &sum, NULL);
  metajit_diagnostics *errors;
  metajit_grammar *first = metajit_grammar_from_text(
      metajit_string(".SYNTAX S; S = $Term; Term = .NUMBER .DO(add, *); .END;"),
      options, "sum.ms", &errors);
  metajit_options_free(options);
  if (!first) {
    report(errors);
    metajit_diagnostics_free(errors);
    return EXIT_FAILURE;
  }
  metajit_live *live = metajit_live_new(first);
  metajit_grammar_free(first);

  run(live, "1 20", &sum);
  run(live, "1 dozen", &sum);
  if (!metajit_live_add_alternative(live, "Term", metajit_string("Dozen"),
                                    &errors))
    report(errors);
  metajit_diagnostics_free(errors);
  metajit_live_add_alternative(live, "Term",
                               metajit_string("'dozen' .DO(add, 12)"), NULL);
  run(live, "1 dozen", &sum);
  metajit_live_free(live);
  return EXIT_SUCCESS;
}
