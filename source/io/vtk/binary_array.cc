#include "io/vtk/binary_array.h"

#include "io/formats.h"

#ifdef STRINGBEM_WITH_ZLIB
#include <zlib.h>
#endif
#ifdef STRINGBEM_WITH_LZ4
#include <lz4.h>
#endif
#ifdef STRINGBEM_WITH_LZMA
#include <lzma.h>
#endif

namespace StringBEM::internal::Vtk
{
namespace
{
constexpr std::size_t max_array_size = 1024 * mebibyte;

/** No compressor packs more bytes than this into one: LZMA gets to about 7000. */
constexpr std::size_t max_compression = 10000;

/** Whether `packed` expands to just the size of `block`, which it is written to. */
bool expand(const std::string &compressor, [[maybe_unused]] const std::string_view packed,
            [[maybe_unused]] std::string &block)
{
  [[maybe_unused]] const auto *const source = reinterpret_cast<const std::uint8_t *>(packed.data());
  [[maybe_unused]] auto *const target = reinterpret_cast<std::uint8_t *>(block.data());
  if (compressor == "vtkZLibDataCompressor")
  {
#ifdef STRINGBEM_WITH_ZLIB
    uLongf size = block.size();
    return uncompress(target, &size, source, packed.size()) == Z_OK && size == block.size();
#else
    refuse_without("zlib", "zlib1g-dev");
#endif
  }
  if (compressor == "vtkLZ4DataCompressor")
  {
#ifdef STRINGBEM_WITH_LZ4
    return LZ4_decompress_safe(packed.data(), block.data(), int(packed.size()),
                               int(block.size())) == int(block.size());
#else
    refuse_without("LZ4", "liblz4-dev");
#endif
  }
  if (compressor == "vtkLZMADataCompressor")
  {
#ifdef STRINGBEM_WITH_LZMA
    std::uint64_t memory = max_array_size;
    std::size_t read = 0, written = 0;
    return lzma_stream_buffer_decode(&memory, 0, nullptr, source, &read, packed.size(), target,
                                     &written, block.size()) == LZMA_OK &&
           written == block.size();
#else
    refuse_without("liblzma", "liblzma-dev");
#endif
  }
  throw InputError("the compressor " + quote(compressor) + " is none of VTK's.");
}

std::size_t read_size(Scanner &in, const BinaryLayout &layout)
{
  const double size = layout.header_type.read(in);
  if (!(size >= 0 && size <= double(max_array_size)))
    throw InputError("an array is damaged, or larger than the limit of 1 GiB.");
  return std::size_t(size);
}

/** The header has the number of blocks, their size, that of the last, and each packed size. */
std::string expand_blocks(Scanner &in, const BinaryLayout &layout)
{
  std::vector<std::size_t> packed_sizes(in.checked(read_size(in, layout), 1, "blocks"));
  const std::size_t usual_size = read_size(in, layout), last_size = read_size(in, layout);
  for (std::size_t &size : packed_sizes)
    size = read_size(in, layout);
  std::string all, block;
  for (std::size_t k = 0; k < packed_sizes.size(); ++k)
  {
    const std::size_t size = k + 1 == packed_sizes.size() && last_size > 0 ? last_size : usual_size;
    const std::string_view packed = in.take(packed_sizes[k]);
    if (size > max_compression * packed.size() || all.size() + size > max_array_size)
      throw InputError("an array is damaged, or larger than the limit of 1 GiB.");
    block.resize(size);
    if (!expand(layout.compressor, packed, block))
      throw InputError("the compressed data are damaged.");
    all += block;
  }
  return all;
}
} // namespace

std::string from_base64(const std::string_view text)
{
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  unsigned int bits = 0, n_bits = 0;
  for (const char c : text)
    if (const std::size_t digit = digits.find(c); digit != std::string_view::npos)
    {
      bits = bits << 6 | digit;
      n_bits += 6;
      if (n_bits >= 8)
      {
        n_bits -= 8;
        bytes += char(bits >> n_bits);
      }
    }
    else if (c == '=')
      n_bits = 0;
    else if (!is_space(c))
      throw InputError("the base64 data are damaged.");
  return bytes;
}

std::vector<double> read_binary_array(const std::string_view bytes, const NumberType &type,
                                      const BinaryLayout &layout)
{
  Scanner in(bytes);
  in.set_encoding(layout.byte_order);
  const std::string data = layout.compressor.empty() ? std::string(in.take(read_size(in, layout)))
                                                     : expand_blocks(in, layout);
  Scanner numbers(data);
  numbers.set_encoding(layout.byte_order);
  std::vector<double> values(data.size() / type.bytes);
  for (double &value : values)
    value = type.read(numbers);
  return values;
}
} // namespace StringBEM::internal::Vtk
