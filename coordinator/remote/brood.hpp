#pragma once

#include <sys/types.h>

#include <span>
#include <string>
#include <vector>

// Many children from one load of the executable. They start in a fraction of the time, and since
// they have their code at the same addresses, the processor keeps what it has learnt about that
// code when it turns from one to the next.
//
// Their mother is a fresh process and no copy of the coordinator, whose memory holds every cost.
namespace nashnet {

/// Has `command` run as a child of this process once with each of `last_words` added. Returns the
/// pids in that order; if the mother fails, only of the first few or of none.
std::vector<pid_t> hatch_brood(std::vector<std::string> command,
                               std::span<const std::string> last_words);

/// To be called first in `main`. It does nothing unless `hatch_brood` started this process. Then it
/// returns only in each child, whose last argument has become its word.
void mother_brood_if_asked(std::span<char*> arguments);

}  // namespace nashnet
