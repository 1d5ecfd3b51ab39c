#include "python/callbacks.h"

#include "app/expressions.h"
#include "base/batch.h"

#include <chrono>
#include <mutex>

namespace StringBEM::Python
{
namespace
{
/** Taking the GIL from a busy thread costs milliseconds, so progress asks for it no more often. */
constexpr std::chrono::milliseconds progress_interval(50);

/** The library copies and destroys its callables without the GIL. */
std::shared_ptr<const py::function> shared(const py::function &function)
{
  return {new py::function(function), [](const py::function *own)
          {
            const py::gil_scoped_acquire gil;
            delete own;
          }};
}

Field batched_field(const py::function &function, const std::size_t n_variables,
                    const std::size_t n_components)
{
  const auto evaluate = [=, own = shared(function)](const std::vector<double> &arguments)
  {
    const py::gil_scoped_acquire gil;
    std::vector<double> values = numbers_of((*own)(Table{n_variables, arguments}));
    if (values.size() * n_variables != arguments.size() * n_components)
      throw InputError("a function returned the wrong number of values.");
    return values;
  };
  return [batched = std::make_shared<const internal::BatchedFunction>(n_components, evaluate)](
             const std::vector<double> &arguments)
  {
    return (*batched)(arguments);
  };
}
} // namespace

Field make_field(const FieldSource &source, const std::string &name,
                 const std::vector<std::string> &components,
                 const std::vector<std::string> &variables)
{
  if (const auto *const function = std::get_if<py::function>(&source))
    return batched_field(*function, variables.size(), components.size());
  if (const auto *const text = std::get_if<std::string>(&source))
    return App::Expressions({"expression", *text, name, true, {}}, components, variables);
  const auto &constants = std::get<std::vector<double>>(source);
  if (constants.size() != components.size())
    throw InputError(name + " needs " + std::to_string(components.size()) + " values.");
  return [constants](const std::vector<double> &)
  {
    return constants;
  };
}

Progress make_progress(const py::function &show)
{
  struct Latest
  {
    /** Whether a report is due, which then becomes the latest. */
    bool renew(const std::string &new_step)
    {
      const std::lock_guard lock(mutex);
      const auto now = std::chrono::steady_clock::now();
      if (new_step == step && now < time + progress_interval)
        return false;
      step = new_step;
      time = now;
      return true;
    }

    std::mutex mutex;
    std::string step;
    std::chrono::steady_clock::time_point time;
  };
  return [own = shared(show), latest = std::make_shared<Latest>()](const std::string &step,
                                                                   const double fraction)
  {
    if (!latest->renew(step))
      return;
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0)
      throw py::error_already_set();
    (*own)(step, fraction);
  };
}
} // namespace StringBEM::Python
