#pragma once

#include "base/ranks.h"

#include <filesystem>
#include <string>
#include <vector>

namespace StringBEM::App
{
/** Where results go. They gather in a hidden folder, and replace earlier ones when all are there.
 */
class OutputDirectory
{
public:
  OutputDirectory(std::filesystem::path directory, std::vector<std::filesystem::path> inputs,
                  const internal::Ranks &ranks);
  OutputDirectory(const OutputDirectory &) = delete;
  OutputDirectory &operator=(const OutputDirectory &) = delete;
  ~OutputDirectory();

  /** Adds to the inputs, which no result may replace. */
  void protect(const std::vector<std::string> &paths)
  {
    inputs.insert(inputs.end(), paths.begin(), paths.end());
  }

  /** Where a file ends up. */
  std::filesystem::path operator/(const std::string &name) const { return directory / name; }

  /**
   * Creates the directory. Not collective.
   * @throws Error if one of these files could not be written, or is an input.
   */
  void check(const std::vector<std::string> &names) const;

  /** The hidden folder, which the first call creates. Collective. */
  const std::filesystem::path &staging();

  /** Moves these files from there into place, in this order. Collective. */
  void commit(const std::vector<std::string> &names);

private:
  std::filesystem::path directory;
  std::vector<std::filesystem::path> inputs;
  internal::Ranks ranks;
  std::filesystem::path hidden;
};
} // namespace StringBEM::App
