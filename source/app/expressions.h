#pragma once

#include "app/parameter_file.h"

#include <memory>
#include <string>
#include <vector>

namespace StringBEM::App
{
/**
 * The expressions between the semicolons of a parameter, in the language of dealii::FunctionParser.
 * That class has no room for the normal among its variables, so this one uses muParser as it does.
 * Copies share their state, and take turns if several threads evaluate them.
 */
class Expressions
{
public:
  /** `components` names the expressions that there must be, unless all are 0 or there are none. */
  Expressions(const Parameter &parameter, const std::vector<std::string> &components,
              const std::vector<std::string> &variables);

  /** How many a parameter holds. */
  static std::size_t count(const Parameter &parameter);

  /** Whether all are the constant 0. */
  bool vanish() const;

  /** Their values. @throws InputError if one is not finite. */
  std::vector<double> operator()(const std::vector<double> &variables) const;

private:
  struct State;
  std::shared_ptr<State> state;
};
} // namespace StringBEM::App
