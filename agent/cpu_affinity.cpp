#include "agent/cpu_affinity.hpp"

#include <filesystem>
#include <string>

namespace nashnet {
namespace {

/// With fewer, the scheduler shares the work out more evenly than we can.
constexpr double kAgentsOnAScarceCore = 4;

std::vector<pid_t> own_threads() {
  std::vector<pid_t> threads;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task", ignored)) {
    threads.push_back(std::stoi(entry.path().filename()));
  }
  return threads;
}

}  // namespace

CpuAffinity::CpuAffinity(PlayerIndex self, std::size_t players) : threads_(own_threads()) {
  if (::sched_getaffinity(0, sizeof allowed_, &allowed_) != 0) return;
  std::vector<std::size_t> cores;
  for (std::size_t core = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &allowed_)) cores.push_back(core);
  }
  agents_per_core_ = static_cast<double>(players) / static_cast<double>(cores.size());
  if (agents_per_core_ < kAgentsOnAScarceCore) return;
  cpu_set_t core{};
  // Players who follow each other in a topology file are often neighbours, and so share a core.
  CPU_SET(cores[self * cores.size() / players], &core);
  core_ = core;
}

void CpuAffinity::apply() const {
  change_policy(SCHED_OTHER, SCHED_BATCH);
  if (core_) confine_to(*core_);
}

void CpuAffinity::release() const {
  change_policy(SCHED_BATCH, SCHED_OTHER);
  if (core_) confine_to(allowed_);
}

// A thread that its user has given some third policy keeps that.
void CpuAffinity::change_policy(int from, int to) const {
  constexpr sched_param kNoPriority{};
  for (const pid_t thread : threads_) {
    if (::sched_getscheduler(thread) == from) ::sched_setscheduler(thread, to, &kNoPriority);
  }
}

void CpuAffinity::confine_to(const cpu_set_t& cores) const {
  for (const pid_t thread : threads_) ::sched_setaffinity(thread, sizeof cores, &cores);
}

}  // namespace nashnet
