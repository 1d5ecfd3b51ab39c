#include "io/table.h"

#include "io/scanner.h"

namespace StringBEM::internal
{
namespace
{
using Cells = std::vector<std::string>;
constexpr std::size_t absent = std::string::npos;
constexpr std::size_t longest_cell = 20; // In lines.
constexpr std::string_view separators = ";\t,| ";

/** The trimmed cells of a line, without empty ones at its end. Quotes protect separators. */
Cells split_cells(std::string_view line, const char separator)
{
  if (separator == ' ')
    line = trim(line);
  Cells cells(1);
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i)
  {
    const char c = line[i];
    if (c == '"' && quoted && line.substr(i, 2) == "\"\"")
      cells.back() += line[++i];
    else if (c == '"' && (quoted || trim(cells.back()).empty()))
      quoted = !quoted;
    else if (quoted || !(separator == ' ' ? is_space(c) : c == separator))
      cells.back() += c;
    else if (separator != ' ' || !is_space(line[i - 1]))
      cells.emplace_back();
  }
  for (std::string &cell : cells)
    cell = std::string(trim(cell));
  while (!cells.empty() && cells.back().empty())
    cells.pop_back();
  return cells;
}

/** A number whose thousands are set apart. */
struct Grouped
{
  std::string plain; ///< Without the separators, and with a decimal point.
  char decimal_mark; ///< The one that it has or implies, or 0.
};

/**
 * The reading of a cell that can only be a grouped number: 1,234.5 or 1.234.567 or 1'234 or 1 234.
 * If the table's decimal mark is known to be the other one, 1,234 is one as well.
 */
std::optional<Grouped> as_grouped(std::string cell, const char known_mark = 0)
{
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2009", "\u2019", "'"})
    for (std::size_t at = 0; (at = cell.find(space, at)) != absent;)
      cell.replace(at, space.size(), " ");
  const std::size_t first = cell.find_first_of("0123456789");
  const std::size_t end_of_first = cell.find_first_not_of("0123456789", first);
  if (end_of_first == absent || end_of_first - first > 3 || cell[first] == '0')
    return {};
  const char separator = cell[end_of_first];
  if (separator != ' ' && separator != ',' && separator != '.')
    return {};

  Grouped result = {cell.substr(0, end_of_first), separator == ' '   ? '\0'
                                                  : separator == ',' ? '.'
                                                                     : ','};
  std::size_t at = end_of_first;
  for (; at < cell.size() && cell[at] == separator; at += 4)
  {
    if (std::min(cell.find_first_not_of("0123456789", at + 1), cell.size()) != at + 4)
      return {};
    result.plain += cell.substr(at + 1, 3);
  }
  if (at == cell.size())
  {
    const bool may_be_decimal =
        separator != ' ' && at == end_of_first + 4 && known_mark != result.decimal_mark;
    return may_be_decimal ? std::nullopt : std::optional(result);
  }
  if (cell[at] != '.' && cell[at] != ',')
    return {};
  return Grouped{result.plain + "." + cell.substr(at + 1), cell[at]};
}

/** `known_mark` is the decimal mark, if the table has shown it beside grouped thousands. */
std::optional<double> to_value(std::string cell, const char known_mark = 0)
{
  if (constexpr std::string_view minus = "\xE2\x88\x92"; cell.rfind(minus, 0) == 0)
    cell.replace(0, minus.size(), "-");
  if (const std::optional<Grouped> grouped = as_grouped(cell, known_mark))
    return to_number(grouped->plain);
  std::replace(cell.begin(), cell.end(), ',', '.');
  return to_number(cell);
}

bool is_blank(const std::string_view line)
{
  return trim(line).find_first_not_of(";\t,| \"") == absent;
}

bool starts_with_hash(const std::string_view line)
{
  return trim(line).substr(0, 1) == "#";
}

/** Not every # starts a comment: a row may begin with a name such as #3, or with #DIV/0!. */
bool is_comment(const std::string_view line)
{
  const std::string_view text = trim(line);
  return starts_with_hash(text) && (text.size() == 1 || text[1] == ' ' || text[1] == '#' ||
                                    text.find_first_of(separators) == absent);
}

/** Whether a line ends inside a quoted cell. */
bool ends_in_quotes(const std::string_view line, const char separator)
{
  return split_cells(std::string(line) + separator + "x", separator).back() != "x";
}

/** A heading in lower case and without a unit in brackets. */
std::string plain_heading(const std::string &cell)
{
  const std::string name(trim(lower_case(cell.substr(0, cell.find_first_of("([")))));
  return name == "easting" ? "x" : name == "northing" ? "y" : name == "elevation" ? "z" : name;
}

struct Layout
{
  char separator = ',';
  std::size_t first_row = 0;
  Cells headings;

