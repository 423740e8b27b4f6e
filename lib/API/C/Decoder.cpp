//===- Decoder.cpp - Encodings, for C -------------------------------------===//

#include "API/C/Bridge.h"

using namespace metajit;
using namespace metajit::c;

metajit_decoder *metajit_decoder_new(const char *Encoding,
                                     metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(require(Decoder::open(Encoding ? Encoding : "")));
  });
}

metajit_decoder *metajit_decoder_new_replacing(const char *Encoding,
                                               metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(
        require(Decoder::open(Encoding ? Encoding : "", BadBytes::Replace)));
  });
}

void metajit_decoder_free(metajit_decoder *D) { delete unwrap(D); }

bool metajit_decoder_decode(metajit_decoder *D, metajit_text Bytes, bool Last,
                            metajit_text *Text, metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    *Text = text(require(unwrap(D)->decode(unwrap(Bytes), Last)));
  });
}

const char *metajit_decoder_encoding(const metajit_decoder *D) {
  return unwrap(D)->encoding().c_str();
}

bool metajit_decoder_had_mark(const metajit_decoder *D) {
  return unwrap(D)->hadMark();
}
