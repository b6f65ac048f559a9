// SPDX-License-Identifier: MIT
#include "firmware.hpp"

#include "commands.hpp"
#include "files.hpp"

#include <boost/crc.hpp>

#include <iostream>

namespace pixelwire::cli {
namespace {

/// A real driver holds four copies of its image, so this many false starts mean that it is not one.
constexpr int most_candidates = 1000;

/// Copies may overlap, and then only some have the right checksum. Empty if none has.
std::string_view find_image(std::string_view driver, const firmware_image& image)
{
    std::size_t at = driver.find(image.start);
    for (int tried = 0; at != std::string_view::npos && tried < most_candidates; ++tried) {
        if (image.matches(driver.substr(at, image.size)))
            return driver.substr(at, image.size);
        at = driver.find(image.start, at + 1);
    }
    return {};
}

std::string why_no_image(std::string_view driver)
{
    for (const firmware_image& image : firmware_images)
        if (image.file_name.empty() && !find_image(driver, image).empty())
            return "its firmware is for the 1c88:1001 board, which the driver does not support";
    for (const firmware_image& image : firmware_images)
        if (driver.find(image.start) != std::string_view::npos)
            return "its firmware fails the checksum, so the file is damaged or of an unknown "
                   "version";
    return "it holds no SMI2021 firmware. Run the vendor's Setup.exe, under Windows or Wine, and "
           "take "
           "SmiUsbGrabber3C.sys (or 3E, 3F) from Program Files/Common Files/Somagic";
}

void install_image(const std::filesystem::path& file, std::string_view bytes)
{
    std::filesystem::create_directories(file.parent_path());
    if (std::filesystem::exists(file)) {
        const std::string present = read_file(file);
        if (present == bytes) {
            std::cout << file.native() << " is installed already\n";
            return;
        }
        write_file(file.native() + ".old", present);
        std::cout << "Kept the file that was there as " << file.native() << ".old\n";
    }
    write_file(file, bytes);
    std::cout << "Installed " << file.native() << " (" << bytes.size()
              << " bytes, checksum good). Plug the grabber in again.\n";
}

} // namespace

bool firmware_image::matches(std::string_view bytes) const
{
    boost::crc_32_type checksum;
    checksum.process_bytes(bytes.data(), bytes.size());
    return bytes.size() == size && checksum.checksum() == crc32;
}

void run(const firmware_extract_command& command)
{
    const std::string driver = read_file(command.file);
    bool found = false;
    for (const firmware_image& image : firmware_images) {
        const std::string_view bytes = find_image(driver, image);
        if (bytes.empty() || image.file_name.empty())
            continue;
        try {
            install_image(std::filesystem::absolute(std::filesystem::path(command.directory) /
                                                    image.file_name),
                          bytes);
        } catch (const std::system_error& error) {
            if (error.code() != std::errc::permission_denied)
                throw;
            throw failure(exit_code::not_permitted,
                          error.what() + std::string("; run it with sudo, or give --directory"));
        }
        found = true;
    }
    if (!found)
        throw failure(exit_code::bad_input, command.file + ": " + why_no_image(driver));
}

} // namespace pixelwire::cli
