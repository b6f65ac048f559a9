// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>

namespace lab::st7735 {

/// The commands that the model acts on. To it, all others are NOP.
enum opcode : std::uint8_t {
    nop = 0x00,
    swreset = 0x01,
    rddid = 0x04,
    rddst = 0x09,
    rddpm = 0x0a,
    rddmadctl = 0x0b,
    rddcolmod = 0x0c,
    rddim = 0x0d,
    rddsm = 0x0e,
    rddsdr = 0x0f,
    slpin = 0x10,
    slpout = 0x11,
    ptlon = 0x12,
    noron = 0x13,
    invoff = 0x20,
    invon = 0x21,
    gamset = 0x26,
    dispoff = 0x28,
    dispon = 0x29,
    caset = 0x2a,
    raset = 0x2b,
    ramwr = 0x2c,
    rgbset = 0x2d,
    ramrd = 0x2e,
    ptlar = 0x30,
    scrlar = 0x33,
    teoff = 0x34,
    teon = 0x35,
    madctl = 0x36,
    vscsad = 0x37,
    idmoff = 0x38,
    idmon = 0x39,
    colmod = 0x3a,
    frmctr1 = 0xb1,
    rdid1 = 0xda,
    rdid2 = 0xdb,
    rdid3 = 0xdc,
    nvm_write = 0xdf,
};

/// The bits of MADCTL.
constexpr unsigned mirror_rows = 0x80;
constexpr unsigned mirror_columns = 0x40;
constexpr unsigned exchange_axes = 0x20;
constexpr unsigned scan_bottom_up = 0x10;
constexpr unsigned bgr_order = 0x08;

/// The values of COLMOD.
constexpr std::uint8_t depth_12 = 3;
constexpr std::uint8_t depth_16 = 5;
constexpr std::uint8_t depth_18 = 6;

} // namespace lab::st7735
