#pragma once

namespace StringBEM
{
/** What a 2D problem assumes about the third direction. Ignored in 3D. */
enum class PlaneModel
{
  strain, ///< A long body or tunnel: no strain along z.
  stress  ///< A thin plate: no stress along z.
};

/** An isotropic, linearly elastic material, which may be incompressible. */
class Material
{
public:
  /**
   * From Young's modulus and Poisson's ratio.
   * @throws InputError unless `young` > 0 and -1 < `poisson` <= 1/2.
   */
  static Material from_young_poisson(double young, double poisson,
                                     PlaneModel model = PlaneModel::strain);

  /**
   * From Lamé's constants. `lambda` may be infinite.
   * @throws InputError unless `mu` > 0 and `lambda` > -2 `mu` / 3.
   */
  static Material from_lame(double lambda, double mu, PlaneModel model = PlaneModel::strain);

  /** The same with a mass per volume, on which gravity acts. @throws InputError if it is negative.
   */
  Material with_density(double density) const;

  /** The same with a strain per degree of temperature. @throws InputError unless it is finite. */
  Material with_thermal_expansion(double expansion) const;

  /** The mass per volume. By default 0. */
  double density() const { return rho; }

  /** The coefficient of linear thermal expansion. By default 0. */
  double thermal_expansion() const { return alpha; }

  /** The shear modulus. */
  double shear_modulus() const { return mu; }

  /** Young's modulus. */
  double young_modulus() const { return 2 * mu * (1 + nu); }

  /** Poisson's ratio. */
  double poisson_ratio() const { return nu; }

  /** The assumption made in 2D. */
  PlaneModel plane_model() const { return model; }

  /** @cond internal */
  /** The ratio that enters Navier's equation in `dim` dimensions. */
  double effective_poisson_ratio(const int dim) const
  {
    return dim == 2 && model == PlaneModel::stress ? nu / (1 + nu) : nu;
  }
  /** @endcond */

private:
  Material(const double mu, const double nu, const PlaneModel model) : mu(mu), nu(nu), model(model)
  {
  }

  double mu;
  double nu;
  PlaneModel model;
  double rho = 0;
  double alpha = 0;
};
} // namespace StringBEM
