#pragma once

#include "io/text.h"

#include <deque>
#include <map>

namespace StringBEM::internal::Abaqus
{
/** A line of a job or of a file that it includes. */
struct Line
{
  std::string_view text;
  std::size_t number = 0;
  const std::string *file = nullptr; ///< Only if it is an included one.

  /** The values between the commas, without quotes and without empty ones at the end. */
  std::vector<std::string_view> fields() const;

  [[noreturn]] void fail(const std::string &message) const;

  /** A field as a number, which is 0 if the field is empty or absent. */
  double real(const std::vector<std::string_view> &fields, std::size_t k) const;

  /** A field as the number of a node or an element. */
  std::int64_t label(std::string_view field) const;
};

/** A keyword with its parameters and data lines. */
struct Card
{
  Line line;
  std::string keyword;                           ///< In lower case and without spaces.
  std::map<std::string, std::string> parameters; ///< Their keys likewise.
  std::vector<Line> data;

  bool has(const std::string &key) const { return parameters.count(key) > 0; }
  std::string operator[](const std::string &key) const
  {
    return has(key) ? parameters.at(key) : "";
  }
};

/** The cards of a job that stand outside its steps, with those of the files that it includes. */
class Deck
{
public:
  Deck(const std::string &bytes, const std::filesystem::path &path);
  Deck(const Deck &) = delete;

  std::vector<Card> cards;
  std::deque<std::string> included_files;

private:
  void read(const std::string &bytes, const std::filesystem::path &path, const std::string *name);
  void include(const Card &card, const std::filesystem::path &parent);

  std::deque<std::string> texts;
  std::vector<std::filesystem::path> open_files;
  std::size_t n_bytes = 0;
  bool in_step = false;
};
} // namespace StringBEM::internal::Abaqus
