# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Suspend to RAM while a driver has a process waiting, and memory mapped.
. /lib.sh

insmod /ntmm_compat.ko && insmod /process.ko
check "process passes across a suspend" /process suspend
check "the machine did sleep" logged "Waking up from system sleep state S3"
check "work under a spin lock afterwards" insmod /ntmm_spinlock.ko
check "all unload" rmmod ntmm_spinlock process ntmm_compat
check "no reports" no_reports
