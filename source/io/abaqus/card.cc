#include "io/abaqus/card.h"

#include "io/scanner.h"

namespace StringBEM::internal::Abaqus
{
namespace
{
constexpr std::size_t max_included_files = 1000, max_nesting = 32;

std::string plain(const std::string_view word)
{
  std::string text = lower_case(word);
  text.erase(std::remove_if(text.begin(), text.end(), is_space), text.end());
  return text;
}

std::string_view unquoted(std::string_view text)
{
  text = trim(text);
  return text.size() > 1 && text[0] == '"' && text.back() == '"' ? text.substr(1, text.size() - 2)
                                                                 : text;
}

void add_parameters(const std::vector<std::string_view> &fields, const std::size_t first,
                    Card &card)
{
  for (std::size_t k = first; k < fields.size(); ++k)
  {
    const std::size_t equals = fields[k].find('=');
    card.parameters[plain(fields[k].substr(0, equals))] =
        equals == std::string_view::npos ? "" : to_utf8(unquoted(fields[k].substr(equals + 1)));
  }
}

/** A comma ends many keyword lines that do not go on, so the next line must look the part. */
bool continues(const std::string_view line, const std::string_view next)
{
  const std::string word = plain(next);
  return line.back() == ',' && !word.empty() && word[0] != '*' &&
         (word.find('=') != std::string::npos || word == "generate" || word == "internal");
}
} // namespace

std::vector<std::string_view> Line::fields() const
{
  std::vector<std::string_view> all;
  bool quoted = false;
  for (std::size_t begin = 0, k = 0; k <= text.size(); ++k)
    if (k == text.size() || (text[k] == ',' && !quoted))
    {
      all.push_back(unquoted(text.substr(begin, k - begin)));
      begin = k + 1;
    }
    else if (text[k] == '"')
      quoted = !quoted;
  while (!all.empty() && all.back().empty())
    all.pop_back();
  return all;
}

void Line::fail(const std::string &message) const
{
  throw InputError((file ? *file + ", line " : "line ") + std::to_string(number) + ": " + message);
}

double Line::real(const std::vector<std::string_view> &fields, const std::size_t k) const
{
  if (k >= fields.size() || fields[k].empty())
    return 0;
  std::string digits = lower_case(fields[k]);
  std::replace(digits.begin(), digits.end(), 'd', 'e'); // Fortran's exponent.
  const double value = to_number(digits).value_or(NAN);
  if (!(std::abs(value) <= largest_coordinate))
    fail(quote(fields[k]) + " is not a number between -1e30 and 1e30.");
  return value;
}

std::int64_t Line::label(const std::string_view field) const
{
  const std::int64_t value = to_integer(field).value_or(-1);
  if (value < 0)
    fail(quote(field) + " is not the number of a node or an element.");
  return value;
}

Deck::Deck(const std::string &bytes, const std::filesystem::path &path)
{
  read(bytes, path, nullptr);
}

void Deck::read(const std::string &bytes, const std::filesystem::path &path,
                const std::string *const name)
{
  open_files.push_back(path);
  n_bytes += bytes.size();
  const std::vector<std::string_view> lines = split_lines(texts.emplace_back(decode(bytes)));
  for (std::size_t i = 0; i < lines.size(); ++i)
  {
    const Line line = {trim(lines[i]), i + 1, name};
    if (line.text.empty() || line.text.substr(0, 2) == "**")
      continue;
    if (line.text[0] != '*')
    {
      if (!in_step && !cards.empty())
        cards.back().data.push_back(line);
      continue;
    }
    const std::vector<std::string_view> fields = line.fields();
    Card card = {line, plain(fields[0].substr(1)), {}, {}};
    add_parameters(fields, 1, card);
    for (; i + 1 < lines.size() && continues(trim(lines[i]), lines[i + 1]); ++i)
      add_parameters(Line{lines[i + 1]}.fields(), 0, card);

    in_step = (in_step || card.keyword == "step") && card.keyword != "endstep";
    if (in_step)
      continue;
    if (card.keyword != "include")
      cards.push_back(card);
    if (card.keyword == "include" ||
        (card.has("input") && (card.keyword == "node" || card.keyword == "element")))
      include(card, path);
  }
  open_files.pop_back();
}

/** Abaqus looks from the job's directory, and other programs from that of the including file. */
void Deck::include(const Card &card, const std::filesystem::path &parent)
{
  std::string name = card["input"];
  std::replace(name.begin(), name.end(), '\\', '/');
  std::error_code ignored;
  std::filesystem::path path = open_files[0].parent_path() / name;
  if (!std::filesystem::exists(path, ignored))
    path = parent.parent_path() / name;
  for (const std::filesystem::path &open : open_files)
    if (std::filesystem::equivalent(open, path, ignored))
      card.line.fail("the file " + quote(name) + " includes itself.");
  if (included_files.size() == max_included_files || open_files.size() > max_nesting)
    card.line.fail("more than 1000 files are included, or they are nested more than 32 deep.");
  std::string bytes;
  try
  {
    if (std::filesystem::file_size(path, ignored) != 0)
      bytes = load_file(path, mesh_size_limit);
  }
  catch (const InputError &error)
  {
    card.line.fail("the included file " + quote(name) + ": " + error.what());
  }
  if (n_bytes + bytes.size() > mesh_size_limit)
    card.line.fail("with the files that it includes, the job is larger than the limit of 4 GiB.");
  read(bytes, path, &included_files.emplace_back(path.string()));
}
} // namespace StringBEM::internal::Abaqus
