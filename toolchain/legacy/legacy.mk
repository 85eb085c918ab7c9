# SPDX-License-Identifier: GPL-2.0 OR MIT
# ntmm-windows-y, as it was released.  Nothing in this directory gets new features.

ifneq ($(ntmm-compiling),)
$(info note: ntmm-windows-y gives some Windows source another meaning; ntmm-msvc-y does not. \
	See "Switching from ntmm-windows-y" in docs/porting.md)
endif

# include/legacy/first_release.h says what this shows, and why.
ccflags-y += $(if $(ntmm-msvc-y),,-DNTMM_AS_RELEASED)

# Linux's code generation flags stay.  Its headers and its choice of warnings go.
ntmm-objects := $(addprefix $(obj)/,$(ntmm-windows-y))
$(ntmm-objects): private override CC := \
	perl $(ntmm-dir)/toolchain/legacy/ntmm-cc $(if $(CONFIG_CC_IS_CLANG),--clang) $(CC)
$(ntmm-objects): private override LINUXINCLUDE :=
$(ntmm-objects): private override KBUILD_CPPFLAGS := $(filter-out -W%,$(KBUILD_CPPFLAGS))
$(ntmm-objects): private override KBUILD_CFLAGS := \
	$(filter-out -W%,$(KBUILD_CFLAGS)) $(filter -Wa$(comma)%,$(KBUILD_CFLAGS))
$(ntmm-objects): private override CHECK := true
