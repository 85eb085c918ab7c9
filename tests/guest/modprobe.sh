# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# What DKMS installed.
. /lib.sh

check "modprobe loads the driver" modprobe ntmm_edu
check "that pulls in the module" [ -d /sys/module/ntmm_compat ]
check "it has the new version" [ "$(cat /sys/module/ntmm_compat/version)" = "${version:?}" ]
check "it has started the edu device" grep -qx started /sys/class/ntmm_device/*/state
check "a KMDF driver loads" insmod /kmdf_source.ko
check "and serves a read" test "$(dd if=/dev/ntmm/KmdfSource bs=64 count=1)" = "C library Linux C++"
