// Gmsh's own import would follow references to other files, convert all units, lose the names of
// faces, and pass over what it cannot translate. So OpenCASCADE's readers are called here.

#include "io/programs/cad/model.h"
#include "io/text.h"

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_Check.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <STEPControl_Reader.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_FaceSurface.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <sstream>

namespace StringBEM::internal::Cad
{
namespace
{
using opencascade::handle;

[[noreturn]] void refuse_damaged(const std::string &format)
{
  throw InputError("this is no " + format + " file, or it is cut short or damaged.");
}

[[noreturn]] void refuse_reference()
{
  throw InputError("it refers to parts in other files, which are not read. Export it as one file.");
}

void add_name(const TopoDS_Shape &shape, const handle<TCollection_HAsciiString> &text,
              Import &import)
{
  const std::string name = text.IsNull() ? "" : to_utf8(trim(text->ToCString()));
  const bool is_filler = lower_case(name) == "none" || name.rfind("Open CASCADE", 0) == 0;
  if (!shape.IsNull() && !name.empty() && !is_filler)
    import.names.emplace_back(shape, name);
}

TopoDS_Shape result_of(const handle<Standard_Transient> &entity, const XSControl_Reader &reader)
{
  return TransferBRep::ShapeResult(reader.WS()->TransferReader()->TransientProcess(), entity);
}

/** OpenCASCADE converts to millimetres, which its tolerances are made for. */
void set_unit(const std::string &name, Import &import)
{
  struct Unit
  {
    std::string_view names;
    double millimetres;
  };
  static const std::vector<Unit> units = {{"mm millimetre millimeter", 1},
                                          {"cm centimetre centimeter", 10},
                                          {"dm decimetre decimeter", 100},
                                          {"m metre meter", 1e3},
                                          {"km kilometre kilometer", 1e6},
                                          {"um micrometre micrometer micron", 1e-3},
                                          {"nm nanometre nanometer", 1e-6},
                                          {"inch in inches", 25.4},
                                          {"ft foot feet", 304.8},
                                          {"yd yard", 914.4},
                                          {"mi mile", 1609344},
                                          {"mil thou", 0.0254},
                                          {"uin microinch", 25.4e-6}};
  import.unit = "mm";
  for (const Unit &unit : units)
    for (const std::string_view known : split_words(unit.names))
      if (known == lower_case(trim(name)))
      {
        import.unit = split_words(unit.names)[0];
        import.unit_length = unit.millimetres;
        return;
      }
  import.warnings.push_back("the unit " + quote(name) + " is not known, so lengths are in mm.");
}

void read_step_unit(STEPControl_Reader &reader, Import &import)
{
  TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
  reader.FileUnits(lengths, angles, solid_angles);
  if (lengths.IsEmpty())
    return;
  set_unit(lengths.First().ToCString(), import);
  if (lengths.Length() > 1)
    import.warnings.push_back("its parts have different units. All are converted to " +
                              import.unit + ".");
}

Import read_step(const std::filesystem::path &path)
{
  STEPControl_Reader reader;
  if (reader.ReadFile(path.c_str()) != IFSelect_RetDone)
    refuse_damaged("STEP");
  const handle<StepData_StepModel> model = reader.StepModel();
  if (const handle<Interface_Check> check = model->GlobalCheck(); check->HasFailed())
    throw InputError("it is damaged. OpenCASCADE says " + quote(check->CFail(1), 160) + ".");
  if (STEPConstruct_ExternRefs references(reader.WS());
      references.LoadExternRefs(), references.NbExternRefs() > 0)
    refuse_reference();

  Import import;
  reader.TransferRoots();
  import.shape = reader.OneShape();
  read_step_unit(reader, import);
  std::size_t n_texts = 0;
  for (int k = 1; k <= model->NbEntities(); ++k)
  {
    const handle<Standard_Transient> entity = model->Value(k);
    const TopoDS_Shape shape = result_of(entity, reader);
    const std::string type = entity->DynamicType()->Name();
    const bool is_topology = entity->IsKind(STANDARD_TYPE(StepShape_TopologicalRepresentationItem));
    if ((shape.IsNull() && (entity->IsKind(STANDARD_TYPE(StepShape_FaceSurface)) ||
                            entity->IsKind("StepShape_SolidModel"))) ||
        (is_topology && model->IsErrorEntity(k)))
      throw InputError("the entity #" + std::to_string(model->IdentLabel(entity)) + ", a " +
                       type.substr(type.find('_') + 1) + ", cannot be read or belongs to no part.");
    if (const auto item = handle<StepRepr_RepresentationItem>::DownCast(entity))
      add_name(shape, item->Name(), import);
    else if (const auto product = handle<StepBasic_ProductDefinition>::DownCast(entity);
             product && product->Formation() && product->Formation()->OfProduct())
      add_name(shape, product->Formation()->OfProduct()->Name(), import);
    n_texts +=
        type.find("Annotation") != std::string::npos || type.find("Callout") != std::string::npos;
  }
  if (n_texts > 0)
    import.notes.push_back("skipped " + std::to_string(n_texts) + " items of annotation.");
  return import;
}

Import read_iges(const std::filesystem::path &path, const std::string_view bytes)
{
  constexpr std::size_t column_of_section = 72;
  const std::vector<std::string_view> lines = split_lines(trim(bytes));
  IGESControl_Reader reader;
  const bool is_cut =
      lines.size() > 1 &&
      (lines.back().size() <= column_of_section || lines.back()[column_of_section] != 'T') &&
      lines.back().size() > 1;
  if (is_cut || reader.ReadFile(path.c_str()) != IFSelect_RetDone)
    refuse_damaged("IGES");
  const handle<IGESData_IGESModel> model = reader.IGESModel();
  Import import;
  reader.TransferRoots();
  import.shape = reader.OneShape();
  constexpr std::array<const char *, 11> unit_flags = {"inch", "mm",  "",   "ft", "mi", "m",
                                                       "km",   "mil", "um", "cm", "uin"};
  const IGESData_GlobalSection &global = model->GlobalSection();
  const std::size_t flag = global.UnitFlag() - 1;
  const std::string unit = flag < unit_flags.size() ? unit_flags[flag] : "";
  set_unit(unit.empty() && global.UnitName() ? global.UnitName()->ToCString() : unit, import);

  constexpr int external_reference = 416, copious_data = 106, first_form_of_annotation = 20,
                last_form_of_annotation = 40;
  std::size_t n_texts = 0;
  for (int k = 1; k <= model->NbEntities(); ++k)
  {
    const handle<IGESData_IGESEntity> entity = model->Entity(k);
    const TopoDS_Shape shape = result_of(entity, reader);
    const int type = entity->TypeNumber(), form = entity->FormNumber();
    if (type == external_reference)
      refuse_reference();
    // Types from 200 to 299 are annotation. Those from 100 to 199 and from 500 on are geometry,
    // except for directions and transformations, and 408 to 414 place copies of it.
    const bool is_text =
        type / 100 == 2 || (type == copious_data && form >= first_form_of_annotation &&
                            form <= last_form_of_annotation);
    const bool is_geometry =
        !is_text && ((type / 100 == 1 && type != 123 && type != 124 && type != 125) ||
                     type / 100 == 5 || type == 408 || type == 412 || type == 414);
    const bool is_free = entity->SubordinateStatus() == 0 && entity->UseFlag() == 0;
    if (is_geometry &&
        (model->IsErrorEntity(k) || (shape.IsNull() && (is_free || type == 144 || type == 510))))
      throw InputError("the entity D" + std::to_string(2 * k - 1) + " of type " +
                       std::to_string(type) + " cannot be read.");
    if (entity->HasName())
      add_name(shape, entity->NameValue(), import);
    n_texts += is_text;
  }
  if (n_texts > 0)
    import.notes.push_back("skipped " + std::to_string(n_texts) + " items of annotation.");
  return import;
}

Import read_brep(const std::string &bytes)
{
  Import import;
  std::istringstream in(bytes);
  // The reader never looks at the stream's state, and loops for ever once that has failed.
  in.exceptions(std::ios::failbit);
  try
  {
    BRepTools::Read(import.shape, in, BRep_Builder());
  }
  catch (const std::ios::failure &)
  {
    refuse_damaged("BREP");
  }
  if (import.shape.IsNull())
    refuse_damaged("BREP");
  return import;
}
} // namespace

Import import_file(const std::filesystem::path &path)
{
  const std::string extension = lower_case(path.extension().string());
  const std::string bytes = load_file(path, mesh_size_limit);
  Import import = extension[1] == 's'   ? read_step(path)
                  : extension[1] == 'i' ? read_iges(path, bytes)
                                        : read_brep(bytes);
  if (bytes.find("TESSELLATED_SOLID") != std::string::npos ||
      bytes.find("TESSELLATED_SHELL") != std::string::npos)
    import.warnings.emplace_back(
        "it also has tessellated bodies, and only the exact ones are used.");
  if (import.shape.IsNull())
    throw InputError("it holds no solids, faces or curves that OpenCASCADE can read.");
  return import;
}
} // namespace StringBEM::internal::Cad