  std::size_t column(const std::string &name) const
  {
    if (std::count(headings.begin(), headings.end(), name) > 1)
      fail_at_line(first_row, "two columns are named " + quote(name) + ". Rename one.");
    const auto found = std::find(headings.begin(), headings.end(), name);
    return found == headings.end() ? absent : found - headings.begin();
  }
};

/** The layout if `line` is a header, which has the heading x, and y unless `dim` is 1. */
std::optional<Layout> as_header(std::string_view line, const std::size_t index,
                                const unsigned int dim)
{
  if (starts_with_hash(line))
    line = trim(line).substr(1);
  for (const char separator : separators)
  {
    Layout layout = {separator, index + 1, {}};
    for (const std::string &cell : split_cells(line, separator))
      if (const std::string name = plain_heading(cell); separator != ' ' || !name.empty())
        layout.headings.push_back(name);
    const auto has = [&](const char *const name)
    {
      return std::count(layout.headings.begin(), layout.headings.end(), name) > 0;
    };
    if (has("x") && (dim == 1 || has("y")))
      return layout;
  }
  return {};
}

/** The separator with which `line` is mostly numbers, at least two unless `dim` is 1. */
std::optional<char> as_numbers(const std::string_view line, const unsigned int dim)
{
  for (const char separator : separators)
  {
    const Cells cells = split_cells(line, separator);
    const std::size_t n = std::count_if(cells.begin(), cells.end(),
                                        [](const std::string &cell) { return to_value(cell); });
    if (n >= std::min(dim, 2U) && (separator != ' ' || 2 * n > cells.size()))
      return separator;
  }
  return {};
}

/** The header is the last line with x and y above the first line of numbers below any such. */
Layout find_layout(const std::vector<std::string_view> &lines, const unsigned int dim)
{
  constexpr std::size_t longest_title = 100;
  std::optional<Layout> header;
  std::optional<Layout> plain;
  for (std::size_t i = 0; i < lines.size() && !(plain && i > longest_title); ++i)
  {
    const std::optional<char> separator =
        is_comment(lines[i]) ? std::nullopt : as_numbers(lines[i], dim);
    if (separator && header)
      break;
    if (const std::optional<Layout> layout = as_header(lines[i], i, dim))
    {
      // Numbers above a header are part of a title, unless they make a row of this table.
      if (plain && plain->separator == layout->separator &&
          split_cells(lines[plain->first_row], plain->separator).size() ==
              layout->headings.size() &&
          to_value(split_cells(lines[plain->first_row], plain->separator)[0]))
        fail_at_line(i + 1, "this header comes after the first points. Move it to the top.");
      header = layout;
    }
    else if (separator && !plain)
      plain = {*separator, i, {"x", "y", "z"}};
  }
  if (header)
    return *header;

  const std::string advice = std::string("x,y,z").substr(0, 2 * dim - 1);
  if (!plain)
    throw InputError("there is no header " + advice + " and no row of numbers.");
  plain->headings.resize(dim);
  if (const std::size_t n = split_cells(lines[plain->first_row], plain->separator).size(); n != dim)
    fail_at_line(plain->first_row + 1, "there are " + std::to_string(n) +
                                           " columns, and no header that names " + advice +
                                           ". Add one.");
  for (std::size_t i = 0; i < plain->first_row; ++i)
  {
    const Cells cells = split_cells(lines[i], plain->separator);
    if (!is_comment(lines[i]) && !cells.empty() && (cells.size() == dim || to_value(cells[0])))
      fail_at_line(i + 1, quote(lines[i]) + " is neither a point nor the header " + advice + ".");
  }
  return *plain;
}

/** Tells decimal marks from those that may group thousands, as in 1,234 and 1.234. */
class DecimalMarks
{
public:
  /** All cells go here first, since one that is clearly grouped settles what the others mean. */
  void see_grouping(const std::string &cell, const std::size_t line)
  {
    if (const std::optional<Grouped> grouped = as_grouped(cell); grouped && grouped->decimal_mark)
    {
      agree(cell, line, grouped->decimal_mark);
      may_group = false;
      if (cell.find(mark == '.' ? ',' : '.') != absent)
        known_mark = mark;
    }
  }

  /** The decimal mark if the other one is known to group thousands, or else 0. */
  char known() const { return known_mark; }

  void see(const std::string &cell, const std::size_t line)
  {
    const std::size_t at = cell.find_first_of(".,");
    if (at == absent || as_grouped(cell, known_mark))
      return;
    agree(cell, line, cell[at]);
    const std::size_t first = cell.find_first_of("0123456789");
    may_group &= first < at && at - first <= 3 && cell[first] != '0' && cell.size() == at + 4 &&
                 cell.find_first_of("eE") == absent;
  }

  /** Semicolons go with decimal commas, and all other separators with decimal points. */
  void refuse_ambiguity(const char separator) const
  {
    if (!example.empty() && may_group && mark != (separator == ';' ? ',' : '.'))
      fail_at_line(example_line, "in " + quote(example) + " the '" + mark +
                                     "' may mark decimals or group thousands. Save the table with "
                                     "commas between the columns, decimal points and no grouping.");
  }

private:
  void agree(const std::string &cell, const std::size_t line, const char its_mark)
  {
    if (example.empty())
    {
      example = cell;
      example_line = line;
      mark = its_mark;
    }
    if (its_mark != mark)
      fail_at_line(line, quote(cell) + " and " + quote(example) + " on line " +
                             std::to_string(example_line) +
                             " have different decimal marks. Use one, and do not group thousands.");
  }

