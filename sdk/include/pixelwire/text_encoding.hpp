// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/export.hpp>

#include <cstddef>
#include <filesystem>
#include <iosfwd>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pixelwire {

/// Bytes that are not text in the encoding that was given or found. The message names the line.
class PIXELWIRE_API encoding_error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// read_text() refuses more bytes than this.
inline constexpr std::size_t max_text_bytes = std::size_t{64} << 20;

/// Turns text as people save it into UTF-8 with "\n" line ends and no byte-order marks.
///
/// UTF-8, UTF-16 and UTF-32 are recognised by a byte-order mark, which overrules `encoding`, or by
/// their zero bytes. A legacy code page cannot be recognised and is never guessed: name it in
/// `encoding`, as iconv does ("windows-1252", "shift_jis").
/// @throws encoding_error
[[nodiscard]] PIXELWIRE_API std::string decode_text(std::string_view bytes,
                                                    std::string_view encoding = {});

/// decode_text() of a whole file or stream. @throws std::system_error, encoding_error
[[nodiscard]] PIXELWIRE_API std::string read_text(const std::filesystem::path& file,
                                                  std::string_view encoding = {});
[[nodiscard]] PIXELWIRE_API std::string read_text(std::istream& input,
                                                  std::string_view encoding = {});

} // namespace pixelwire
