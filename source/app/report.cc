#include "app/report.h"

#include <iomanip>
#include <iostream>

#include <unistd.h>

namespace StringBEM::App
{
void Report::line(const std::string &label, const std::string &text)
{
  clear_progress();
  if (!silent)
    std::cout << std::left << std::setw(17) << label << text << std::endl;
  last_output = seconds();
}

void Report::warning(const std::string &text)
{
  warned.push_back(text);
  clear_progress();
  if (!silent)
    std::cerr << "stringbem: warning: " << text << std::endl;
}

Progress Report::progress()
{
  if (silent)
    return {};
  const bool terminal = isatty(STDOUT_FILENO);
  return [this, terminal](const std::string &step, const double fraction)
  {
    // A log gets its lines at growing intervals, so that a long run does not flood it.
    if (seconds() < last_output + (terminal ? 0.2 : 3 + seconds() / 10))
      return;
    const std::string text = "  " + step + ": " + std::to_string(int(100 * fraction)) + "%";
    clear_progress();
    std::cout << text << (terminal ? "" : "\n") << std::flush;
    progress_shown = terminal;
    last_output = seconds();
  };
}

void Report::clear_progress()
{
  if (progress_shown)
    std::cout << "\r\033[K" << std::flush;
  progress_shown = false;
}

double Report::seconds() const
{
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::string counted(const std::size_t n, const std::string &noun)
{
  const bool hissing = noun.back() == 'h';
  return std::to_string(n) + " " + noun + (n == 1 ? "" : hissing ? "es" : "s");
}
} // namespace StringBEM::App