  char known_mark = 0;
  std::string example;
  std::size_t example_line = 0;
  char mark = '.';
  bool may_group = true;
};

/** Whether a cell holds just a unit of length, perhaps in brackets. */
bool is_unit(const std::string &cell)
{
  constexpr std::string_view units =
      " m mm cm dm km um \u00B5m \u03BCm nm in inch inches ft foot feet usft yd meter "
      "meters metre metres masl mrl ";
  const std::size_t brackets = cell.size() > 2 && (cell[0] == '[' || cell[0] == '(') ? 1 : 0;
  const std::string name = lower_case(trim(cell.substr(brackets, cell.size() - 2 * brackets)));
  return units.find(" " + name + " ") != absent || (brackets > 0 && name == "-");
}

/** Between spaces, the columns without a unit have no cell, so there all cells must be units. */
bool is_row_of_units(const Cells &cells, const std::array<std::size_t, 3> &columns,
                     const Layout &layout)
{
  if (layout.separator == ' ' && cells.size() < layout.headings.size())
    return std::all_of(cells.begin(), cells.end(), is_unit);
  return std::all_of(columns.begin(), columns.end(),
                     [&](const std::size_t column) {
                       return column == absent || (column < cells.size() && is_unit(cells[column]));
                     });
}

/** Sets the points of the rows from their cells for x, y and z. An empty z of a 2D table is 0. */
void read_coordinates(const std::vector<std::array<std::string, 3>> &cells, const unsigned int dim,
                      const char separator, std::vector<TableRow> &rows)
{
  DecimalMarks marks;
  for (std::size_t r = 0; r < rows.size(); ++r)
    for (const std::string &cell : cells[r])
      marks.see_grouping(cell, rows[r].line);
  for (std::size_t r = 0; r < rows.size(); ++r)
    for (unsigned int d = 0; d < 3; ++d)
      if (const std::string &cell = cells[r][d]; d < dim || !cell.empty())
      {
        rows[r].point[d] = to_value(cell, marks.known()).value_or(NAN);
        if (!(std::abs(rows[r].point[d]) <= largest_coordinate))
          fail_at_line(rows[r].line, std::string(1, "xyz"[d]) + " is " + quote(cell) +
                                         ", which is not a plain number between -1e30 and 1e30.");
        marks.see(cell, rows[r].line);
      }
  marks.refuse_ambiguity(separator);
}
} // namespace

std::vector<TableRow> parse_table(std::string bytes, const unsigned int dim,
                                  const std::vector<std::string> &label_columns)
{
  const std::string text = to_utf8(decode(std::move(bytes)));
  if (text.find('\0') != absent)
    throw InputError("this is not a text file. Save the table as CSV.");
  const std::vector<std::string_view> lines = split_lines(text);
  const Layout layout = find_layout(lines, dim);
  const std::array<std::size_t, 3> columns = {layout.column("x"), layout.column("y"),
                                              layout.column("z")};
  if (dim == 3 && columns[2] == absent)
    fail_at_line(layout.first_row, "the header has no column z, but the model is 3D.");

  std::vector<TableRow> rows;
  std::vector<std::array<std::string, 3>> coordinates;
  for (std::size_t i = layout.first_row; i < lines.size(); ++i)
  {
    if (is_blank(lines[i]) || is_comment(lines[i]))
      continue;
    TableRow &row = rows.emplace_back();
    row.line = i + 1;
    row.after_blank_row = i > 0 && is_blank(lines[i - 1]);
    std::string line(lines[i]);
    while (ends_in_quotes(line, layout.separator))
    {
      if (++i == lines.size() || i > row.line + longest_cell)
        fail_at_line(row.line, "a quotation mark is not closed.");
      line.append(" ").append(lines[i]);
    }
    Cells cells = split_cells(line, layout.separator);
    if (const std::string name = cells.empty() ? "" : lower_case(cells[0]);
        name == "total" || name == "sum")
      fail_at_line(row.line,
                   "the row " + quote(cells[0]) + " may be a point or a sum. Rename or remove it.");
    if (rows.size() == 1 && is_row_of_units(cells, columns, layout))
    {
      rows.pop_back();
      continue;
    }
    const std::size_t width = layout.headings.size();
    if (cells.size() > width || (layout.separator == ' ' && cells.size() < width))
      fail_at_line(row.line, "there are " + std::to_string(cells.size()) + " cells for " +
                                 std::to_string(width) + " columns" +
                                 (layout.separator == ','
                                      ? ". With decimal commas, put semicolons between the columns."
                                      : "."));
    cells.resize(width);
    coordinates.push_back({cells[columns[0]], columns[1] == absent ? "" : cells[columns[1]],
                           columns[2] == absent ? "" : cells[columns[2]]});
    for (const std::string &name : label_columns)
      row.labels.push_back(layout.column(name) == absent ? "" : cells[layout.column(name)]);
  }
  read_coordinates(coordinates, dim, layout.separator, rows);
  if (rows.empty())
    throw InputError("there are no points below the header.");
  return rows;
}
} // namespace StringBEM::internal
