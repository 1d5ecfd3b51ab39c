#include "app/documentation.h"

#include "app/declarations.h"
#include "io/text.h"

#include <utility>

namespace StringBEM::App
{
namespace
{
/** `text` in lines that each start with `prefix`. */
std::string wrapped(const std::string &prefix, const std::string &text)
{
  constexpr std::size_t width = 92;
  std::string out;
  std::string line = prefix;
  for (const std::string_view word : internal::split_words(text))
  {
    if (line.size() + 1 + word.size() > width)
      out += std::exchange(line, prefix) + "\n";
    line.append(line.empty() ? "" : " ").append(word);
  }
  return out + line + "\n";
}

std::string template_entries(const std::string &indent, const std::vector<Declaration> &parameters)
{
  std::string text;
  for (const Declaration &parameter : parameters)
  {
    std::string comment = (parameter.example.empty() ? "" : "Required. ") + parameter.documentation;
    if (std::holds_alternative<Values::Choice>(parameter.values))
      comment += " (" + describe(parameter.values) + ")";
    const std::string value = parameter.default_value + parameter.example;
    text += wrapped(indent + "#", comment);
    text.append(indent)
        .append("set " + parameter.key)
        .append(value.empty() ? " =" : " = " + value)
        .append("\n");
  }
  return text;
}

std::string table(const std::vector<Declaration> &parameters)
{
  std::string text = "\n| key | values | default | meaning |\n|---|---|---|---|\n";
  for (const Declaration &parameter : parameters)
    text += "| `" + parameter.key + "` | " + describe(parameter.values) + " | " +
            (!parameter.example.empty()        ? "required"
             : parameter.default_value.empty() ? "none"
                                               : "`" + parameter.default_value + "`") +
            " | " + parameter.documentation + " |\n";
  return text;
}

const std::string conventions = "Paths are relative to the parameter file. Units are yours, and "
                                "must be consistent. Tension is positive.";
} // namespace

std::string template_text()
{
  std::string text = wrapped("#", "A problem for stringbem. " + conventions);
  for (const SectionDeclaration &section : declarations())
  {
    text += "\n" + wrapped("#", section.documentation) + "subsection " + section.name + "\n" +
            template_entries("  ", section.parameters);
    if (!section.subsection_parameters.empty())
      text += "\n" + wrapped("  #", section.subsection_documentation) + "  # subsection " +
              section.subsection_placeholder + "\n" +
              template_entries("  #   ", section.subsection_parameters) + "  # end\n";
    text += "end\n";
  }
  return text;
}

std::string reference_text()
{
  std::string text =
      "# Parameters\n\n" +
      wrapped("", "`stringbem --reference` prints this page, and `stringbem --template` a "
                  "parameter file with all of these. [The program](program.md) explains the "
                  "syntax. " +
                      conventions);
  for (const SectionDeclaration &section : declarations())
  {
    text += "\n## " + section.name + "\n\n" + wrapped("", section.documentation) +
            (section.parameters.empty() ? "" : table(section.parameters));
    if (!section.subsection_parameters.empty())
      text += "\n### " + section.name + " / " + section.subsection_placeholder + "\n\n" +
              wrapped("", section.subsection_documentation) + table(section.subsection_parameters);
  }
  return text;
}
} // namespace StringBEM::App
