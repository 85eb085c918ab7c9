# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/pnp_lib.sh disable=SC2154
# Starts with each allocation failing in turn, or with $cycles, that many removals under load.
. /pnp_lib.sh

insmod /ntmm_compat.ko && insmod /pnp.ko registry=Quiet=1
if [ "$cycles" != 0 ]; then
	check "$cycles removals under load" /user "$EDU" cycles "$PLUGGED" "$cycles" "$seed"
else
	allow_faults
	unbind "$EDU"
	# Linux's ACPI interpreter frees what it still needs if an allocation fails.  It does not run
	# for a function that is enabled already.
	echo 1 >"$PCI/$EDU/enable"
	# Linux does not notice if it fails to make an IRQ's files in /proc, until it removes them.
	say "expecting warnings from remove_proc_entry"
	check "a start survives the failure of each allocation" /user "$EDU" faults
	bind "$EDU"
fi
check "the device still works" works "$EDU"
rmmod pnp
check "nothing of the driver's is left" not grep pnp $DEBUGFS/ntmm_compat/allocations
all_unload
