#include "fatbin.h"

#include <dlfcn.h>
#include <fatbinary_section.h>

#include <cstring>

#include "report.h"

namespace cudasim {

// These layouts are not documented; they are read off the output of nvcc 13.0.
struct FatbinHeader {
  u32 magic;
  u16 version, header_size;
  u64 size;
};
struct FatbinEntry {
  u16 kind, version;
  u32 header_size;
  u64 size;
  u32 compressed_size, options_at, ptx_version, arch, name_at, name_size;
  u64 flags, unused, text_size;
};

namespace {

constexpr u32 kFatbinMagic = 0xba55ed50;
constexpr u16 kPtxEntry = 1;
constexpr u64 kLz4 = 0x2000, kZstd = 0x8000;

template <class Signature>
Signature* library_function(const char* library, const char* name) {
  void* handle = dlopen(library, RTLD_NOW);
  void* function = handle ? dlsym(handle, name) : nullptr;
  if (!function) fatal(format("compressed PTX needs %s (or build with nvcc --no-compress)", library));
  return reinterpret_cast<Signature*>(function);
}

std::string payload(const FatbinEntry* entry) {
  return {reinterpret_cast<const char*>(entry) + entry->header_size,
          entry->flags & (kLz4 | kZstd) ? entry->compressed_size : entry->size};
}

std::string decompress(const FatbinEntry* entry) {
  std::string in = payload(entry);
  if (!(entry->flags & (kLz4 | kZstd))) return in;
  std::string text(entry->text_size, '\0');
  const u64 size =
      entry->flags & kZstd
          ? library_function<size_t(void*, size_t, const void*, size_t)>("libzstd.so.1", "ZSTD_decompress")(
                text.data(), text.size(), in.data(), in.size())
          : library_function<int(const char*, char*, int, int)>("liblz4.so.1", "LZ4_decompress_safe")(
                in.data(), text.data(), static_cast<int>(in.size()), static_cast<int>(text.size()));
  if (size != text.size()) fatal("cannot decompress the embedded PTX");
  return text;
}

int register_limit(const FatbinEntry* entry) {
  if (!entry->options_at) return 0;
  const char* start = reinterpret_cast<const char*>(entry);
  const u32* range = reinterpret_cast<const u32*>(start + entry->options_at);
  const std::string options(start + range[0], range[1]), option = "maxrregcount";
  const size_t at = options.find(option);
  return at == std::string::npos ? 0 : std::stoi(options.substr(at + option.size() + 1));
}

void add_newest(PtxImage& image, const void* fatbin, u32 arch) {
  const auto* header = static_cast<const FatbinHeader*>(fatbin);
  if (header->magic != kFatbinMagic) fatal("unknown fatbin format");
  const FatbinEntry* best = nullptr;
  const char* at = static_cast<const char*>(fatbin) + header->header_size;
  for (const char* end = at + header->size; at < end;) {
    const auto* entry = reinterpret_cast<const FatbinEntry*>(at);
    if (entry->kind == kPtxEntry && entry->arch <= arch && (!best || entry->arch > best->arch)) best = entry;
    at += entry->header_size + entry->size;
  }
  if (!best) return;
  image.entries.push_back(best);
  image.version = std::max(image.version, static_cast<int>(best->arch));
  image.max_registers = std::max(image.max_registers, register_limit(best));
}

}  // namespace

std::string PtxImage::stored_bytes() const {
  std::string bytes;
  for (const FatbinEntry* entry : entries) bytes += payload(entry);
  return bytes;
}

std::string PtxImage::text() const {
  std::string text;
  for (const FatbinEntry* entry : entries) {
    const std::string padded = decompress(entry);
    text += padded.substr(0, padded.find('\0')) + '\n';
  }
  return text;
}

PtxImage find_ptx(const void* wrapper, int arch) {
  const auto* outer = static_cast<const __fatBinC_Wrapper_t*>(wrapper);
  if (outer->magic != FATBINC_MAGIC) fatal("unknown fatbin format");
  PtxImage image;
  if (outer->version != FATBINC_LINK_VERSION)
    add_newest(image, outer->data, arch);
  else
    for (auto* object = static_cast<const void* const*>(outer->filename_or_fatbins); *object; ++object)
      add_newest(image, *object, arch);
  return image;
}

}  // namespace cudasim
