# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Kernel lockdown, which lasts until the machine stops.
. /lib.sh

[ -d /sys/module/ntmm_compat ] || insmod /ntmm_compat.ko
insmod /process.ko
check "executable pool is granted before lockdown" /process executable
if mount -t securityfs security /sys/kernel/security 2>/dev/null; then
	echo integrity >/sys/kernel/security/lockdown
	check "lockdown refuses executable pool" not /process executable
else
	say "SKIP lockdown refuses executable pool # this kernel has no lockdown"
fi
check "a driver unloads under lockdown" rmmod process
