# SPDX-License-Identifier: GPL-2.0
RELEASE := $(or $(KERNELRELEASE),$(shell uname -r))
KDIR ?= /lib/modules/$(RELEASE)/build
VERSION_OF_NTMM := $(shell sh scripts/version)
ifeq ($(LLVM)$(filter command,$(origin CC)),)
KERNEL_COMPILER := $(shell sh toolchain/kernel-compiler "$(KDIR)")
endif

modules: ## build ntmm_compat.ko for the running kernel, or for KDIR=
	@test -f "$(KDIR)/Makefile" || { echo >&2 "No kernel headers in $(KDIR)." \
		"Install linux-headers-$(RELEASE) (kernel-devel on Fedora), or set KDIR."; exit 1; }
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" $(KERNEL_COMPILER) modules

demo: ## run the sample drivers on a stock kernel in QEMU
	@scripts/demo

new-driver: ## write a Kbuild and a dkms.conf for the Windows source in DIR=, and list what it lacks
	@test -n "$$DIR" || { echo >&2 "Name the driver's folder: make new-driver DIR=path"; exit 1; }
	@toolchain/ntmm-msvc new-driver $${PROJECT:+--project "$$PROJECT"} \
		$${CONFIGURATION:+--configuration "$$CONFIGURATION"} $${LICENSE:+--license "$$LICENSE"} -- "$$DIR"

# These reach the script as they were typed, with no dollar sign expanded.
$(foreach name,DIR RUN SCRIPT PROGRAM FILES PARAMETERS NTMM_PARAMETERS DEVICES QEMU_OPTIONS APPEND,\
	$(eval try: override export $(name) := $$(value $(name))))

try: ## build the driver in DIR= and its programs, and load it in QEMU; RUN= or SCRIPT= replaces the shell
	@scripts/try "$$DIR"

check: ## the quick loop: lint what has changed, run KUnit in UML, and boot a stock kernel
	@tests/run --check

test: ## run what CI does; ONLY= picks steps by name, and "tests/run --list --all" shows them
	@tests/run $(ONLY)

test-all: ## run every test, on the slow machines too, and the soak
	@tests/run --all

kunit: ## run the KUnit suites in UML; SUITE= picks one, MACHINE= another kernel, SEED= repeats
	@tests/run kunit-$(or $(MACHINE),uml)

lint: ## run checkpatch, sparse, W=1, shellcheck, mypy, ruff and the layering check
	@tests/run lint

soak: ## run the stress test for OPERATIONS= operations (default a million)
	@tests/run soak

coverage: ## report the module's line coverage
	@scripts/coverage

bench: ## compare the cost with native Linux calls; ONLY=objects for timers, events, views and waits, ONLY=edu for a device
	@bench/run $(ONLY)

deb: ## build the DKMS package, into build/
	@scripts/make-deb build

dkms-install: ## as root: install through DKMS, for the running kernel or RELEASE=
	@command -v dkms >/dev/null || { echo >&2 "Install the dkms package first."; exit 1; }
	@! dkms status ntmm_compat/$(VERSION_OF_NTMM) | grep -q . || $(MAKE) dkms-remove
	scripts/copy-source /usr/src/ntmm_compat-$(VERSION_OF_NTMM)
	dkms install ntmm_compat/$(VERSION_OF_NTMM) -k $(RELEASE)

dkms-remove: ## as root: undo dkms-install, for all kernels
	dkms remove ntmm_compat/$(VERSION_OF_NTMM) --all
	rm -rf /usr/src/ntmm_compat-$(VERSION_OF_NTMM)

clean: ## remove what was built here; the cached kernels stay
	rm -rf build
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' -o -name '.*.d' -o -name Module.symvers \
		-o -name modules.order -o -name built-for -o -name '*.border' \
		-o -name .needs-met -o -name compile_commands.json -o -name routine_lists.h \) \
		-exec rm {} +
	find . -name '.*.ntmm' -prune -exec rm -r {} +

help: ## list these targets
	@sed -n 's/^\([a-z-]*\): ## /\1\t/p' Makefile | expand -t 14

.PHONY: modules demo new-driver try check test test-all kunit lint soak coverage bench deb \
	dkms-install dkms-remove clean help
