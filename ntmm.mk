# SPDX-License-Identifier: GPL-2.0 OR MIT
# Include this at the end of a driver's Kbuild.  docs/porting.md has the details.
#
#   ntmm-msvc-y        objects whose source is Windows', in C or C++, compiled as it is
#   ntmm-library-y     as those, but linked into a module only if it needs them
#   ntmm-flags         compiler flags for both kinds, and ntmm-flags-OBJECT for one
#   ntmm-source-OBJECT its source file, where the object's name does not tell
#   ntmm-codepage      the code page of those sources, where a guess will not do
#   ntmm-no-user-access those objects that need not expect a process's address outside a __try
#   ntmm-driver-entry  modules that DriverEntry and DriverUnload start and stop
#   ntmm-inf           their INF file, and ntmm-inf-MODULE for one; see docs/inf.md
#   ntmm-license       their MODULE_LICENSE, if no file of theirs has one
#   ntmm-description   their MODULE_DESCRIPTION, along with ntmm-license
#   ntmm-windows-y     as ntmm-msvc-y, but by the kernel's compiler and with its meanings

ntmm-dir := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))
# Kbuild also reads this file to clean and to link.
ntmm-compiling := $(filter %/Makefile.build,$(MAKEFILE_LIST))

ifneq ($(ntmm-compiling),)
include $(ntmm-dir)/toolchain/checks.mk
endif
include $(ntmm-dir)/toolchain/symbols.mk

ntmm-msvc-y += $(ntmm-library-y)
ntmm-msvc-y := $(strip $(ntmm-msvc-y))

ntmm-includes := -I$(ntmm-dir)/include -I$(ntmm-dir)/include/legacy -I$(ntmm-dir)
ccflags-y += -I$(src) $(ntmm-includes)
# A routine tells by its return address which driver has called it, and so
# which unloading has to wait.  A tail call would hide the driver.
ccflags-y += -fno-optimize-sibling-calls

# The source of $(1).o, in either language and any letter case.
ntmm-source = $(firstword $(addprefix $(src)/,$(ntmm-source-$(1).o)) \
	$(wildcard $(src)/$(1).c $(src)/$(1).cpp) $(shell find -L $(src) \
	-maxdepth $(words $(subst /, ,$(1))) \( $(foreach ending,c cpp cc cxx,\
	-ipath '$(src)/$(1).$(ending)' -o) -false \)) $(src)/$(1).c)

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
ntmm-msvc-y := $$(patsubst $(1).o,$(1)-main.o,$$(ntmm-msvc-y))
ntmm-user-access := $$(patsubst $(1).o,$(1)-main.o,$$(ntmm-user-access))
ntmm-no-user-access := $$(patsubst $(1).o,$(1)-main.o,$$(ntmm-no-user-access))
ntmm-renamed += $(1)-main.o
CFLAGS_$(1)-main.o += $$(CFLAGS_$(1).o)
ntmm-flags-$(1)-main.o += $$(ntmm-flags-$(1).o)
$(call ntmm-compile,$(1)-main,$(call ntmm-source,$(1)))
endef

ntmm-string = '"$(subst ','\'',$(subst ",,$(strip $(1))))"'

define ntmm-add-startup
$(if $(filter-out $(1).o,$($(1)-y) $($(1)-objs)),$(if $(filter $(1).o,$($(1)-y) $($(1)-objs)),\
	$(eval $(call ntmm-rename,$(1)))),$(eval $(call ntmm-rename,$(1))))
$(1)-y += $(1)-ntmm.o
CFLAGS_$(1)-ntmm.o += -Wno-missing-include-dirs \
	$(if $(filter $(1),$(ntmm-driver-entry)),-DNTMM_DRIVER_ENTRY) \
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
include $(ntmm-dir)/toolchain/inf.mk
include $(ntmm-dir)/toolchain/kmdf.mk

ifneq ($(ntmm-msvc-y),)
include $(ntmm-dir)/toolchain/msvc.mk
endif
ifneq ($(ntmm-windows-y),)
include $(ntmm-dir)/toolchain/legacy/legacy.mk
endif
