# SPDX-License-Identifier: MIT
pixelwire_add_kernel_logic(st7735-logic st7735/frame.c st7735/plan.c st7735/scan.c)
