#include "core/game/formula/sums.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "core/game/formula/definitions.hpp"
#include "core/game/operations.hpp"
#include "core/game/tape.hpp"

namespace nashnet {
namespace {

using Kind = Syntax::Kind;

bool runs_over_players(const Syntax& clause) {
  const std::vector<Syntax>& ends = clause.children;
  return clause.kind == Kind::kLoop && ends.size() == 2 && ends[0].kind == Kind::kNumber &&
         ends[0].number == 1 && ends[1].kind == Kind::kNumber && ends[1].name == "N";
}

bool leaves_out_reader(const Syntax& clause, const Syntax& loop) {
  const auto reads = [&](std::size_t slot) {
    return std::ranges::any_of(clause.children, [&](const Syntax& side) {
      return side.kind == Kind::kVariable && side.slot == slot;
    });
  };
  return clause.kind == Kind::kComparison && clause.name == "!=" && reads(loop.slot) &&
         reads(kPlayerSlot);
}

/// Spells `syntax` out, with values for the variables in `outer`. False if it reads the player.
bool append_key(const Syntax& syntax, VectorView outer, std::string& key) {
  const bool has_slot = syntax.kind == Kind::kVariable || syntax.kind == Kind::kNeighbours ||
                        (syntax.kind == Kind::kDefined && syntax.definition->uses_player);
  if (has_slot && syntax.slot == kPlayerSlot) return false;
  key += static_cast<char>('A' + static_cast<int>(syntax.kind));
  key += syntax.is_inverted ? '-' : syntax.is_matrix_factor ? '@' : '+';
  if (syntax.kind != Kind::kVariable && syntax.kind != Kind::kLoop) key += syntax.name;
  if (syntax.kind == Kind::kNumber)
    key += std::to_string(std::bit_cast<std::uint64_t>(syntax.number));
  if (has_slot) {
    key += syntax.slot < outer.size()
               ? '=' + std::to_string(std::bit_cast<std::uint64_t>(outer[syntax.slot]))
               : '#' + std::to_string(syntax.slot - outer.size());
  }
  key += '(';
  for (const Syntax& child : syntax.children) {
    if (!append_key(child, outer, key)) return false;
  }
  key += ')';
  return true;
}

bool reads_decisions(const Program& program) {
  return std::ranges::any_of(program.code, [&](const Instruction& instruction) {
    return std::ranges::any_of(operands_of(program, instruction), is_decision);
  });
}

}  // namespace

std::optional<SumPattern> match_sum(const Syntax& reduction, VectorView variables) {
  const bool is_mean = reduction.reduction == Reduction::kMean;
  if ((reduction.reduction != Reduction::kSum && !is_mean) || reduction.children.size() != 1)
    return {};
  const Syntax& source = reduction.children[0];
  if (source.kind == Kind::kDecision && source.children.empty()) return SumPattern{.key = "x"};
  if (source.kind != Kind::kGenerator) return {};

  const std::span<const Syntax> clauses = std::span(source.children).subspan(1);
  const auto loop = std::ranges::find_if(clauses, runs_over_players);
  if (loop == clauses.end()) return {};

  Vector outer(variables.begin(), variables.end());
  outer.resize(clauses[0].slot);
  SumPattern pattern{.loop = &*loop};
  for (const Syntax& part : source.children) {
    if (pattern.others_filter == nullptr && leaves_out_reader(part, *loop)) {
      pattern.others_filter = &part;
    } else if (!append_key(part, outer, pattern.key)) {
      return {};
    }
  }
  // With more clauses, it would take another sum to know what to divide by.
  if (is_mean && clauses.size() > (pattern.others_filter != nullptr ? 2U : 1U)) return {};
  return pattern;
}

const SumTable::Sum* SumTable::find(const std::string& key) const {
  const auto found = by_key_.find(key);
  return found == by_key_.end() ? nullptr : &found->second;
}

const SumTable::Sum& SumTable::add(std::string key, const std::string& text, Sum sum,
                                   const Layout& layout, VectorView start) {
  const std::size_t size = sum.shape.size();
  sum.at_start.resize(size);
  sum.summands_at_start.resize(size * layout.players());
  for (PlayerIndex player = 0; player < layout.players(); ++player) {
    const Program& program = sum.summands[player];
    const std::span values = std::span(sum.summands_at_start).subspan(player * size, size);
    Tape(program, operands_of(program, program.code.back()))
        .evaluate(layout.block(player).of(start), values);
    for (std::size_t k = 0; k < size; ++k) sum.at_start[k] += values[k];
    program_size_ += program.code.size() + program.terms.size();
  }
  entries_ += size;
  if (std::ranges::any_of(sum.summands, reads_decisions)) sum.first = names_.size();
  const Sum& added = by_key_.emplace(std::move(key), std::move(sum)).first->second;
  if (!added.first) return added;
  varying_.push_back(&added);
  for (std::size_t k = 0; k < size; ++k) {
    names_.push_back(size == 1 ? text : fmt::format("{}, entry {}", text, k + 1));
  }
  return added;
}

Vector SumTable::at_start(std::optional<PlayerIndex> without) const {
  Vector values;
  for (const Sum* sum : varying_) {
    const std::size_t size = sum->shape.size();
    for (std::size_t k = 0; k < size; ++k) {
      values.push_back(sum->at_start[k] -
                       (without ? sum->summands_at_start[*without * size + k] : 0));
    }
  }
  return values;
}

Program SumTable::summands_of(PlayerIndex player) const {
  if (varying_.size() == 1) return varying_.front()->summands[player];
  Builder builder;
  std::vector<Affine> entries;
  for (const Sum* sum : varying_) {
    const Operand list = builder.insert(sum->summands[player]);
    for (const Operand entry : operands_of(builder.program(), builder.program().code[list])) {
      entries.push_back(Affine::of(entry));
    }
  }
  return builder.finish(builder.list(std::move(entries)));
}

}  // namespace nashnet
