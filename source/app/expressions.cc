#include "app/expressions.h"

#include "base/format.h"
#include "base/vec.h"
#include "io/text.h"

#include <muParser.h>

#include <algorithm>
#include <deque>
#include <mutex>

namespace StringBEM::App
{
namespace
{
using namespace internal;

/** What deal.II adds to muParser, except that `if` does not round its test, since `?:` does not. */
void define_functions(mu::Parser &parser)
{
  parser.DefineConst("pi", pi);
  parser.DefineConst("Pi", pi);
  parser.DefineConst("_pi", pi);
  parser.DefineFun(
      "if", +[](double test, double a, double b) { return test != 0 ? a : b; });
  parser.DefineFun(
      "pow", +[](double a, double b) { return std::pow(a, b); });
  parser.DefineFun(
      "log", +[](double a) { return std::log(a); });
  parser.DefineFun(
      "int", +[](double a) { return std::round(a); });
  parser.DefineFun(
      "ceil", +[](double a) { return std::ceil(a); });
  parser.DefineFun(
      "floor", +[](double a) { return std::floor(a); });
  parser.DefineFun(
      "cot", +[](double a) { return 1 / std::tan(a); });
  parser.DefineFun(
      "csc", +[](double a) { return 1 / std::sin(a); });
  parser.DefineFun(
      "sec", +[](double a) { return 1 / std::cos(a); });
  parser.DefineFun(
      "erfc", +[](double a) { return std::erfc(a); });
}

/** muParser allows no space between a function and its bracket. */
std::string tightened(const std::string_view text)
{
  std::string out;
  for (const char c : text)
  {
    while (c == '(' && !out.empty() && is_space(out.back()))
      out.pop_back();
    out += c;
  }
  return out;
}

/** muParser would take "x = 1" as an assignment, and yield 1. */
bool assigns(const std::string &text)
{
  for (std::size_t i = 1; i < text.size(); ++i)
    if (text[i] == '=' && text[i + 1] != '=' &&
        std::string_view("<>!=").find(text[i - 1]) == std::string::npos)
      return true;
  return false;
}
} // namespace

struct Expressions::State
{
  std::mutex mutex;
  std::deque<mu::Parser> parsers;
  std::vector<double> variables;
  std::vector<double> values;
  bool vanish = true;
  Parameter parameter;
  std::vector<std::string> names;
};

Expressions::Expressions(const Parameter &parameter, const std::vector<std::string> &components,
                         const std::vector<std::string> &variables)
    : state(std::make_shared<State>())
{
  state->parameter = parameter;
  state->names = variables;
  state->variables.resize(variables.size());
  state->values.resize(components.size());
  std::vector<std::string_view> parts = split(parameter.text, ';');
  parts.resize(count(parameter));
  for (const std::string_view part : parts)
  {
    mu::Parser &parser = state->parsers.emplace_back();
    try
    {
      define_functions(parser);
      parser.EnableOptimizer(false); // It would truncate the constant operands of && and ||.
      for (std::size_t k = 0; k < variables.size(); ++k)
        parser.DefineVar(variables[k], &state->variables[k]);
      parser.SetExpr(tightened(part));
      const double value = parser.Eval();
      if (parser.GetNumResults() != 1)
        parameter.refuse(quote(part) + " has a stray comma. Write decimal points, and semicolons "
                                       "between components.");
      if (assigns(std::string(part)))
        parameter.refuse(quote(part) + " has a single '='. Compare with '=='.");
      state->vanish &= value == 0 && parser.GetUsedVar().empty();
    }
    catch (const mu::ParserError &error)
    {
      std::string reason = to_utf8(error.GetMsg().substr(0, 100));
      if (!reason.empty() && reason.back() != '.')
        reason += '.';
      parameter.refuse("cannot read " + quote(part) + ": " + reason + " The variables are " +
                       join(variables) + ".");
    }
  }
  if (state->vanish)
    state->parsers.clear();
  else if (parts.size() != components.size())
    parameter.refuse("expected " + join(components, "; ") + ", but found " +
                     std::to_string(parts.size()) + (parts.size() == 1 ? " value." : " values."));
}

std::size_t Expressions::count(const Parameter &parameter)
{
  const std::vector<std::string_view> parts = split(parameter.text, ';');
  return parts.size() - (parts.back().empty() ? 1 : 0);
}

bool Expressions::vanish() const
{
  return state->vanish;
}

std::vector<double> Expressions::operator()(const std::vector<double> &variables) const
{
  const std::lock_guard lock(state->mutex);
  std::copy(variables.begin(), variables.end(), state->variables.begin());
  for (std::size_t k = 0; k < state->parsers.size(); ++k)
    if (state->values[k] = state->parsers[k].Eval(); !std::isfinite(state->values[k]))
    {
      std::vector<std::string> coordinates;
      for (std::size_t d = 0; d < variables.size() && state->names[d].size() == 1; ++d)
        coordinates.push_back(format(variables[d], 9));
      state->parameter.refuse(quote(split(state->parameter.text, ';')[k]) + " is " +
                              (std::isnan(state->values[k]) ? "NaN" : "infinite") + " at (" +
                              join(coordinates) + "). It must be finite wherever it is needed.");
    }
  return state->values;
}
} // namespace StringBEM::App
