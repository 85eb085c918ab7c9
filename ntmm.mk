# SPDX-License-Identifier: GPL-2.0 OR MIT
# Include this at the end of a driver's Kbuild.  docs/porting.md has the details.
#
#   ntmm-windows-y     objects whose source is Windows', compiled as it is
#   ntmm-driver-entry  modules that DriverEntry and DriverUnload start and stop
#   ntmm-license       their MODULE_LICENSE, if no file of theirs has one
#   ntmm-description   their MODULE_DESCRIPTION, along with ntmm-license

ntmm-dir := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))

ifeq ($(wildcard $(ntmm-dir)/Module.symvers)$(filter %/Makefile.clean,$(MAKEFILE_LIST)),)
$(error ntmm_compat is not built: run "make -C $(ntmm-dir) KDIR=$(abspath $(objtree))")
endif

KBUILD_EXTRA_SYMBOLS += $(ntmm-dir)/Module.symvers
ccflags-y += -I$(src) -I$(ntmm-dir)/include -I$(ntmm-dir)

# $(1).o, compiled from the source $(2).
define ntmm-compile
$$(obj)/$(1).o: $$(obj)/%.o: $(2) FORCE
	$$(call if_changed_rule,cc_o_c)
targets += $(1).o
endef

# Kbuild cannot link a module from several objects if one of them has its name.
define ntmm-rename
$(1)-y := $$(filter-out $(1).o,$$($(1)-y) $$($(1)-objs)) $(1)-main.o
$(1)-objs :=
ntmm-windows-y := $$(patsubst $(1).o,$(1)-main.o,$$(ntmm-windows-y))
CFLAGS_$(1)-main.o += $$(CFLAGS_$(1).o)
$(call ntmm-compile,$(1)-main,$$(src)/$(1).c)
endef

ntmm-string = '"$(subst ','\'',$(subst ",,$(strip $(1))))"'

define ntmm-add-startup
$(if $(filter-out $(1).o,$($(1)-y) $($(1)-objs)),$(if $(filter $(1).o,$($(1)-y) $($(1)-objs)),\
	$(eval $(call ntmm-rename,$(1)))),$(eval $(call ntmm-rename,$(1))))
$(1)-y += $(1)-ntmm.o
CFLAGS_$(1)-ntmm.o += $(if $(filter $(1),$(ntmm-driver-entry)),-DNTMM_DRIVER_ENTRY) \
	$$(if $$(ntmm-license),-DNTMM_LICENSE=$$(call ntmm-string,$$(ntmm-license)) \
	-DNTMM_DESCRIPTION=$$(call ntmm-string,$$(or $$(ntmm-description),$(1))))
$(call ntmm-compile,$(1)-ntmm,$(ntmm-dir)/toolchain/startup.c)
endef

ntmm-modules := $(patsubst %.o,%,$(filter %.o,$(obj-m)))
ifneq ($(filter-out $(ntmm-modules),$(ntmm-driver-entry)),)
$(error ntmm-driver-entry is "$(ntmm-driver-entry)", but obj-m has the modules "$(ntmm-modules)")
endif
$(foreach module,$(if $(ntmm-license),$(ntmm-modules),$(ntmm-driver-entry)),\
	$(eval $(call ntmm-add-startup,$(module))))

# Linux's code generation flags stay.  Its headers and its choice of warnings go.
ntmm-objects := $(addprefix $(obj)/,$(ntmm-windows-y))
$(ntmm-objects): private override CC := \
	perl $(ntmm-dir)/toolchain/legacy/ntmm-cc $(if $(CONFIG_CC_IS_CLANG),--clang) $(CC)
$(ntmm-objects): private override LINUXINCLUDE :=
$(ntmm-objects): private override KBUILD_CPPFLAGS := $(filter-out -W%,$(KBUILD_CPPFLAGS))
$(ntmm-objects): private override KBUILD_CFLAGS := \
	$(filter-out -W%,$(KBUILD_CFLAGS)) $(filter -Wa$(comma)%,$(KBUILD_CFLAGS))
$(ntmm-objects): private override CHECK := true
