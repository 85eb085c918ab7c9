# SPDX-License-Identifier: GPL-2.0 OR MIT
# KMDF is linked into each module that calls one of its methods.

ntmm-kmdf := $(wildcard $(ntmm-dir)/ntmm_kmdf.o)

# Make expands this only for the module's link, when the objects are there to be asked.
ntmm-kmdf-for = $(shell NM='$(NM)' sh $(ntmm-dir)/toolchain/kmdf-if-needed $(ntmm-kmdf) \
	$(addprefix $(obj)/,$($(1)-y) $($(1)-objs)))

define ntmm-offer-kmdf
$(obj)/$(1).o: $(ntmm-kmdf)
$(obj)/$(1).o: private ldflags-y += $$(call ntmm-kmdf-for,$(1))
endef

$(foreach module,$(if $(ntmm-kmdf),$(ntmm-modules)),\
	$(if $(strip $($(module)-y) $($(module)-objs)),$(eval $(call ntmm-offer-kmdf,$(module)))))
