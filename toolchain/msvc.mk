# SPDX-License-Identifier: GPL-2.0 OR MIT
# ntmm-msvc-y: Kbuild's own rule for C, with another compiler.

ntmm-msvc := $(or $(wildcard /usr/bin/python3),python3) -B $(ntmm-dir)/toolchain/ntmm-msvc
ntmm-msvc-objects := $(addprefix $(obj)/,$(ntmm-msvc-y))
ntmm-exempt := $(filter-out $(ntmm-user-access),$(ntmm-no-user-access))
export NTMM_CLANG NTMM_MINGW

$(foreach object,$(filter-out $(ntmm-renamed),$(ntmm-msvc-y)),\
	$(eval $(call ntmm-compile,$(object:.o=),$(call ntmm-source,$(object:.o=)))))

# What the driver's own makefiles and command line have added to the kernel's flags.
ntmm-driver-flags = $(filter-out $(CFLAGS_REMOVE_$(target-stem).o),\
	$(filter-out $(ccflags-remove-y),$(KCPPFLAGS) $(KCFLAGS) $(subdir-ccflags-y) $(ccflags-y)) \
	$(CFLAGS_$(target-stem).o) $(CFLAGS_MODULE))

$(ntmm-msvc-objects): private override CC = \
	$(if $(NTMM_CLANG),NTMM_CLANG=$(NTMM_CLANG)) $(ntmm-msvc) compile
$(ntmm-msvc-objects): private override c_flags = -MF $(depfile) \
	$(addprefix --codepage=,$(ntmm-codepage)) \
	$(if $(filter $(target-stem).o,$(ntmm-exempt)),--exempt) \
	$(ntmm-flags) $(ntmm-flags-$(target-stem).o) \
	$(ntmm-driver-flags) $(basename_flags) $(modname_flags) -- $(_c_flags) $(modkern_cflags)
$(ntmm-msvc-objects): private override CHECK := true

ntmm-parts = $(addprefix $(obj)/,$(filter-out $(1)-ntmm.o $(1)-libraries.o,$($(1)-y) $($(1)-objs)))

# The environment's LD may be the module's private one, which is set below.
quiet_cmd_ntmm_library = LD      $@
      cmd_ntmm_library = LD='$(LD)' $(ntmm-msvc) library $@ $(parts) -- $(ntmm-members)

# One object of each module has those members of the libraries that the rest of it needs.
ntmm-members := $(addprefix $(obj)/,$(ntmm-library-y))
$(ntmm-members): private part-of-module := y
define ntmm-link-libraries
$(obj)/$(1)-libraries.o: private parts := $(addprefix $(obj)/,$($(1)-y) $($(1)-objs))
$(obj)/$(1)-libraries.o: $(addprefix $(obj)/,$($(1)-y) $($(1)-objs)) $(ntmm-members) FORCE
	$$(call if_changed,ntmm_library)
$(1)-y += $(1)-libraries.o
targets += $(1)-libraries.o
clean-files += .$(1)-libraries.ntmm
endef
$(foreach module,$(if $(ntmm-library-y),$(ntmm-modules)),\
	$(eval $(call ntmm-link-libraries,$(module))))

# A module's link decides whom a name serves that the driver shares with a C library or with Linux.
ntmm-linked := $(foreach module,$(ntmm-modules),\
	$(if $(strip $($(module)-y) $($(module)-objs)),$(module)))
ntmm-linker := $(LD)
$(ntmm-linked:%=$(obj)/%.o): private override LD = $(ntmm-msvc) link \
	$(addprefix $(obj)/,$(ntmm-msvc-y) $(ntmm-windows-y) $(ntmm-linked:=-libraries.o)) -- \
	$(ntmm-linker)
clean-files += $(ntmm-linked:%=.%.ntmm)

ntmm-objects = $(addprefix $(obj)/,$(or $(strip $($(1)-y) $($(1)-objs)),$(1).o))

quiet_cmd_ntmm_needs = NEEDS   $(obj)
      cmd_ntmm_needs = $(ntmm-msvc) needs $(KBUILD_EXTRA_SYMBOLS) \
			$(foreach module,$(ntmm-modules),-- $(call ntmm-objects,$(module))) && touch $@

always-y += .needs-met
$(obj)/.needs-met: $(wildcard $(ntmm-symbols)) $(ntmm-kmdf) \
		$(foreach module,$(ntmm-modules),$(call ntmm-objects,$(module))) FORCE
	$(call if_changed,ntmm_needs)

quiet_cmd_ntmm_border = BORDER  $(@:.border=.o)
      cmd_ntmm_border = $(ntmm-msvc) border $(filter $(ntmm-msvc-objects),$(parts)) -- \
			$(filter-out $(ntmm-msvc-objects),$(parts)); touch $@

# A module with objects of both kinds has a border to check.
define ntmm-check-border
ifneq ($(and $(filter $(ntmm-msvc-objects),$(2)),$(filter-out $(ntmm-msvc-objects),$(2))),)
always-y += $(1).border
$(obj)/$(1).border: private parts := $(2)
$(obj)/$(1).border: $(2) FORCE
	$$(call if_changed,ntmm_border)
endif
endef
$(foreach module,$(ntmm-modules),\
	$(eval $(call ntmm-check-border,$(module),$(call ntmm-parts,$(module)))))

quiet_cmd_ntmm_database = GEN     $@
      cmd_ntmm_database = $(ntmm-msvc) database $(obj) $(real-prereqs)

always-y += compile_commands.json
$(obj)/compile_commands.json: $(foreach module,$(ntmm-modules),$(call ntmm-parts,$(module))) FORCE
	$(call if_changed,ntmm_database)

clean-files += $(foreach object,$(ntmm-msvc-y),$(dir $(object)).$(notdir $(object:.o=)).ntmm) \
	$(addsuffix .wdk-headers.ntmm,$(sort $(dir $(ntmm-msvc-y))))
