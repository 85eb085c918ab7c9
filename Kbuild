# SPDX-License-Identifier: GPL-2.0
ifndef CONFIG_X86_64
$(error ntmm_compat supports x86-64 only)
endif

# The module is named after one of its sources, which Kbuild does not allow for.
obj-m := ntmm_compat.o
ntmm_compat-y := main.o mdl.o
ntmm_compat-y += $(addprefix nt/, border.o debug.o dma.o dpc.o driver.o format.o free.o header.o \
	iospace.o irql.o list.o lock.o lookup.o map.o msvc.o partial.o physical.o pool.o probe.o \
	processor.o reserved.o seh.o string.o wait.o)
ntmm_compat-y += $(addprefix core/, arena.o buddy.o buffer.o context.o core.o debugfs.o defer.o \
	dma.o dma_buffer.o dma_list.o engine.o exec.o hold.o inventory.o io.o ledger.o mapping.o \
	pages.o pin.o pool.o record.o release.o report.o reserve.o retype.o search.o site.o \
	table.o topology.o user.o usermap.o verify.o x86/jump.o)
ifdef CONFIG_UML
ntmm_compat-y += core/um.o
else
ntmm_compat-y += $(addprefix core/x86/, cpu.o paging.o space.o tlb.o)
endif

GCOV_PROFILE := $(NTMM_COVERAGE)

ccflags-y += -I$(src) -D'pr_fmt(format)=KBUILD_MODNAME ": " format'
CFLAGS_main.o += -DNTMM_VERSION='"$(shell sh $(src)/scripts/version)"'

$(obj)/main.o: $(obj)/%.o: $(src)/ntmm_compat.c $(recordmcount_source) FORCE
	$(call if_changed_rule,cc_o_c)
	$(call cmd,force_checksrc)

# So that a driver's build can tell when this one was for another kernel.
quiet_cmd_built_for = GEN     $@
      cmd_built_for = echo $(KERNELRELEASE)-$(SRCARCH) >$@

always-y += built-for
$(obj)/built-for: FORCE
	$(call if_changed,built_for)
