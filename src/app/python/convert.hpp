#pragma once

#include <nanobind/nanobind.h>

#include <string>
#include <string_view>

#include "kamscan/job.hpp"
#include "kamscan/result.hpp"

/// Jobs and results cross the border as dicts, lists and arrays. python/kamscan/_core.pyi gives their keys.
namespace kamscan::python {

namespace nb = nanobind;

/// Both keep bytes that are not UTF-8, as in some file names.
nb::str to_python(std::string_view text);
std::string text_from(nb::handle text);

nb::dict to_python(const Column& column);

nb::dict to_python(const Job& job);
Job job_from(nb::handle data);

/// The arrays take over the result's memory.
nb::dict to_python(Result result);

/// Streams a result into a sink, without a second copy of its tables.
void write_result(nb::handle data, Sink& sink);

template <class Items>
nb::list list_of(const Items& items) {
  nb::list list;
  for (const auto& item : items) list.append(to_python(item));
  return list;
}

}  // namespace kamscan::python
