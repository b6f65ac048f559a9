// SPDX-License-Identifier: MIT
#include "card.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <xf86drm.h>

#include <array>
#include <cstring>
#include <memory>

namespace st7735_test {
namespace {

template <class Object>
auto owned(Object* object, void (*release)(Object*))
{
    lab::check(object != nullptr ? 0 : -1, "query the card");
    return std::unique_ptr<Object, void (*)(Object*)>(object, release);
}

std::chrono::nanoseconds from_timeval(long seconds, long microseconds)
{
    return std::chrono::seconds(seconds) + std::chrono::microseconds(microseconds);
}

} // namespace

std::chrono::nanoseconds now()
{
    return std::chrono::steady_clock::now().time_since_epoch();
}

buffer::buffer(int card, int width, int height, std::uint32_t format) : card_(card), format_(format)
{
    dumb_.width = width;
    dumb_.height = height;
    dumb_.bpp = format == DRM_FORMAT_C8 ? 8 : format == DRM_FORMAT_RGB565 ? 16 : 32;
    lab::check(drmIoctl(card, DRM_IOCTL_MODE_CREATE_DUMB, &dumb_), "create a buffer");
    id_ = add_framebuffer(card, dumb_.handle);

    drm_mode_map_dumb map{.handle = dumb_.handle};
    lab::check(drmIoctl(card, DRM_IOCTL_MODE_MAP_DUMB, &map), "find a buffer");
    void* memory = mmap(nullptr, dumb_.size, PROT_READ | PROT_WRITE, MAP_SHARED, card, map.offset);
    lab::check(memory == MAP_FAILED ? -1 : 0, "map a buffer");
    pixels_ = static_cast<std::uint8_t*>(memory);
}

buffer::~buffer()
{
    munmap(pixels_, dumb_.size);
    drmModeRmFB(card_, id_);
    drmCloseBufferHandle(card_, dumb_.handle);
}

std::uint32_t buffer::add_framebuffer(int card, std::uint32_t handle) const
{
    const std::array<std::uint32_t, 4> handles{handle};
    const std::array<std::uint32_t, 4> pitches{dumb_.pitch};
    const std::array<std::uint32_t, 4> offsets{};
    std::uint32_t id = 0;
    lab::check(drmModeAddFB2(card, dumb_.width, dumb_.height, format_, handles.data(),
                             pitches.data(), offsets.data(), &id, 0),
               "add a framebuffer");
    return id;
}

std::uint32_t buffer::share_with(int other_card) const
{
    int exported = -1;
    drmPrimeHandleToFD(card_, dumb_.handle, DRM_CLOEXEC, &exported);
    const lab::descriptor dma_buf(exported, "export a buffer");
    std::uint32_t handle = 0;
    lab::check(drmPrimeFDToHandle(other_card, dma_buf.get(), &handle), "import a buffer");
    return add_framebuffer(other_card, handle);
}

void buffer::draw(const image& picture)
{
    for (int y = 0; y < picture.height; ++y) {
        const auto* from = &picture.pixels[y * picture.width];
        auto* row = pixels_ + y * dumb_.pitch;
        if (format_ == DRM_FORMAT_XRGB8888) {
            std::memcpy(row, from, picture.width * sizeof(*from));
        } else if (format_ == DRM_FORMAT_C8) {
            std::copy_n(from, picture.width, row);
        } else {
            std::transform(from, from + picture.width, reinterpret_cast<std::uint16_t*>(row),
                           to_rgb565);
        }
    }
}

card::card(const std::string& path) : fd_(open(path.c_str(), O_RDWR | O_CLOEXEC), path.c_str())
{
    const auto resources = owned(drmModeGetResources(fd()), drmModeFreeResources);
    crtc_ = resources->crtcs[0];
    connector_ = resources->connectors[0];
    const auto connector = owned(drmModeGetConnector(fd(), connector_), drmModeFreeConnector);
    if (connector->count_modes != 1) {
        throw std::runtime_error(path + " should have one mode");
    }
    mode_ = connector->modes[0];
    size_mm_ = {connector->mmWidth, connector->mmHeight};
}

void card::show(std::uint32_t framebuffer, int x, int y)
{
    lab::check(drmModeSetCrtc(fd(), crtc_, framebuffer, x, y, &connector_, 1, &mode_), "set mode");
}

void card::turn_off()
{
    lab::check(drmModeSetCrtc(fd(), crtc_, 0, 0, 0, nullptr, 0, nullptr), "turn off");
}

void card::start_flip(std::uint32_t framebuffer)
{
    lab::check(drmModePageFlip(fd(), crtc_, framebuffer, DRM_MODE_PAGE_FLIP_EVENT, nullptr),
               "flip");
}

vblank card::finish_flip()
{
    pollfd readable{fd(), POLLIN, 0};
    if (poll(&readable, 1, 5000) != 1) {
        throw std::runtime_error("no flip event came");
    }
    drm_event_vblank event{};
    lab::check(read(fd(), &event, sizeof(event)), "read an event");
    return {event.sequence, from_timeval(event.tv_sec, event.tv_usec)};
}

vblank card::flip(std::uint32_t framebuffer)
{
    start_flip(framebuffer);
    return finish_flip();
}

void card::report_damage(std::uint32_t framebuffer, std::span<drmModeClip> clips)
{
    lab::check(drmModeDirtyFB(fd(), framebuffer, clips.data(), clips.size()), "report damage");
}

vblank card::wait_for_vblank()
{
    drmVBlank wait{.request = {.type = DRM_VBLANK_RELATIVE, .sequence = 1}};
    lab::check(drmWaitVBlank(fd(), &wait), "wait for a vertical blank");
    return {wait.reply.sequence, from_timeval(wait.reply.tval_sec, wait.reply.tval_usec)};
}

void card::set_palette(std::span<const std::uint32_t> colors)
{
    std::vector<drm_color_lut> table;
    for (const auto color : colors) {
        const auto widen = [&](unsigned shift) -> __u16 { return (color >> shift & 0xffU) * 257; };
        table.push_back({widen(16), widen(8), widen(0), 0});
    }
    std::uint32_t blob = 0;
    lab::check(
        drmModeCreatePropertyBlob(fd(), table.data(), table.size() * sizeof(table[0]), &blob),
        "create a palette");

    const auto properties = owned(drmModeObjectGetProperties(fd(), crtc_, DRM_MODE_OBJECT_CRTC),
                                  drmModeFreeObjectProperties);
    for (const auto id : std::span(properties->props, properties->count_props)) {
        if (std::string(owned(drmModeGetProperty(fd(), id), drmModeFreeProperty)->name) ==
            "GAMMA_LUT") {
            lab::check(drmModeObjectSetProperty(fd(), crtc_, DRM_MODE_OBJECT_CRTC, id, blob),
                       "set the palette");
            return;
        }
    }
    throw std::runtime_error("the CRTC has no GAMMA_LUT");
}

} // namespace st7735_test
