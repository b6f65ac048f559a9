# SPDX-License-Identifier: GPL-2.0-only
# Builds the drivers for the running kernel, or for KERNELRELEASE, or against KDIR.
KDIR ?= /lib/modules/$(or $(KERNELRELEASE),$(shell uname -r))/build

.PHONY: modules modules_install clean
modules modules_install clean:
	@test -d $(KDIR)/ || { echo "error: no kernel headers in $(KDIR); install them, or set KDIR" >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) $@
