#include "engine/kernel/compiled_kernel.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <map>
#include <mutex>
#include <utility>

#include "base/files.hpp"
#include "base/sha256.hpp"
#include "base/text.hpp"
#include "engine/kernel/cache.hpp"
#include "equations/codegen/source.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

const char* back_end_name(BackEnd back_end) { return back_end == BackEnd::cuda ? "cuda" : "cpu"; }

/// Loads a private copy: the cache may be mounted noexec, and on NFS a mapped file that another node replaces
/// or deletes would end this process. Null if it fails.
void* load_shared_object(const std::string& bytes) {
  // It stays open, because the loader knows a library by its path.
  const int memory = memfd_create("kamscan-kernel", MFD_CLOEXEC);
  if (memory >= 0 && std::cmp_equal(write(memory, bytes.data(), bytes.size()), bytes.size())) {
    if (void* library = dlopen(fmt::format("/proc/self/fd/{}", memory).c_str(), RTLD_NOW)) return library;
  }
  if (memory >= 0) close(memory);
  const WorkFolder folder(temporary_folder());
  write_bytes(folder.path() / "kernel.so", bytes);
  return dlopen((folder.path() / "kernel.so").c_str(), RTLD_NOW);
}

}  // namespace

CompiledKernel::CompiledKernel(std::string model, const codegen::System& system, Target target,
                               Observer observer)
    : model_(std::move(model)), variant_(system.variant), target_(target), observer_(std::move(observer)) {
  const auto source_in = target.is_cuda() ? codegen::cuda_source : codegen::cpu_source;
  key_ = sha256(toolchain_identity(target) + source_in("formula", {system}));
  // Kernels of several files may meet in one process, where each needs names of its own.
  source_ = source_in("formula_" + key_, {system});
}

std::string CompiledKernel::description() const {
  return fmt::format("{} for {} ({}{}{}{}{})", model_, back_end_name(target_.back_end),
                     target_.is_cuda() ? "" : fmt::format("{}, ", target_.cpu->name),
                     counted(variant_.vectors, "deviation vector"),
                     variant_.frequencies ? ", frequencies" : "",
                     variant_.inspiral || variant_.quadrupole ? ", inspiral" : "",
                     variant_.single ? ", single precision" : "");
}

void CompiledKernel::note(const std::string& text) const {
  if (observer_.note) observer_.note(text);
}

CompiledKernel::Object CompiledKernel::obtain() const {
  const auto heed = [&] {
    if (observer_.should_stop && observer_.should_stop()) throw Stopped("stopped while compiling");
  };
  CacheEntry entry(cache_folder(), key_);
  if (auto bytes = entry.read()) return {std::move(*bytes)};
  entry.claim([&, told = false]() mutable {
    if (!std::exchange(told, true)) note("waiting for another job, which is compiling " + description());
    heed();
  });
  if (auto bytes = entry.read()) return {std::move(*bytes)};

  try {
    find_compiler(target_.back_end);
  } catch (const Failure& absent) {
    throw Failure(fmt::format(
        "{} is not in the cache '{}', so {}. Or run 'kamscan compile {} --device {}' on a node that has the "
        "compiler and shares that folder, which KAMSCAN_CACHE sets. Add the parameters of this job, and its "
        "--light or --naked",
        description(), cache_folder().string(), absent.what(), model_, back_end_name(target_.back_end)));
  }
  note("compiling " + description());
  Object object{compile_shared_object(source_, target_, heed), true};
  try {
    entry.write(object.bytes);
  } catch (const Failure& refusal) {
    object.not_kept = fmt::format(
        "the kernel is not kept: {}. Set KAMSCAN_CACHE to a folder that you can write in", refusal.what());
  }
  return object;
}

bool CompiledKernel::keep() const {
  const Object object = obtain();
  if (!object.not_kept.empty()) throw Failure(object.not_kept);
  return object.compiled;
}

void* CompiledKernel::entry_finder() const {
  static std::mutex mutex;
  static std::map<std::string, void*> loaded;
  const std::scoped_lock lock(mutex);
  void*& finder = loaded[key_];
  if (finder != nullptr) return finder;

  const Object object = obtain();
  if (!object.not_kept.empty()) note("warning: " + object.not_kept);
  if (void* library = load_shared_object(object.bytes))
    finder =
        dlsym(library, fmt::format("kamscan_{}_formula_{}", back_end_name(target_.back_end), key_).c_str());
  if (finder != nullptr) return finder;
  const char* cause = dlerror();
  throw Failure(fmt::format("{} does not load: {}. Delete {}, and compile it on a system like this one",
                            description(), cause != nullptr ? cause : "no cause is given",
                            CacheEntry(cache_folder(), key_).path().string()));
}

void CompiledKernel::link(Kernel& kernel) const {
  if (target_.is_cuda()) {
    reinterpret_cast<void (*)(std::uint64_t, kernel::CudaEntry*)>(entry_finder())(kernel.digest,
                                                                                  &kernel.cuda);
  } else {
    reinterpret_cast<void (*)(std::uint64_t, kernel::CpuEntry*)>(entry_finder())(kernel.digest, &kernel.cpu);
  }
}

}  // namespace kamscan
