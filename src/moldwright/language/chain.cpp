#include "moldwright/language/chain.hpp"

#include <chrono>
#include <set>

#include "moldwright/language/detail/evaluator.hpp"
#include "moldwright/language/detail/flags.hpp"
#include "moldwright/language/detail/folder.hpp"

namespace moldwright::language {
namespace {

using namespace detail;

/// Adds the call's place to the errors of `work`.
template <class Work>
void at(const Call& call, const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    throw InputError(call.explained(error.what()));
  } catch (const GeometryError& error) {
    throw GeometryError(call.explained(error.what()));
  } catch (const OutputError& error) {
    throw OutputError(call.explained(error.what()));
  }
}

std::set<const Stage*> needed_stages(const Journal& journal) {
  std::set<const Stage*> needed;
  for (const Output& output : journal.outputs) {
    needed.insert(output.stage);
  }
  for (std::size_t i = journal.stages.size(); i-- > 0;) {
    const Stage* stage = journal.stages[i].get();
    if (stage->is_check() || needed.contains(stage)) {
      needed.insert(stage);
      needed.insert(stage->inputs.begin(), stage->inputs.end());
    }
  }
  return needed;
}

Step run(Stage& stage, const Workshop& shop) {
  const auto start = std::chrono::steady_clock::now();
  Step step;
  step.job = stage.call.builtin->name;
  step.place = where(stage.call.node->place);
  at(stage.call, [&] { stage.run(shop, step); });
  for (std::string& line : step.lines) {
    line = without_flags(line);
  }
  step.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return step;
}

}  // namespace

struct Chain::State {
  State(const std::filesystem::path& file, const ModelOptions& options, Progress& listener)
      : path(file),
        progress(listener),
        program(file, options.text),
        settings(options.settings, program),
        evaluator(program, settings, listener),
        sketch(evaluator.run(Evaluator::Goal::shapes_or_files)) {}

  /// Where each output lands.
  std::vector<std::filesystem::path> destinations() {
    std::vector<std::filesystem::path> inputs = sketch.files;
    inputs.push_back(path);
    Folder folder(chosen.folder, inputs, chosen.reserved);
    std::vector<std::filesystem::path> result;
    for (const Output& output : evaluator.journal().outputs) {
      at(output.call, [&] { result.push_back(folder.claim(output.name)); });
    }
    return result;
  }

  std::filesystem::path path;
  Progress& progress;
  Program program;
  Settings settings;
  Evaluator evaluator;
  Sketch sketch;
  ChainOptions chosen;
  bool is_made = false;
};

Chain::Chain(const std::filesystem::path& path, const ModelOptions& options, Progress& progress)
    : state_(std::make_unique<State>(path, options, progress)) {}

Chain::~Chain() = default;

const cad::Shape* Chain::shape() const {
  return state_->sketch.model ? &state_->sketch.model->shape : nullptr;
}

const std::vector<Parameter>& Chain::parameters() const {
  return state_->evaluator.parameters();
}

const std::vector<std::string>& Chain::printed() const {
  return state_->evaluator.journal().printed;
}

const std::vector<std::string>& Chain::repairs() const {
  return state_->evaluator.journal().repairs;
}

const std::vector<std::filesystem::path>& Chain::inputs() const {
  return state_->sketch.files;
}

std::vector<std::string> Chain::outputs() const {
  std::vector<std::string> names;
  for (const Output& output : state_->evaluator.journal().outputs) {
    names.push_back(output.name.string());
  }
  return names;
}

std::vector<Step> Chain::make(const ChainOptions& options) {
  state_->is_made = false;
  state_->chosen = options;
  state_->destinations();
  make_folder(options.folder);
  const Journal& journal = state_->evaluator.journal();
  const Workshop shop{options.folder, options.seed, state_->path.filename().string(),
                      state_->progress};
  const std::set<const Stage*> needed = needed_stages(journal);
  std::vector<Step> steps;
  for (const auto& stage : journal.stages) {
    if (!needed.contains(stage.get())) {
      continue;
    }
    if (Step step = run(*stage, shop); !step.lines.empty()) {
      steps.push_back(std::move(step));
      if (!steps.back().passed) {
        return steps;
      }
    }
  }
  state_->is_made = true;
  return steps;
}

std::vector<Written> Chain::write() {
  OutputSet set;
  std::vector<Written> written = write(set);
  set.commit(state_->progress);
  return written;
}

std::vector<Written> Chain::write(OutputSet& set) {
  if (!state_->is_made) {
    throw InputError("nothing is written until every job has run and every check has passed");
  }
  // The jobs may have taken long, so the folder is looked at anew.
  const std::vector<std::filesystem::path> paths = state_->destinations();
  const std::vector<Output>& outputs = state_->evaluator.journal().outputs;
  std::vector<Written> written;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    state_->progress.report("writing",
                            static_cast<double>(i) / static_cast<double>(outputs.size()));
    at(outputs[i].call, [&] {
      make_folder(paths[i].parent_path());
      set.add(paths[i]);
      outputs[i].stage->write(paths[i]);
    });
    std::error_code ignored;
    written.push_back({state_->chosen.folder / outputs[i].name,
                       std::filesystem::file_size(set.held(paths[i]), ignored)});
  }
  return written;
}

}  // namespace moldwright::language
