# SPDX-License-Identifier: GPL-2.0 OR MIT
# Let modpost see the module's symbols.

ntmm-symbols := $(ntmm-dir)/Module.symvers

ifeq ($(filter $(ntmm-symbols),$(abspath $(KBUILD_EXTRA_SYMBOLS))),)
override KBUILD_EXTRA_SYMBOLS += $(ntmm-symbols)
endif

# modpost reads only the top directory's Kbuild, which under "obj-m := drv/" is not this one.
# It also reads its own last command, if its output exists, so that is where to ask.
ntmm-top := $(if $(filter /%,$(obj)),$(KBUILD_EXTMOD),$(if $(srcroot),.,$(KBUILD_EXTMOD)))
ntmm-request := $$(if $$(filter $(ntmm-symbols),$$(abspath $$(modpost-args))),,\
	$$(eval modpost-args += -i $(ntmm-symbols)))

ifneq ($(and $(ntmm-compiling),$(ntmm-top),$(filter-out $(abspath $(ntmm-top)),$(abspath $(obj)))),)
$(shell cd $(ntmm-top) && { test -s Module.symvers || touch -d @1 Module.symvers; } && \
	{ grep -qsF 'eval modpost-args += -i $(ntmm-symbols)' .Module.symvers.cmd || \
	  echo '$(ntmm-request)' >>.Module.symvers.cmd; })
endif
