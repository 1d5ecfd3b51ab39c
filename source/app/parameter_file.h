#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace dealii
{
class ParameterHandler;
}

namespace StringBEM::App
{
/** The names of the subsections that lead somewhere. */
using SectionPath = std::vector<std::string>;

/** The value of a parameter, which fits its declaration, and where it came from. */
struct Parameter
{
  std::string key;
  std::string text;

  /** For a message: the file, and the line if the parameter was set. */
  std::string place;

  /** Whether it has a value other than its default. */
  bool changed = false;

  /** The directory of the file that set it. */
  std::filesystem::path directory;

  /** @throws InputError if it is empty. */
  double number() const;

  /** Nothing for a default that is empty or "auto". */
  std::optional<double> optional_number() const;

  /** @throws InputError unless it is `n` numbers between semicolons. */
  std::vector<double> numbers(std::size_t n) const;

  std::filesystem::path path() const;

  /** Throws an InputError with the place, the key and `message`. */
  [[noreturn]] void refuse(const std::string &message) const;
};

/**
 * A parameter file in a dealii::ParameterHandler. The statements are handed over one by one, since
 * users name some subsections, and so that an error can list what would have been right.
 */
class ParameterFile
{
public:
  explicit ParameterFile(const std::filesystem::path &path);
  ~ParameterFile();

  /** @throws InputError if it is required and not set. */
  Parameter get(const SectionPath &section, const std::string &key) const;

  bool is_set(const SectionPath &section, const std::string &key) const
  {
    return origins.count({section, key}) > 0;
  }

  /** That of a subsection if it is set there, and else that of the section above. */
  Parameter get_or_inherit(const SectionPath &section, const std::string &key) const;

  /** The names of the subsections of `section`, each with its file and line. */
  std::map<std::string, std::string> subsections(const std::string &section) const;

  /** This file and those that it includes. */
  const std::vector<std::filesystem::path> &files() const { return read_files; }

private:
  struct Origin
  {
    std::string place;
    std::filesystem::path directory;
  };

  void read(const std::filesystem::path &path);
  void execute(std::string_view statement, const Origin &origin);
  void enter(const std::string &name, const Origin &origin);
  void set(const std::string &key, const std::string &value, const Origin &origin);

  std::unique_ptr<dealii::ParameterHandler> handler;
  SectionPath current;
  std::map<SectionPath, Origin> sections;
  std::map<std::pair<SectionPath, std::string>, Origin> origins;
  std::vector<std::filesystem::path> read_files;
};
} // namespace StringBEM::App
