# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Random programs with nested handlers.  The driver fails to load if one differs from the model.
. /lib.sh

insmod /ntmm_compat.ko
check "nested handlers follow Windows' rules" insmod /nested.ko
rmmod nested
check "nested raises no report" no_reports
check "the module unloads after nested" rmmod ntmm_compat
