# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# A KMDF driver that is Windows source.
. /lib.sh

SIGNERS="C library Linux C++"

insmod /ntmm_compat.ko
check "the driver starts" insmod /kmdf_source.ko
check "all its files share one context" \
	test "$(dd if=/dev/ntmm/KmdfSource bs=64 count=1 2>/dev/null)" = "$SIGNERS"
check "the headers' helpers are right" logged "first faulty helper is in line 0"
check "it unloads" rmmod kmdf_source
check "its device is cleaned up" logged "cleaning up after $SIGNERS"
check "the framework uses no function of the driver's" not logged "driver's own function"
check "nothing is reported" no_reports
check "the module unloads" rmmod ntmm_compat
