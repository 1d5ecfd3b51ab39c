#include "app/parameter_file.h"

#include "app/declarations.h"
#include "io/text.h"

#include <deal.II/base/parameter_handler.h>

#include <algorithm>

namespace StringBEM::App
{
namespace
{
using namespace internal;

/** Names compare as in deal.II, where a run of spaces is one. */
std::string with_single_spaces(const std::string_view text)
{
  const std::vector<std::string_view> words = split_words(text);
  return join({words.begin(), words.end()}, " ");
}

const SectionDeclaration &section_named(const std::string &name)
{
  std::vector<std::string> names;
  for (const SectionDeclaration &section : declarations())
    if (names.emplace_back(section.name) == name)
      return section;
  throw InputError("there is no subsection " + quote(name) + ". There are " + join(names) + ".");
}

const std::vector<Declaration> &parameters_of(const SectionPath &path)
{
  const SectionDeclaration &section = section_named(path[0]);
  return path.size() == 1 ? section.parameters : section.subsection_parameters;
}

const Declaration &declaration_of(const SectionPath &path, const std::string &key)
{
  std::vector<std::string> keys;
  if (!path.empty())
    for (const Declaration &parameter : parameters_of(path))
      if (keys.emplace_back(parameter.key) == key)
        return parameter;

  std::string message =
      path.empty() ? quote(key) + " is set outside all subsections."
                   : join(path, "/") + " has no key " + quote(key) +
                         (keys.empty() ? ". Its keys go into a subsection with the name of a group."
                                       : ". Its keys are " + join(keys) + ".");
  for (const SectionDeclaration &section : declarations())
    for (const Declaration &parameter : section.parameters)
      if (parameter.key == key)
        message += " It belongs in " + section.name + ".";
  throw InputError(message);
}

bool allows(const Declaration &parameter, const std::string &value)
{
  if (value == parameter.default_value && parameter.example.empty())
    return true;
  if (const auto *const choice = std::get_if<Values::Choice>(&parameter.values))
    return std::count(choice->words.begin(), choice->words.end(), value) > 0;
  const double number = to_number(value).value_or(NAN);
  if (number == to_number(parameter.default_value))
    return true;
  if (const auto *const range = std::get_if<Values::Integer>(&parameter.values))
    return number >= range->least && number <= range->most && number == std::floor(number);
  if (const auto *const range = std::get_if<Values::Number>(&parameter.values))
    return number >= range->least && number <= range->most;
  return !value.empty();
}

void declare(dealii::ParameterHandler &handler, const std::vector<Declaration> &parameters)
{
  for (const Declaration &parameter : parameters)
    handler.declare_entry(parameter.key, parameter.default_value);
}

/** A comment starts at #, unless that is written \#. */
std::string without_comment(const std::string_view line)
{
  std::string text(line);
  std::size_t at = text.find('#');
  for (; at != std::string::npos && at > 0 && text[at - 1] == '\\'; at = text.find('#', at))
    text.erase(at - 1, 1);
  return std::string(trim(std::string_view(text).substr(0, at)));
}

bool starts_statement(const std::string &line)
{
  const std::string word = line.empty() ? "" : lower_case(split_words(line)[0]);
  return word == "set" || word == "subsection" || word == "end" || word == "include";
}
} // namespace

double Parameter::number() const
{
  if (const std::optional<double> value = optional_number())
    return *value;
  refuse("it must be set.");
}

std::optional<double> Parameter::optional_number() const
{
  return to_number(text);
}

std::vector<double> Parameter::numbers(const std::size_t n) const
{
  std::vector<double> values;
  for (const std::string_view part : split(text, ';'))
    values.push_back(to_number(part).value_or(NAN));
  if (values.size() != n ||
      !std::all_of(values.begin(), values.end(), [](const double x) { return std::isfinite(x); }))
    refuse("expected " + std::to_string(n) + " numbers between semicolons, but found " +
           quote(text) + ".");
  return values;
}

std::filesystem::path Parameter::path() const
{
  const bool quoted = text.size() > 1 && text.front() == '"' && text.back() == '"';
  return directory / (quoted ? text.substr(1, text.size() - 2) : text);
}

void Parameter::refuse(const std::string &message) const
{
  throw InputError(place + ": " + key + ": " + message);
}

ParameterFile::ParameterFile(const std::filesystem::path &path)
    : handler(std::make_unique<dealii::ParameterHandler>())
{
  for (const SectionDeclaration &section : declarations())
  {
    handler->enter_subsection(section.name);
    declare(*handler, section.parameters);
    handler->leave_subsection();
  }
  read(path);
  if (!current.empty())
    throw InputError(sections.at(current).place + ": the subsection " + quote(current.back()) +
                     " has no 'end'.");
}

ParameterFile::~ParameterFile() = default;

void ParameterFile::read(const std::filesystem::path &path)
{
  constexpr std::size_t max_files = 100;
  if (read_files.size() == max_files)
    throw InputError(path.string() + ": more than 100 files are included. Does it include itself?");
  read_files.push_back(path);

  const std::string text =
      at_place(path.string(), [&] { return to_utf8(decode(load_file(path, 16 * mebibyte))); });
  const std::vector<std::string_view> lines = split_lines(text);
  for (std::size_t i = 0; i < lines.size(); ++i)
  {
    const Origin origin = {path.string() + ": line " + std::to_string(i + 1), path.parent_path()};
    std::string joined = without_comment(lines[i]);
    while (!joined.empty() && joined.back() == '\\' && i + 1 < lines.size())
    {
      const std::string next = without_comment(lines[++i]);
      if (starts_statement(next))
        throw InputError(origin.place + ": the \\ at its end would swallow '" + next +
                         "'. Remove it.");
      joined.replace(joined.size() - 1, 1, next);
    }
    const std::string_view statement = trim(joined);
    if (statement.empty())
      continue;
    if (const std::string_view word = split_words(statement)[0]; lower_case(word) == "include")
      read(path.parent_path() / trim(statement.substr(word.size())));
    else
      at_place(origin.place, [&] { execute(statement, origin); });
  }
}

void ParameterFile::execute(const std::string_view statement, const Origin &origin)
{
  const std::string keyword = lower_case(split_words(statement)[0]);
  const std::string_view rest = trim(statement.substr(keyword.size()));
  const std::size_t equals = rest.find('=');
  if (keyword == "subsection" && !rest.empty())
    enter(with_single_spaces(rest), origin);
  else if (keyword == "set" && equals != std::string::npos)
    set(with_single_spaces(rest.substr(0, equals)), std::string(trim(rest.substr(equals + 1))),
        origin);
  else if (keyword != "end" || !rest.empty())
    throw InputError("expected 'set KEY = VALUE', 'subsection NAME' or 'end', but found " +
                     quote(statement) + ".");
  else if (current.empty())
    throw InputError("this 'end' has no subsection.");
  else
  {
    current.pop_back();
    handler->leave_subsection();
  }
}

void ParameterFile::enter(const std::string &name, const Origin &origin)
{
  const SectionDeclaration &section = section_named(current.empty() ? name : current[0]);
  if (current.size() == 2 || (current.size() == 1 && section.subsection_parameters.empty()))
    throw InputError(join(current, "/") + " has no subsection " + quote(name) +
                     ". Is an 'end' missing above?");
  current.push_back(name);
  handler->enter_subsection(name);
  if (sections.emplace(current, origin).second && current.size() == 2)
    declare(*handler, section.subsection_parameters);
}

void ParameterFile::set(const std::string &key, const std::string &value, const Origin &origin)
{
  const Declaration &parameter = declaration_of(current, key);
  if (!allows(parameter, value))
    throw InputError(
        key + " is " + quote(value) + ", but must be " + describe(parameter.values) +
        (parameter.default_value == "auto" && !std::get_if<Values::Choice>(&parameter.values)
             ? ", or auto."
             : "."));
  handler->set(key, value);
  origins[{current, key}] = origin;
}

Parameter ParameterFile::get(const SectionPath &section, const std::string &key) const
{
  const Declaration &declaration = declaration_of(section, key);
  const auto found = origins.find({section, key});
  const Origin origin = found != origins.end()
                            ? found->second
                            : Origin{read_files[0].string(), read_files[0].parent_path()};
  if (found == origins.end() && !declaration.example.empty())
    throw InputError(origin.place + ": the subsection " + join(section, "/") +
                     " needs a line such as 'set " + key + " = " + declaration.example + "'.");
  const std::string text = handler->get(section, key);
  return {key, text, origin.place, text != declaration.default_value, origin.directory};
}

Parameter ParameterFile::get_or_inherit(const SectionPath &section, const std::string &key) const
{
  const Parameter own = get(section, key);
  return own.changed ? own : get({section[0]}, key);
}

std::map<std::string, std::string> ParameterFile::subsections(const std::string &section) const
{
  std::map<std::string, std::string> names;
  for (const auto &[path, origin] : sections)
    if (path.size() == 2 && path[0] == section)
      names[path[1]] = origin.place;
  return names;
}
} // namespace StringBEM::App
