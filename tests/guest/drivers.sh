# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Windows source that uses every idiom, and a process that works with a driver.
. /lib.sh

insmod /ntmm_compat.ko
check "idioms pass" insmod /idioms.ko
check "idioms unload" rmmod idioms
check "DriverUnload runs" logged 'Driver.idioms unloads'
check "idioms raise no report" no_reports

check "failing DriverEntry fails the load" not insmod /refuser.ko
check "DriverEntry gets its key" logged 'refuser has the key .Registry.*Services.refuser$'
check "DriverUnload does not run then" not logged "refuser was unloaded"

insmod /process.ko
allow_faults
dmesg -c >/dev/null
check "process passes" /process
check "process causes its three reports" [ "$(dmesg | grep -c 'called from')" = 3 ]
check "mapping without a handler is reported" logged "0xc0000018 has no handler"
check "freeing mapped pages is reported" logged "still mapped or locked"
check "executable pool is granted" /process executable
if mount -t securityfs security /sys/kernel/security 2>/dev/null; then
	echo integrity >/sys/kernel/security/lockdown
	check "lockdown refuses executable pool" not /process executable
else
	say "SKIP lockdown refuses executable pool # this kernel has no lockdown"
fi
check "all unload" rmmod process ntmm_compat
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
dump_coverage
