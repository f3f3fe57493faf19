#include "core/method/flood/common_iteration.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace nashnet::flood {
namespace {

bool have_same_bits(VectorView a, VectorView b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size_bytes()) == 0);
}

}  // namespace

void Solvers::advance(VectorView reports) {
  Vector first(reports.size() / kReportWidth);
  Vector second(first.size());
  for (std::size_t k = 0; k < first.size(); ++k) {
    first[k] = reports[kReportWidth * k];
    second[k] = reports[kReportWidth * k + 1];
  }
  if (splitting) {
    splitting->advance(std::move(first), second);
  } else if (std::ranges::count(first, kNeedsSplitting) > 0) {
    splitting.emplace(solver.set().box(), solver.set().shared(), start);
  } else if (newton.is_active()) {
    newton.advance(std::move(first), second);
    if (!newton.is_active() && newton.has_moved()) {
      solver.restart_from(newton.best(), newton.multipliers());
    }
  } else {
    solver.advance(std::move(first), second);
    if (newton.is_needed(solver.residual())) newton.begin(solver.best(), solver.multipliers());
  }
}

const Vector& Solvers::trial() const {
  if (splitting) return splitting->trial();
  return newton.is_active() ? newton.trial() : solver.trial();
}

Iterate Solvers::iterate() const {
  if (splitting) return splitting->iterate();
  if (newton.is_active()) return {.estimate = newton.best(), .multipliers = newton.multipliers()};
  return {.estimate = solver.best(), .multipliers = solver.multipliers()};
}

void Solvers::save_fallbacks(Saver& saver) const {
  newton.save(saver);
  if (splitting) splitting->save(saver);
}

void Solvers::load_fallbacks(Loader& loader) {
  if (loader.is_exhausted()) return;  // Format 1 ends here.
  newton.load(loader);
  if (loader.is_exhausted()) return;
  splitting.emplace(solver.set().box(), solver.set().shared(), start).load(loader);
}

CommonIteration::CommonIteration(const PlayerConfig& config)
    : cache_(config.cache ? config.cache : std::make_shared<std::any>()),
      pass_(std::make_shared<Pass>(FeasibleSet(config.box, config.shared), config.start)) {}

std::shared_ptr<CommonIteration::Pass> CommonIteration::fresh_pass() const {
  auto pass = std::make_shared<Pass>(pass_->solvers.solver.set(), pass_->solvers.start);
  pass->solvers.solver.start_over();
  pass->solvers.newton.reset();
  return pass;
}

void CommonIteration::start_over() { share(fresh_pass(), {}); }

void CommonIteration::share(const std::shared_ptr<Pass>& pass, const Vector& origin) {
  if (!cache_->has_value()) cache_->emplace<Origins>();
  auto& origins = std::any_cast<Origins&>(*cache_);
  std::erase_if(origins, [](const std::weak_ptr<Pass>& each) { return each.expired(); });
  for (const std::weak_ptr<Pass>& each : origins) {
    const std::shared_ptr<Pass> known = each.lock();
    if (!known->origin || !have_same_bits(*known->origin, origin)) continue;
    pass_ = known;
    return;
  }
  pass_ = pass;
  pass_->origin = origin;
  origins.push_back(pass_);
}

void CommonIteration::advance(VectorView reports) {
  if (pass_->next && have_same_bits(pass_->reports, reports)) {
    pass_ = std::shared_ptr(pass_->next);
    return;
  }
  if (pass_.use_count() > 1) {
    Saver saver;
    pass_->solvers.solver.save(saver);
    pass_->solvers.save_fallbacks(saver);
    const Vector saved = saver.finish();
    Loader loader(saved);
    const std::shared_ptr<Pass> copy = fresh_pass();
    copy->solvers.solver.load(loader);
    copy->solvers.load_fallbacks(loader);
    pass_->reports.assign(reports.begin(), reports.end());
    pass_->next = copy;
    pass_ = copy;
  }
  pass_->origin.reset();
  pass_->next.reset();
  pass_->solvers.advance(reports);
}

}  // namespace nashnet::flood
