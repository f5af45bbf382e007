#include <H5public.h>
#include <omp.h>

#include <array>
#include <exception>
#include <mutex>

#include "app/python/convert.hpp"
#include "commands/common/command.hpp"
#include "commands/waveform/mismatch.hpp"
#include "io/results/result_file.hpp"
#include "io/results/sinks.hpp"
#include "kamscan/catalogue.hpp"
#include "kamscan/compile.hpp"
#include "kamscan/error.hpp"
#include "kamscan/version.hpp"
#include "physics/open_model.hpp"

namespace kamscan::python {
namespace {

/// OpenMP's idle threads would be missing in a fork, and a job in a multiprocessing pool would wait for them.
struct DismissThreads {
  ~DismissThreads() { omp_pause_resource_all(omp_pause_soft); }
};

/// Does `work` without the GIL. Ctrl-C, or any exception of the watcher, stops the job and is then raised.
template <class Work>
auto watched(nb::handle watcher, Work work) {
  std::exception_ptr raised;
  const auto in_python = [&](const auto& call) {
    const nb::gil_scoped_acquire held;
    try {
      if (!raised && held) call();
    } catch (const nb::python_error&) {
      raised = std::current_exception();
    }
  };
  Observer observer;
  observer.progress = [&](const Progress& now) {
    in_python([&] { watcher.attr("progress")(to_python(now.stage), now.fraction); });
  };
  observer.note = [&](const std::string& note) { in_python([&] { watcher.attr("note")(to_python(note)); }); };
  observer.should_stop = [&] {
    in_python([] {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
    return raised != nullptr;
  };
  try {
    const nb::gil_scoped_release released;
    const DismissThreads afterwards;
    auto outcome = work(observer);
    if (!raised) return outcome;
  } catch (const Suspended& stop) {
    if (!raised) throw;
    watcher.attr("note")(to_python(stop.what()));
  } catch (...) {
    if (!raised) throw;
  }
  std::rethrow_exception(raised);
}

/// Keeps Python's threads from using a build of HDF5 together that does not allow it.
std::unique_lock<std::recursive_mutex> turn_at_hdf5() {
  static std::recursive_mutex mutex;
  hbool_t safe = false;
  if (H5is_library_threadsafe(&safe) >= 0 && safe) return {};
  const nb::gil_scoped_release released;
  return std::unique_lock(mutex);
}

void raise_in_python(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto raise = [](const char* kind, const std::exception& error) {
    const nb::object type = nb::module_::import_("kamscan.errors").attr(kind);
    PyErr_SetObject(type.ptr(), to_python(error.what()).ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const Suspended& error) {
    raise("Suspended", error);
  } catch (const Failure& error) {
    raise("Failure", error);
  }
}

nb::dict option_dict(const OptionSpec& spec) {
  constexpr const char* types[] = {"flag", "integer", "real", "text"};
  nb::dict data;
  data["name"] = to_python(spec.name);
  data["type"] = types[static_cast<int>(spec.type)];
  data["placeholder"] = to_python(spec.placeholder);
  data["help"] = to_python(spec.help);
  data["default"] = to_python(spec.fallback ? option_text(*spec.fallback) : "");
  data["choices"] = list_of(spec.choices);
  return data;
}

nb::list command_list() {
  nb::list list;
  for (const Command& command : commands()) {
    nb::list options;
    for (const OptionSpec& spec : all_options(command)) options.append(option_dict(spec));
    const nb::dict data;
    data["name"] = to_python(command.name);
    data["summary"] = to_python(command.summary);
    data["options"] = options;
    list.append(data);
  }
  return list;
}

nb::list model_list() {
  nb::list list;
  for (const ModelDescription& model : describe_models()) {
    nb::list starts;
    for (const std::vector<Column>& form : model.starts) starts.append(list_of(form));
    const nb::dict data;
    data["name"] = to_python(model.name);
    data["summary"] = to_python(model.summary);
    data["parameters"] = list_of(model.parameters);
    data["starts"] = starts;
    list.append(data);
  }
  return list;
}

nb::list device_list() {
  nb::list list;
  for (const auto& [name, detail, usable] : describe_devices())
    list.append(nb::make_tuple(to_python(name), to_python(detail), usable));
  return list;
}

nb::dict run_in_memory(nb::handle data, nb::handle watcher) {
  const Job job = job_from(data);
  return to_python(watched(watcher, [&](const Observer& observer) { return run(job, observer); }));
}

nb::str run_into_file(nb::handle data, nb::handle watcher) {
  const Job job = job_from(data);
  const auto turn = turn_at_hdf5();
  return to_python(watched(watcher, [&](const Observer& observer) { return run_to_output(job, observer); }));
}

nb::str merge_files(nb::handle parts, nb::handle output, bool force, nb::handle watcher) {
  std::vector<std::filesystem::path> paths;
  for (const nb::handle part : parts) paths.emplace_back(text_from(part));
  const std::string whole = text_from(output);
  const auto turn = turn_at_hdf5();
  return to_python(
      watched(watcher, [&](const Observer& observer) { return merge(paths, whole, force, observer); }));
}

nb::str compile_model(nb::handle data, nb::handle watcher) {
  const Job job = job_from(data);
  return to_python(watched(watcher, [&](const Observer& observer) { return compile_for(job, observer); }));
}

nb::dict load_file(nb::handle name) {
  const std::string path = text_from(name);
  const auto turn = turn_at_hdf5();
  return to_python([&] {
    const nb::gil_scoped_release released;
    return load(path);
  }());
}

void save_file(nb::handle result, nb::handle path, nb::handle table, bool force) {
  const auto turn = turn_at_hdf5();
  write_result(result, *open_output(text_from(path), text_from(table), force));
}

nb::dict mismatch_of(nb::handle names, nb::handle results, nb::handle given) {
  std::array<waveform::NamedWaves, 2> waves;
  for (std::size_t i = 0; i < waves.size(); ++i) {
    waves[i].name = text_from(names[i]);
    write_result(results[i], *memory_sink(waves[i].result));
  }
  Job job;
  for (const auto [name, value] : nb::cast<nb::dict>(given)) job.options[text_from(name)] = text_from(value);
  Result result = [&] {
    const nb::gil_scoped_release released;
    return waveform::mismatch(waves[0], waves[1], Options(job, waveform::mismatch_options()));
  }();
  result.attributes.insert({{"version", version()}, {"commit", commit()}});
  return to_python(std::move(result));
}

nb::dict job_in_file(nb::handle name) {
  const std::string path = text_from(name);
  const auto turn = turn_at_hdf5();
  return to_python(is_hdf5(path) ? load_job(path) : read_job(path));
}

}  // namespace
}  // namespace kamscan::python

NB_MODULE(_core, core) {  // NOLINT(performance-unnecessary-value-param)
  namespace nb = nanobind;
  namespace python = kamscan::python;
  nb::register_exception_translator(python::raise_in_python);
  core.attr("version") = kamscan::version();
  core.def("commands", python::command_list);
  core.def("models", python::model_list);
  core.def("devices", python::device_list);
  core.def("run", python::run_in_memory);
  core.def("run_to_output", python::run_into_file);
  core.def("merge", python::merge_files);
  core.def("compile", python::compile_model);
  core.def("declared_names",
           [](nb::handle job) { return python::list_of(kamscan::declared_names(python::job_from(job))); });
  core.def("mismatch", python::mismatch_of);
  core.def("load", python::load_file);
  core.def("save", python::save_file);
  core.def("read_job", python::job_in_file);
  core.def("unfinished_job", [](nb::handle path) {
    return python::to_python(kamscan::unfinished_job(python::text_from(path)));
  });
  core.def("check_output",
           [](nb::handle path, bool force) { kamscan::open_output(python::text_from(path), "", force); });
}
