#pragma once

#include <deal.II/base/config.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/base/enable_observer_pointer.h>
#else
#include <deal.II/base/subscriptor.h>
#endif

#include <atomic>

namespace StringBEM::internal
{
struct ObserverTag;
}

#if DEAL_II_VERSION_GTE(9, 7, 0)
/** These releases let only an ObserverPointer subscribe, and the general one tells nobody. */
template <>
class dealii::ObserverPointer<void, StringBEM::internal::ObserverTag>
{
public:
  static void subscribe(const EnableObserverPointer &object, std::atomic<bool> &is_alive)
  {
    object.subscribe(&is_alive, "StringBEM");
  }

  static void unsubscribe(const EnableObserverPointer &object, std::atomic<bool> &is_alive)
  {
    object.unsubscribe(&is_alive, "StringBEM");
  }
};
#endif

namespace StringBEM::internal
{
/**
 * Refers to an object of deal.II, and knows when that has been destroyed. deal.II's own pointers
 * check this in debug builds only, and then abort.
 */
template <typename T>
class Observer
{
public:
  explicit Observer(const T &object) : object(object) { Access::subscribe(object, is_alive); }
  Observer(const Observer &) = delete;
  Observer &operator=(const Observer &) = delete;

  ~Observer()
  {
    if (is_alive)
      Access::unsubscribe(object, is_alive);
  }

  /** The object, or null if it is gone. */
  const T *get() const { return is_alive ? &object : nullptr; }

private:
#if DEAL_II_VERSION_GTE(9, 7, 0)
  using Access = dealii::ObserverPointer<void, ObserverTag>;
#else
  struct Access
  {
    static void subscribe(const dealii::Subscriptor &object, std::atomic<bool> &is_alive)
    {
      object.subscribe(&is_alive, "StringBEM");
    }

    static void unsubscribe(const dealii::Subscriptor &object, std::atomic<bool> &is_alive)
    {
      object.unsubscribe(&is_alive, "StringBEM");
    }
  };
#endif

  const T &object;
  std::atomic<bool> is_alive = true;
};
} // namespace StringBEM::internal
