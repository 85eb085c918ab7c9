# SPDX-License-Identifier: GPL-2.0
ifndef CONFIG_X86_64
$(error ntmm_compat supports x86-64 only)
endif

# The module is named after one of its sources, which Kbuild does not allow for.
obj-m := ntmm_compat.o
ntmm_compat-y := main.o mdl.o

# Every source of these folders is part of the module.
folders := nt nt/* core $(addprefix core/, base report frames ownership mapping alloc dma) \
	core/arch/$(if $(CONFIG_UML),um,x86)
sources := $(sort $(wildcard $(folders:%=$(src)/%/*.[cS])) $(src)/core/arch/x86/jump.S)
sources := $(filter-out $(if $(CONFIG_UML),$(src)/nt/gates% %/gate.c %/capture.c),$(sources))
ifndef CONFIG_PCI
sources := $(filter-out $(src)/nt/pnp/pci_%,$(sources))
endif
ntmm_compat-y += $(addsuffix .o,$(basename $(sources:$(src)/%=%)))

GCOV_PROFILE := $(NTMM_COVERAGE)

ccflags-y += -I$(src) -I$(obj) -DNTMM_ITSELF -D'pr_fmt(format)=KBUILD_MODNAME ": " format'
asflags-y += -I$(src) -I$(obj)
CFLAGS_main.o += -DNTMM_VERSION='"$(shell sh $(src)/scripts/version)"'

$(obj)/main.o: $(obj)/%.o: $(src)/ntmm_compat.c $(recordmcount_source) FORCE
	$(call if_changed_rule,cc_o_c)
	$(call cmd,force_checksrc)

# What the headers declare is exported, and can be looked up by name.
quiet_cmd_routine_lists = GEN     $@
      cmd_routine_lists = $(CONFIG_SHELL) $(src)/scripts/routines --lists $(CC) >$@

targets += routine_lists.h
$(obj)/routine_lists.h: $(wildcard $(src)/include/ntmm/*.h $(src)/scripts/routines*) FORCE
	$(call if_changed,routine_lists)
with_lists := $(filter-out core/%,$(ntmm_compat-y))
$(addprefix $(obj)/,$(with_lists)): $(obj)/routine_lists.h

# A routine's name belongs to its gate (see nt/seh/gate.h), and to the module's own code it means the
# body behind.  UML cannot tell a process's address from the kernel's, and has no gates.
ifndef CONFIG_UML
$(foreach object,$(filter-out nt/lookup.o,$(with_lists)),\
	$(eval CFLAGS_$(object) += -DNTMM_BEHIND_GATES -include $(obj)/routine_lists.h))
endif

# KMDF is no part of the module.  It is one object, which ntmm.mk links into each driver that uses
# it.  Only its methods stay global, so that a driver is free to have any other of its names.
kmdf := $(patsubst $(src)/%.c,%.o,$(sort $(wildcard $(src)/wdf/*.c $(src)/wdf/*/*.c)))
$(kmdf:%=$(obj)/%): private part-of-module := y
$(kmdf:%=$(obj)/%): private modname := ntmm_compat
# As in a driver: the module knows its caller by the return address.
$(foreach object,$(kmdf),$(eval CFLAGS_$(object) += -fno-optimize-sibling-calls))
# So does the framework, and the function graph tracer would replace that address.
$(foreach object,$(kmdf),$(eval CFLAGS_REMOVE_$(object) += $(CC_FLAGS_FTRACE)))

quiet_cmd_kmdf = LD [M]  $@
      cmd_kmdf = $(LD) $(ld_flags) -r -o $@ $(real-prereqs) && \
		 $(OBJCOPY) --wildcard --keep-global-symbol='Wdf*' $@

targets += $(kmdf)
always-y += $(if $(kmdf),ntmm_kmdf.o)
$(obj)/ntmm_kmdf.o: $(kmdf:%=$(obj)/%) FORCE
	$(call if_changed,kmdf)

# So that a driver's build can tell when this one was for another kernel.
quiet_cmd_built_for = GEN     $@
      cmd_built_for = echo $(KERNELRELEASE)-$(SRCARCH) >$@

always-y += built-for
$(obj)/built-for: FORCE
	$(call if_changed,built_for)
