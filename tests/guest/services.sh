# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Files, keys and the other services of a software driver.  The driver gives its own verdicts too.
. /lib.sh

load()
{
	insmod /services.ko registry=Long=dword:00000040,Short=dword:40
}

mkdir -p /tmp /run /var/lib/ntmm_compat
printf 'from Linux' >/tmp/given
insmod /ntmm_compat.ko
check "the driver starts" load
check "Linux reads what it wrote" test "$(cat /var/lib/ntmm_compat/made)" = "from Windows"
check "its error is in the log" logged '[cC]0041234'
check "the program lists its tests" test "$(/client | wc -l)" -gt 5
for name in $(/client); do
	check "$(echo "$name" | tr _ ' ')" /client "$name"
done
check "the driver unloads" rmmod services
check "no service raises a report" no_reports
check "the module unloads" rmmod ntmm_compat
[ ! -e $DEBUGFS/kmemleak ] || check "nothing is leaked" no_slab_leak

insmod /ntmm_compat.ko
load && rmmod services
check "the driver starts again, for the shutdown" load
