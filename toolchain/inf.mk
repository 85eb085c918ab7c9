# SPDX-License-Identifier: GPL-2.0 OR MIT
# ntmm-inf: the tables that startup.c gives the PnP manager.  docs/inf.md has the details.

ntmm-inf-tool := $(or $(wildcard /usr/bin/python3),python3) -B $(ntmm-dir)/toolchain/ntmm-msvc inf

# The variable ntmm-$(1) for the module $(2), which may have one of its own, quoted for the shell.
ntmm-inf-setting = '$(subst ','\'',$(strip $(or $(ntmm-$(1)-$(2)),$(ntmm-$(1)))))'

define ntmm-add-inf
CFLAGS_$(1)-ntmm.o += -DNTMM_HAS_INF -I$(obj)/.$(1)-inf.ntmm
$(obj)/$(1)-ntmm.o: $(obj)/.$(1)-inf.ntmm/ntmm_inf.h
$(obj)/.$(1)-inf.ntmm/ntmm_inf.h: FORCE
	$$(Q)$$(ntmm-inf-tool) --module=$(1) --folder=$(src) --output=$$@ \
		--service=$$(call ntmm-inf-setting,service,$(1)) \
		--root-devices=$$(call ntmm-inf-setting,root-devices,$(1)) \
		--replace=$$(call ntmm-inf-setting,inf-replace,$(1)) \
		--codepage=$$(call ntmm-inf-setting,codepage,$(1)) \
		-- $$(call ntmm-inf-setting,inf,$(1))
clean-files += .$(1)-inf.ntmm
endef

ifneq ($(and $(ntmm-inf),$(if $(ntmm-driver-entry),,missing)),)
$(error ntmm-inf needs ntmm-driver-entry, which names the module that the INF installs)
endif
$(foreach module,$(ntmm-driver-entry),\
	$(if $(ntmm-inf-$(module))$(ntmm-inf),$(eval $(call ntmm-add-inf,$(module)))))
