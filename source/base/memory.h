#pragma once

#include "base/ranks.h"

#include <string>

namespace StringBEM::internal
{
/**
 * The bytes that the machine and the control groups of this process can still give, according to
 * the folders proc and sys in `root`. Infinite if they do not tell.
 */
double available_on_machine(const std::string &root = "");

/**
 * Checks that this rank can get `bytes` more, when the others on its machine take theirs: from the
 * machine, its control group and the limit on its address space. Collective.
 * @throws SizeError "`what` needs about 30 GB of memory, but 8 GB are available. `remedy`".
 */
void require_memory(double bytes, const std::string &what, const std::string &remedy,
                    const Ranks &ranks);
} // namespace StringBEM::internal
