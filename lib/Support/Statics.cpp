//===- Statics.cpp - Static objects are never destroyed -------------------===//
//
// exit() would destroy LLVM's globals under a thread that compiles, and ours
// before a handler of the host that runs a grammar. So the linker sends here
// the calls that register their destructors, which are dropped. That affects
// only the file that is linked: libmetajit.so, or a program of this project.
//
//===----------------------------------------------------------------------===//

// NOLINTBEGIN(readability-identifier-naming, bugprone-reserved-identifier)
extern "C" {
[[gnu::visibility("hidden")]] extern void *__dso_handle;
int __real___cxa_atexit(void (*Function)(void *), void *Argument, void *File);
/// The destructor of std::ios_base::Init, if the library is libstdc++.
[[gnu::weak, gnu::visibility("default")]] void _ZNSt8ios_base4InitD1Ev(void *);

int __wrap___cxa_atexit(void (*Destroy)(void *), void *Object, void *File) {
  // This one must still run, as std::cout is flushed only when the last
  // std::ios_base::Init in the whole process is destroyed.
  if (Destroy == _ZNSt8ios_base4InitD1Ev)
    return __real___cxa_atexit(Destroy, Object, File);
  return 0;
}

/// The C library's atexit() is linked statically and calls __cxa_atexit, so
/// without this its handlers would be dropped too.
int __wrap_atexit(void (*Handler)()) {
  return __real___cxa_atexit(
      [](void *Erased) { reinterpret_cast<void (*)()>(Erased)(); },
      reinterpret_cast<void *>(Handler), &__dso_handle);
}
}
// NOLINTEND(readability-identifier-naming, bugprone-reserved-identifier)
