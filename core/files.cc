#include "spikeloop/core/files.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "spikeloop/core/error.h"
#include "spikeloop/core/random.h"

namespace spikeloop {

namespace fs = std::filesystem;

namespace {

constexpr std::string_view kDraftPrefix = ".spikeloop-draft-";

fs::path DraftIn(const fs::path& directory) {
  return directory / (std::string(kDraftPrefix) + UniqueId());
}

/// Renaming a draft over /dev/null, say, would replace the device.
void RefuseSpecialFile(const fs::path& path) {
  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored)) {
    throw UserError("cannot write {}: it exists, and is not a regular file", path.string());
  }
}

void Probe(const fs::path& directory, std::size_t room, const fs::path& blamed) {
  const fs::path probe = DraftIn(directory);
  const Descriptor file(open(probe.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!file) ThrowFileError("write", blamed);
  unlink(probe.c_str());
  WriteAll(file, std::string(room, 'x'), blamed);
}

}  // namespace

Descriptor::~Descriptor() {
  if (fd_ >= 0) close(fd_);
}

std::string ErrnoText() { return std::generic_category().message(errno); }

void ThrowFileError(std::string_view action, const fs::path& path) {
  const int error = errno;
  const std::string message = fmt::format("cannot {} {}: {}", action, path.string(), ErrnoText());
  for (int blames_path : {ENOENT, ENOTDIR, EISDIR, EEXIST, EACCES, EPERM, EROFS, ENAMETOOLONG}) {
    if (error == blames_path) throw UserError("{}", message);
  }
  const bool full = error == ENOSPC || error == EDQUOT;
  throw SystemError("{}{}", message, full ? "; free some space or write elsewhere" : "");
}

std::string ReadFile(const fs::path& path, std::size_t most) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) ThrowFileError("read", path);
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  for (;;) {
    const ssize_t count = read(file.get(), buffer.data(), buffer.size());
    if (count == 0) return bytes;
    if (count < 0 && errno != EINTR) ThrowFileError("read", path);
    if (count > 0) bytes.append(buffer.data(), count);
    if (bytes.size() > most) {
      throw UserError(Refusal::kOverLimit, "{} is larger than the limit of {} bytes", path.string(),
                      most);
    }
  }
}

void WriteAll(const Descriptor& file, std::string_view bytes, const fs::path& path) {
  while (!bytes.empty()) {
    const ssize_t count = write(file.get(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) ThrowFileError("write", path);
    if (count > 0) bytes.remove_prefix(count);
  }
}

void ReplaceFile(const fs::path& path, std::string_view bytes) {
  RefuseSpecialFile(path);
  const fs::path draft = DraftIn(path.parent_path());
  const Descriptor file(open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (!file) ThrowFileError("write", path);
  try {
    WriteAll(file, bytes, path);
    if (fsync(file.get()) != 0 || rename(draft.c_str(), path.c_str()) != 0) {
      ThrowFileError("write", path);
    }
  } catch (...) {
    unlink(draft.c_str());
    throw;
  }
}

bool IsDraft(const fs::path& path) { return path.filename().native().starts_with(kDraftPrefix); }

void PrepareDirectory(const fs::path& directory, std::size_t room) {
  std::error_code error;
  fs::create_directories(directory, error);
  if (error) {
    errno = error.value() == EINVAL ? ENOENT : error.value();
    ThrowFileError("create the directory", directory);
  }
  Probe(directory, room, directory);
}

void CheckWritable(const fs::path& path) {
  RefuseSpecialFile(path);
  Probe(path.parent_path(), 1, path);
}

Descriptor TryLock(const fs::path& path) {
  for (;;) {
    Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600));
    if (!file) ThrowFileError("create", path);
    if (flock(file.get(), LOCK_EX | LOCK_NB) != 0) return Descriptor();
    // The last holder may have removed the file between our opening and locking it.
    struct stat status {};
    if (fstat(file.get(), &status) != 0) ThrowFileError("lock", path);
    if (status.st_nlink > 0) return file;
  }
}

TemporaryDirectory::TemporaryDirectory() {
  std::error_code error;
  fs::path parent = fs::temp_directory_path(error);
  if (error || parent.is_relative() || parent.native().size() > 60) parent = "/tmp";
  std::string pattern = parent / "spikeloop-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) ThrowFileError("create a directory in", parent);
  path_ = pattern;
}

TemporaryDirectory::~TemporaryDirectory() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace spikeloop
