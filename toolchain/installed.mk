# SPDX-License-Identifier: GPL-2.0 OR MIT
# Installed as /usr/lib/ntmm_compat/ntmm.mk.  It hands over to the ntmm.mk, the
# headers and the Module.symvers that DKMS has for the kernel being built for.

NTMM_DKMS_TREE ?= /var/lib/dkms
ntmm-sdk := $(NTMM_DKMS_TREE)/ntmm_compat/kernel-$(KERNELRELEASE)-x86_64/sdk

ifneq ($(wildcard $(ntmm-sdk)/Module.symvers),)
include $(ntmm-sdk)/ntmm.mk
else ifeq ($(filter %/Makefile.clean,$(MAKEFILE_LIST)),)
ntmm-version := $(lastword $(shell ls -v $(NTMM_DKMS_TREE)/ntmm_compat | grep '^[0-9]'))
$(error ntmm_compat is not installed for $(KERNELRELEASE): \
	run "sudo dkms install ntmm_compat/$(or $(ntmm-version),VERSION) -k $(KERNELRELEASE)")
endif
