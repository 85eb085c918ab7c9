# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Load a driver that must stop the machine.  From the command line: driver, settings.
. /lib.sh

insmod /ntmm_compat.ko panic_on_misuse=1
insmod "/${driver:?}.ko" ${settings:+"registry=$settings"}
