#include "moldwright/verify/detail/gouges.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/verify/detail/sweep.hpp"

namespace moldwright::verify::detail {
namespace {

// An arc is tried as coarse chords, and followed as fine ones only where it could matter, mm.
constexpr double coarse_sag = 8e-4;
constexpr double fine_sag = 5e-5;

// Batches share nothing, so the result is the same on any number of threads.
constexpr std::size_t batch_size = 1024;

// One move in this many is checked ahead. No batch then looks for less than was found there.
constexpr std::size_t scout_stride = 97;

void keep_deeper(std::optional<Gouge>& kept, const std::optional<Gouge>& other) {
  if (other && (!kept || other->depth > kept->depth + precision)) {
    kept = other;
  }
}

/// Goes through a run of whole lines in order. It looks only for what would change the result: a
/// new deepest gouge, or proof that a line is over the limit.
class Batch {
 public:
  /// `known` is what some of the program's moves were found to do.
  Batch(const mesh::Mesh& part, const TightTree& tree, const Body& body, const GougeRule& rule,
        const Gouges& known)
      : part_(part), tree_(tree), body_(body), rule_(rule), known_(known) {}

  void add(Vec3 from, const nc::Block& block) {
    rapid_ = block.motion == nc::Motion::rapid;
    floor_ = std::min(deepest_so_far(), rule_.limit);
    found_.reset();
    if (block.turns == 0) {
      search(from, block.to);
    } else {
      search_arc(from, block);
    }
    if (found_) {
      found_->line = block.line;
      record(*found_);
    }
  }

  const Gouges& result() const { return result_; }

 private:
  double deepest_so_far() const {
    const std::optional<Gouge>& deepest = rapid_ ? result_.in_rapids : result_.in_feeds;
    const std::optional<Gouge>& known = rapid_ ? known_.in_rapids : known_.in_feeds;
    // Just under what is known, so that the first of several equal gouges is still found.
    return std::max(deepest ? deepest->depth : 0, known ? known->depth - 4 * precision : 0);
  }

  /// Calls `raise(contact, triangle)` for ever deeper contacts. It returns the next floor.
  template <class Raise>
  void for_each_deeper(Vec3 from, Vec3 to, double floor, const Raise& raise) {
    const Sweep sweep(body_, from, to);
    floor -= rule_.leave;
    tree_.search(sweep, floor, [&](mesh::Index triangle) {
      if (auto contact = sweep.deepest(part_.corners(triangle), floor, hint_)) {
        contact->depth += rule_.leave;
        floor = raise(*contact, triangle) - rule_.leave;
      }
    });
  }

  void search(Vec3 from, Vec3 to) {
    for_each_deeper(from, to, floor_, [&](const Contact& contact, mesh::Index triangle) {
      found_ = {contact.depth, 0, rapid_, contact.place, contact.tip, part_.faces[triangle]};
      const bool only_counted = contact.depth > rule_.limit && result_.lines > rule_.listed;
      return floor_ = std::max(contact.depth, only_counted ? deepest_so_far() : 0);
    });
  }

  void search_arc(Vec3 from, const nc::Block& block) {
    nc::Block piece = block;
    piece.turns = block.turns > 0 ? 1 : -1;
    nc::for_each_chord(from, block, coarse_sag, [&](Vec3 end) {
      bool near = false;
      for_each_deeper(from, end, floor_ - coarse_sag, [&](const Contact&, mesh::Index) {
        near = true;
        return infinity;
      });
      if (near) {
        piece.to = end;
        nc::for_each_chord(from, piece, fine_sag,
                           [&](Vec3 to) { search(std::exchange(from, to), to); });
      }
      from = end;
    });
  }

  void record(const Gouge& gouge) {
    keep_deeper(rapid_ ? result_.in_rapids : result_.in_feeds, gouge);
    if (gouge.depth <= rule_.limit) {
      return;
    }
    // A drilling cycle is many moves on one line. A program that was never a file has no lines.
    if (gouge.line == 0 || gouge.line != last_line_) {
      if (++result_.lines <= rule_.listed) {
        result_.first.push_back(gouge);
      }
    } else if (result_.lines <= rule_.listed && gouge.depth > result_.first.back().depth) {
      result_.first.back() = gouge;
    }
    last_line_ = gouge.line;
  }

  const mesh::Mesh& part_;
  const TightTree& tree_;
  Body body_;
  GougeRule rule_;
  const Gouges& known_;
  Gouges result_;
  std::uint32_t last_line_ = 0;
  Vec3 hint_{0, 0, 1};
  // Of the move at hand.
  bool rapid_ = false;
  double floor_ = 0;
  std::optional<Gouge> found_;
};

/// The first move of a batch, which is also the first of a line.
std::size_t batch_start(const nc::Program& program, std::size_t batch) {
  std::size_t i = std::min(1 + batch * batch_size, program.size());
  while (i > 1 && i < program.size() && program[i].line != 0 &&
         program[i].line == program[i - 1].line) {
    ++i;
  }
  return i;
}

}  // namespace

Gouges find_gouges(const mesh::Mesh& part, const TightTree& tree, const nc::Program& program,
                   const Body& body, const GougeRule& rule, std::string_view stage,
                   Progress& progress) {
  const Gouges none;
  Batch scout(part, tree, body, rule, none);
  progress.report(stage, 0);
  for (std::size_t i = scout_stride; i < program.size(); i += scout_stride) {
    progress.check();
    scout.add(program[i - 1].to, program[i]);
  }
  const std::size_t batches = (program.size() + batch_size - 1) / batch_size;
  std::vector<Gouges> results(batches);
  std::atomic<std::size_t> done = 0;
  parallel_for(batches, [&](std::size_t number) {
    Batch batch(part, tree, body, rule, scout.result());
    const std::size_t end = batch_start(program, number + 1);
    for (std::size_t i = batch_start(program, number); i < end; ++i) {
      progress.check();
      batch.add(program[i - 1].to, program[i]);
    }
    results[number] = batch.result();
    progress.report(stage, static_cast<double>(++done) / batches);
  });
  Gouges all;
  for (const Gouges& result : results) {
    keep_deeper(all.in_feeds, result.in_feeds);
    keep_deeper(all.in_rapids, result.in_rapids);
    all.lines += result.lines;
    all.first.insert(all.first.end(), result.first.begin(), result.first.end());
    all.first.resize(std::min(all.first.size(), rule.listed));
  }
  keep_deeper(all.in_feeds, scout.result().in_feeds);
  keep_deeper(all.in_rapids, scout.result().in_rapids);
  return all;
}

}  // namespace moldwright::verify::detail
