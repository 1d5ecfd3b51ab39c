#pragma once

#include "base/ranks.h"

#include <stringbem/base/progress.h>

#include <chrono>
#include <string>
#include <vector>

namespace StringBEM::App
{
/** What the user reads while the program runs. Only rank 0 prints. */
class Report
{
public:
  explicit Report(const internal::Ranks &ranks) : silent(ranks.rank() != 0) {}

  /** A line on standard output. */
  void line(const std::string &label, const std::string &text);

  /** A line on standard error, which also goes into the summary if that is not yet written. */
  void warning(const std::string &text);

  /** The texts of all warnings so far. */
  const std::vector<std::string> &warnings() const { return warned; }

  /** Shows the steps that last: in place on a terminal, and otherwise a line now and then. */
  Progress progress();

  void clear_progress();

  /** Since the start. */
  double seconds() const;

private:
  bool silent;
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  double last_output = 0;
  bool progress_shown = false;
  std::vector<std::string> warned;
};

/** "1 node", "2 nodes". */
std::string counted(std::size_t n, const std::string &noun);
} // namespace StringBEM::App
