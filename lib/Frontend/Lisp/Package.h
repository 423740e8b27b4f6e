//===- Package.h - What every file of LISP starts with ----------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_LISP_PACKAGE_H
#define METAJIT_FRONTEND_LISP_PACKAGE_H

#include "Classic/Lisp/Builtins.h"

namespace metajit::frontend::lispfile {

/// The texts of meta-support.lisp and meta-in-meta.lisp.
extern const char *const SupportPackage, *const MetaInMeta;

/// What the support package needs and LISP cannot say.
std::span<const lisp::Builtin> primitives();

} // namespace metajit::frontend::lispfile

#endif
