#pragma once

#include <functional>
#include <string>

namespace StringBEM
{
/**
 * Told the name of a long step and the fraction of it that is done, from 0 to 1. It is called on
 * every rank, on the thread that called StringBEM. A Solution keeps a copy, and calls it when it is
 * evaluated. An empty function is not called.
 *
 * To cancel the work, throw. The exception reaches the caller, and if the call is collective, the
 * other ranks stop too and throw an Error with its message.
 */
using Progress = std::function<void(const std::string &step, double fraction)>;
} // namespace StringBEM
