// SPDX-License-Identifier: MIT
#include "picture.hpp"

#include <sstream>
#include <stdexcept>

namespace lab {

std::string to_ppm(const picture& source)
{
    auto ppm = "P6\n" + std::to_string(source.width) + ' ' + std::to_string(source.height);
    ppm += "\n255\n";
    return ppm.append(reinterpret_cast<const char*>(source.rgb.data()), source.rgb.size());
}

picture from_ppm(const std::string& ppm)
{
    picture result;
    std::istringstream header(ppm.substr(0, 32));
    std::string magic;
    header >> magic >> result.width >> result.height;
    const auto size = static_cast<std::size_t>(result.width) * result.height * 3;
    if (!header || magic != "P6" || size >= ppm.size()) {
        throw std::runtime_error("not a whole PPM picture");
    }
    const auto* end = reinterpret_cast<const std::uint8_t*>(ppm.data()) + ppm.size();
    result.rgb.assign(end - size, end);
    return result;
}

} // namespace lab
