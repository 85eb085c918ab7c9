# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/pnp_lib.sh
# Devices sleep and wake.  The driver stays loaded, and tests/run reads of the shutdown.
. /pnp_lib.sh

NIC=$(with_id 0x10d3)
SLEEP="QUERY_S3/2 SET_S3/2 SET_D3/2 SET_S0/2 SET_D0/2"

policy="$PLUGGED\\HardwareKey\\Interrupt Management\\Affinity Policy"
insmod /ntmm_compat.ko
insmod /pnp.ko "registry=\"$policy\\DevicePolicy=4,$policy\\AssignmentSetOverride=2\""
echo 8086 10d3 >$DRIVER/new_id
before=$(od -An -tx1 -N 40 "$PCI/$NIC/config")
/user "$NIC" power 4
fresh
check "a request and a mapping last through a suspend" /user "$EDU" sleep
check "the machine did sleep" logged "Waking up from system sleep state S3"
check "a root device gets the system's IRPs, and its own" same "$(said 0000 irp)" "$SLEEP"
check "so does a PCI function" gets "$EDU" "$SLEEP"
check "the other device works too" works "$PLUGGED"
check "and its interrupt has its processor again" \
	same "$(cat "/proc/irq/$(cat "$PCI/$PLUGGED/irq")/smp_affinity_list")" 1
check "one that was idle has its configuration back" \
	same "$(od -An -tx1 -N 40 "$PCI/$NIC/config")" "$before"

/user "$EDU" quirk refuses-sleep
check "a driver can refuse a suspend" not sh -c "echo mem 2>/dev/null >/sys/power/state"
check "and hears that the machine stays awake" gets "$EDU" "QUERY_S3/2 SET_S0/0 SET_D0/0"
/user "$EDU" quirk none

/user "$EDU" doze 3 &
soon logged "dozes" && echo freezer >/sys/power/pm_test
check "a query can wait for a process that is inside the driver" sh -c "echo mem >/sys/power/state"
check "a sleep that does not come is called off" gets "$EDU" "QUERY_S3/2 SET_S0/0 SET_D0/0"
wait

echo devices >/sys/power/pm_test && echo disk >/sys/power/state
check "hibernation has IRPs of its own" gets "$EDU" "QUERY_S4/3 SET_S4/3 SET_D3/3 SET_S0/2 SET_D0/2"
check "after which the device works" works "$EDU"
check "no reports" no_unexpected_reports
