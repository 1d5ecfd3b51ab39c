#pragma once

#include "io/number_type.h"

namespace StringBEM::internal::Vtk
{
/** How an XML file stores binary data, as its first element says. */
struct BinaryLayout
{
  Scanner::Encoding byte_order = Scanner::Encoding::binary;
  NumberType header_type = {NumberType::Kind::unsigned_integer, 4};
  std::string compressor;
};

/** The bytes that base64 text stands for. It may consist of several runs, each with its padding. */
std::string from_base64(std::string_view text);

/** The numbers of the array whose header is at the start of `bytes`. */
std::vector<double> read_binary_array(std::string_view bytes, const NumberType &type,
                                      const BinaryLayout &layout);
} // namespace StringBEM::internal::Vtk
