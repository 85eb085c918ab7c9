# SPDX-License-Identifier: GPL-2.0 OR MIT
# Mistakes that would otherwise show late, or obscurely.

ntmm-rebuild := run "make -C $(ntmm-dir) KDIR=$(abspath $(objtree))"
ntmm-built-for := $(strip $(shell cat $(ntmm-dir)/built-for 2>/dev/null))

ifeq ($(wildcard $(ntmm-dir)/Module.symvers),)
$(error ntmm_compat is not built: $(ntmm-rebuild))
endif

ifneq ($(filter-out $(KERNELRELEASE)-$(SRCARCH),$(ntmm-built-for)),)
$(error ntmm_compat is built for $(ntmm-built-for), not for $(KERNELRELEASE)-$(SRCARCH): \
	$(ntmm-rebuild))
endif

# By now Kbuild has chosen its flags for the other compiler.
ifdef CONFIG_CC_IS_CLANG
ifeq ($(findstring clang,$(shell $(CC) --version)),)
$(error clang built this kernel: add \
	"$(shell sh $(ntmm-dir)/toolchain/kernel-compiler $(objtree))" to the make command)
endif
endif

ifneq ($(filter $(ntmm-windows-y),$(ntmm-msvc-y)),)
$(error $(filter $(ntmm-windows-y),$(ntmm-msvc-y)) is in both ntmm-msvc-y and ntmm-windows-y)
endif
