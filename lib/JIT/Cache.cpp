//===- Cache.cpp - Object code between processes --------------------------===//
//
// An entry is a list of strings in a file. The file is named after its key,
// which is a digest of the entry's name, the build of this library and the CPU.
// It starts with a digest of the key and the strings, so a file that is damaged
// or has been renamed is a miss.
//
// Processes share the folder with no lock. An entry is written under a
// temporary name and then renamed, so a reader sees either all of it or the one
// before. What is read here will be run, so only files that nobody else can
// have written are trusted.
//
//===----------------------------------------------------------------------===//

#include "JIT/Stages.h"
#include "Support/Bytes.h"
#include "Support/File.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/BLAKE3.h"

#include <fcntl.h>
#include <filesystem>
#include <link.h>
#include <sys/stat.h>
#include <unistd.h>

using namespace metajit;
using namespace metajit::jit;
namespace fs = std::filesystem;

constexpr std::size_t DigestSize = 64, MaxTotalSize = 64 << 20;
constexpr std::size_t MaxEntries = 1000;
constexpr std::string_view Suffix = ".code";

static std::string digest(std::string_view First, std::string_view Second) {
  llvm::BLAKE3 Hash;
  Hash.update(First);
  Hash.update(Second);
  return llvm::toHex(Hash.final(), /*LowerCase=*/true);
}

/// The GNU build ID of the program or shared library that holds this code, or
/// nothing if it has none.
static std::string findBuildId() {
  std::string Id;
  auto Search = [](dl_phdr_info *File, std::size_t, void *Found) {
    std::span Segments(File->dlpi_phdr, File->dlpi_phnum);
    auto Self =
        reinterpret_cast<std::uintptr_t>(&findBuildId) - File->dlpi_addr;
    if (std::ranges::none_of(Segments, [Self](const ElfW(Phdr) & Segment) {
          return Self - Segment.p_vaddr < Segment.p_memsz;
        }))
      return 0;
    auto Padded = [](std::size_t Size) { return (Size + 3) / 4 * 4; };
    for (const ElfW(Phdr) & Segment : Segments) {
      if (Segment.p_type != PT_NOTE)
        continue;
      auto *At =
          reinterpret_cast<const char *>(File->dlpi_addr + Segment.p_vaddr);
      const char *End = At + Segment.p_memsz;
      while (At + sizeof(ElfW(Nhdr)) <= End) {
        auto *Note = reinterpret_cast<const ElfW(Nhdr) *>(At);
        At += sizeof *Note + Padded(Note->n_namesz);
        if (Note->n_type == NT_GNU_BUILD_ID)
          static_cast<std::string *>(Found)->append(At, Note->n_descsz);
        At += Padded(Note->n_descsz);
      }
    }
    return 1;
  };
  dl_iterate_phdr(Search, &Id);
  return Id;
}

Cache::Cache(std::string Folder, std::string_view Machine)
    : Directory(std::move(Folder)),
      Setting(Directory.empty() ? "" : findBuildId()) {
  if (isUsable())
    Setting += Machine;
}

std::string Cache::nameFor(std::string_view Description) {
  return digest({}, Description);
}

/// Whether nobody else can have put code there.
static bool isPrivate(const std::string &Path) {
  struct stat Status;
  return !stat(Path.c_str(), &Status) && Status.st_uid == geteuid() &&
         !(Status.st_mode & (S_IWGRP | S_IWOTH));
}

std::vector<std::string> Cache::read(std::string_view Name) const {
  std::string Key = digest(Setting, Name);
  std::string Path = Directory + '/' + Key + std::string(Suffix), Ignored;
  std::error_code Error;
  if (!isUsable() || !isPrivate(Directory) || !isPrivate(Path) ||
      !fs::is_regular_file(Path, Error))
    return {};
  std::optional<std::string> File = readFile(Path, MaxTotalSize, Ignored);
  if (!File || File->size() < DigestSize)
    return {};
  std::string_view Rest = std::string_view(*File).substr(DigestSize);
  if (!File->starts_with(digest(Key, Rest)))
    return {};
  // Entries that are in use are the last to go.
  fs::last_write_time(Path, fs::file_time_type::clock::now(), Error);
  return ByteReader(Rest).read<std::vector<std::string>>();
}

static bool makePrivateDirectory(const fs::path &Path) {
  if (mkdir(Path.c_str(), S_IRWXU) && errno == ENOENT &&
      Path.has_relative_path() && Path.has_parent_path()) {
    makePrivateDirectory(Path.parent_path());
    mkdir(Path.c_str(), S_IRWXU);
  }
  return isPrivate(Path);
}

std::string jit::cacheProblem(const Settings &With) {
  const std::string &Folder = With.CacheDirectory;
  std::error_code Ignored;
  if (Folder.empty())
    return {};
  if (findBuildId().empty())
    return "the library was linked without a build ID";
  if (!fs::is_directory(Folder, Ignored))
    return "it is not a folder, and cannot be made one";
  if (!isPrivate(Folder))
    return "it belongs to another user, or others can write to it";
  return access(Folder.c_str(), R_OK | W_OK | X_OK)
             ? "it cannot be read and written"
             : "";
}

/// Removes the files that have been unused for longest, until the rest are
/// within the limits. Temporary files that were left behind count as entries.
static void prune(const std::string &Directory) {
  std::vector<std::tuple<fs::file_time_type, std::uintmax_t, fs::path>> Entries;
  std::error_code Error, Ignored;
  for (fs::directory_iterator At(Directory, Error), End; !Error && At != End;
       At.increment(Error))
    if (At->path().filename().string().find(Suffix) == DigestSize &&
        At->is_regular_file(Ignored))
      Entries.emplace_back(At->last_write_time(Ignored), At->file_size(Ignored),
                           At->path());
  std::ranges::sort(Entries, std::greater());
  std::uintmax_t Total = 0, Count = 0;
  for (const auto &[Time, Size, Path] : Entries)
    if ((Total += Size) > MaxTotalSize || ++Count > MaxEntries)
      fs::remove(Path, Ignored);
}

void Cache::write(std::string_view Name,
                  const std::vector<std::string_view> &Strings) const {
  if (!isUsable() || !makePrivateDirectory(Directory))
    return;
  ByteWriter Out;
  Out(Strings);
  std::string Key = digest(Setting, Name), &All = Out.Bytes;
  std::string Path = Directory + '/' + Key + std::string(Suffix);
  std::string Temporary = Path + ".XXXXXX";
  int File = mkostemp(Temporary.data(), O_CLOEXEC);
  if (File < 0)
    return;
  All.insert(0, digest(Key, All));
  bool IsWhole = ::write(File, All.data(), All.size()) == std::ssize(All);
  if (close(File) || !IsWhole || rename(Temporary.c_str(), Path.c_str()))
    unlink(Temporary.c_str());
  prune(Directory);
}
