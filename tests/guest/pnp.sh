# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/pnp_lib.sh disable=SC2154
# Devices come, are asked about, fail and go.  $cycles and $seed are for the random part.
. /pnp_lib.sh

TESTDEV=$(with_id 0x0005)
NIC=$(with_id 0x10d3)
FIRST_CLASS='{6f1d2c3b-0a4e-4b7c-9d11-5e2f8a90c001}'
[ -e /sys/class/iommu/dmar0 ] && remapping=2 || remapping=0

insmod /ntmm_compat.ko
line_only="$EDU\\HardwareKey\\Interrupt Management\\MessageSignaledInterruptProperties\\MSISupported=0"
insmod /pnp.ko "registry=\"SoftwareKey\\Number=20,$PLUGGED\\hardwarekey\\Number=10,$line_only\""

bars_are_linuxs()
{
	same "$(said "$1" range | sed 's/ type [0-9]* flags [^ ]*//g')" "$(awk \
		'NR <= 6 && $2 !~ /^0x0*$/ { printf "%s%s %s bar %d", gap, $1, $2, NR - 1; gap = " " }' \
		"$PCI/$1/resource")"
}

check "the INF's values and the user's reach each device" \
	same "$(said "$EDU" numbers), $(said "$PLUGGED" numbers)" "1 20 3, 10 20 3"
check "edu's BAR is as Linux has it" bars_are_linuxs "$EDU"
check "a root device gets the IRPs of a start" same "$(said 0001 irp)" "$ARRIVAL"
check "so does a PCI function" gets "$EDU" "$ARRIVAL"
check "the most specific model is chosen" same "$(cat "$CLASS/$EDU/description")" "Today's edu"
check "a device of another revision is left alone" [ ! -e "$DRIVER/$TESTDEV" ]
check "one device has a message" [ -d "$PCI/$PLUGGED/msi_irqs" ]
check "the other has its line, as the user said" [ ! -d "$PCI/$EDU/msi_irqs" ]
works "$PLUGGED" &
check "both interrupt and move data by physical addresses" works "$EDU"
check "at once" wait $!
check "with no DMA fault" not logged "DMAR.*fault"
if [ "$remapping" != 0 ]; then
	/user "$EDU" trespass
	check "the device reaches no other memory" soon logged "DMAR.*fault"
fi
check "debugfs shows the stack and its BAR" same \
	"$(grep -A 3 "^$EDU started" $LISTING | tail -n 2 | xargs)" \
	"stack pci PnpTest memory $(awk '{ print $1 "-" $2; exit }' "$PCI/$EDU/resource" |
		sed 's/0x0*/0x/g')"

id='PCI\VEN_1234&DEV_11E8'
check "the IDs are Windows'" same "$(cat "$CLASS/$EDU"/hardware_ids "$CLASS/$EDU"/compatible_ids)" \
	"$(printf '%s\n' "$id&SUBSYS_11001AF4&REV_10" "$id&SUBSYS_11001AF4" "$id&CC_00FF00" \
		"$id&CC_00FF" "$id&REV_10" "$id" 'PCI\VEN_1234&CC_00FF00' 'PCI\VEN_1234&CC_00FF' \
		'PCI\VEN_1234' 'PCI\CC_00FF00' 'PCI\CC_00FF')"
node=$(echo "$CLASS/$EDU"/ntmm!*"$FIRST_CLASS")
path="\\\\?\\PCI#VEN_1234&DEV_11E8&SUBSYS_11001AF4&REV_10#$EDU#$FIRST_CLASS"
check "an interface's node has its class and its paths" same \
	"$(cat "$node/interface_guid" "$node/interface_paths")" \
	"$(printf '%s\n' "$FIRST_CLASS" "$path" "$path\\second")"
check "and lies below its PCI function" [ "$node/device/device" -ef "$PCI/$EDU" ]
check "a device's place is in sysfs" same \
	"$(printf '0000:%02x:%02x.0' "$(cat "$CLASS/$PLUGGED/bus_number")" \
		$(($(cat "$CLASS/$PLUGGED/address") >> 16)))" "$PLUGGED"

for device in "$EDU" "$PLUGGED" pnp.0; do
	check "$device answers its driver's questions" /user "$device" questions
done
check "configuration space is the function's" \
	same "$(said "$PLUGGED" config)" "0x1234 0x11e8 on ${PLUGGED#0000:}"
check "Linux sees what was written there" same "$(config "$PLUGGED" 60)" 92
# A driver that is told of no node prints 99 for it, and asks for the processors of the first.
home=$(cat "$PCI/$PLUGGED/numa_node") near=$PCI/$PLUGGED/local_cpus
[ "$home" != -1 ] || home=99 near=/sys/devices/system/node/node0/cpumap
check "the node, the IOMMU and the interrupts are as Linux has them" \
	same "$(said "$PLUGGED" node)" "$home remapping $remapping interrupts 3 of 1"
check "so are the processors of that node" same "$(said "$PLUGGED" near)" "$(cat "$near")"
check "a root device's properties are its INF's" same "$(said 0000 text)" \
	"Sample $(cat $CLASS/pnp.0/driver_key) Tester \\Device\\NTPNP_ROOT000$(cat $CLASS/pnp.0/number) ROOT PnpTest Soft"
check "a property and an interface's key come from its own install section" \
	same "$(said 0000 extras), $(said "$EDU" extras)" "4 5, 0 0"
check "text is UTF-8 in sysfs" same "$(cat "$CLASS/$EDU/friendly_name")" "Édu"
fresh

echo pnp >"$PCI/$TESTDEV/driver_override"
check "driver_override forces a device" bind "$TESTDEV"
check "memory, ports and a large BAR are as Linux has them" bars_are_linuxs "$TESTDEV"
check "and have their types" same "$(said "$TESTDEV" range | grep -o 'type . flags [^ ]*' | xargs)" \
	"type 3 flags 0x80 type 1 flags 0x131 type 7 flags 0x284"
echo 8086 10d3 >$DRIVER/new_id
check "new_id adds a device" bars_are_linuxs "$NIC"
check "PCI Express has IDs with its type" \
	same "$(tail -n 4 "$CLASS/$NIC/compatible_ids" | cut -c 5- | xargs)" \
	"CC_020000&DT_0009 CC_020000 CC_0200&DT_0009 CC_0200"
check "its ROM is read" same "$(/user "$NIC" rom)" aa55
fresh
before=$(od -An -tx1 -N 40 "$PCI/$NIC/config")
/user "$NIC" power 4
check "a driver takes its device to D3" same "$(cat "$PCI/$NIC/power_state")" D3hot
printf '\0\0\0\0' | dd of="$PCI/$NIC/config" bs=4 seek=4 2>/dev/null
/user "$NIC" power 1
check "and back, by device IRPs that take turns" gets "$NIC" "QUERY_D3/0 SET_D3/0 QUERY_D0/0 SET_D0/0"
check "its configuration is restored" same "$(od -An -tx1 -N 40 "$PCI/$NIC/config")" "$before"
/user "$NIC" power 4
unbind "$NIC"
check "a device that is unbound in D3 is left idle" is_idle "$NIC"
unbind "$TESTDEV"
echo >"$PCI/$TESTDEV/driver_override"
fresh

check "a device's timer calls its driver while it is started" /user "$EDU" tick
check "a deferred DriverStartIo gets its packets one after another" /user "$EDU" packets
unbind "$EDU"
check "a removal with no file is orderly" gets "$EDU" "QUERY_REMOVE REMOVE"
check "and leaves the device idle" is_idle "$EDU"
check "the other goes on working" works "$PLUGGED"
bind "$EDU"
/user "$EDU" quirk refuses-removal
unbind "$EDU"
check "a refused one is a surprise" gets "$EDU" "$ARRIVAL QUERY_REMOVE CANCEL_REMOVE SURPRISE REMOVE"

for quirk in none careless; do
	bind "$EDU" && /user "$EDU" quirk $quirk && fresh
	check "unbinding ends a process's requests and mappings ($quirk)" /user "$EDU" hold \
		". /pnp_lib.sh; ! rmmod pnp 2>/dev/null && unbind $EDU && is_idle $EDU"
	check "the removal waits for its file ($quirk)" gets "$EDU" "SURPRISE CLOSING REMOVE"
	bind "$EDU" && /user "$EDU" quirk $quirk && fresh
	check "the device is removed and found again under a file ($quirk)" /user "$EDU" hold \
		"echo 1 >$PCI/$EDU/remove && echo 1 >/sys/bus/pci/rescan"
	check "the log warns of the old stack ($quirk)" logged "$EDU: an earlier stack still waits"
	check "the old stack goes after the new has come ($quirk)" \
		gets "$EDU" "SURPRISE $ARRIVAL CLOSING REMOVE"
	check "and the new one works ($quirk)" works "$EDU"
	unbind "$EDU"
done

# start_with QUIRK
start_with()
{
	bind "$EDU"
	/user "$EDU" next "$1" && unbind "$EDU" && fresh && bind "$EDU"
}

while IFS='|' read -r quirk irps message; do
	check "a driver that $quirk is not bound" not start_with "$quirk"
	check "the log says so ($quirk)" logged "pnp $EDU: $message"
	check "it gets its IRPs ($quirk)" gets "$EDU" "$irps"
	check "the device is idle ($quirk)" is_idle "$EDU"
done <<-END
	fails-add|ADD|AddDevice of pnp failed with status 0x80000011
	wants-more|ADD FILTER REMOVE|IRP_MN_FILTER_RESOURCE_REQUIREMENTS has asked
	fails-start|ADD FILTER START REMOVE|IRP_MN_START_DEVICE failed with status 0xc0000182
	fails-at-once|ADD FILTER START CAPABILITIES STATE SURPRISE REMOVE|IRP_MN_QUERY_PNP_DEVICE_STATE
END
bind "$EDU"
handlers=$(grep -c "$EDU\|pnp" /proc/interrupts)
check "a driver gives up its interrupt" start_with wants-less
check "and gets none" same "$(grep -c "$EDU\|pnp" /proc/interrupts)" $((handlers - 1))
check "one that reports a child starts" start_with has-child
check "and is told that the child has no driver" logged "child devices are not supported"
/user "$EDU" next naps && unbind "$EDU" && fresh
bind "$EDU" &
soon logged "$EDU: naps" && kill -KILL $!
wait
check "killing the process that binds a device ends no wait of its start" \
	same "$(said "$EDU" woke)" 0
check "and its driver can still make a thread" same "$(said "$EDU" thread)" 0
check "so the device starts" works "$EDU"
start_with none && fresh

/user "$EDU" state 16
check "new requirements bring a stop and a start" \
	gets "$EDU" "STATE QUERY_STOP STOP FILTER START CAPABILITIES STATE RELATIONS"
check "after which it works" works "$EDU"
printf '\0' | dd of="$PCI/$EDU/config" bs=1 seek=4 conv=notrunc status=none
/user "$EDU" state 16
check "a function whose decoding is off is restarted too" \
	gets "$EDU" "STATE QUERY_STOP STOP FILTER START CAPABILITIES STATE RELATIONS"
check "and decodes its BAR again" works "$EDU"
/user "$EDU" quirk sleeps-when-stopped && /user "$EDU" state 16
check "a restart waits for a power-down that the stop has asked for" \
	gets "$EDU" "STATE QUERY_STOP STOP SET_D3/0 FILTER START CAPABILITIES STATE RELATIONS"
check "and leaves the pin disabled while no ISR listens" \
	[ $(($(od -An -tu2 -j4 -N2 "$PCI/$EDU/config") & 0x402)) = $((0x402)) ]
/user "$EDU" quirk refuses-stop && /user "$EDU" state 20
check "a driver may refuse that" gets "$EDU" "STATE QUERY_STOP CANCEL_STOP"
/user "$EDU" quirk fails-start && /user "$EDU" state 16
check "a restart that fails is a surprise" gets "$EDU" "STATE QUERY_STOP STOP FILTER START SURPRISE REMOVE"
unbind "$EDU" && bind "$EDU" && fresh
/user "$EDU" state 4
check "so is a device's failure" gets "$EDU" "STATE SURPRISE REMOVE"
check "it stays bound, and idle" soon is_idle "$EDU"
check "and sysfs says so" same "$(cat "$CLASS/$EDU/state")" removed
unbind "$EDU" && bind "$EDU" && fresh

# renews DEVICE NAME: its old stack goes whenever the file is closed, so that is not compared.
renews()
{
	/user "$1" renew && soon logged "$2: irp RELATIONS" && soon logged "$2: irp REMOVE" &&
		same "$(said "$2" irp | sed 's/ REMOVE//')" "SURPRISE $ARRIVAL" && fresh &&
		soon /user "$1" quirk none
}

check "a function is found again if its driver asks" renews "$EDU" "$EDU"
check "and works" works "$EDU"
/user "$EDU" next fails-start && /user "$EDU" renew
check "if that start fails, the device stays bound and removed" \
	soon sh -c "dmesg | grep -q 'START_DEVICE failed' && grep -qx removed $CLASS/$EDU/state"
check "and idle" is_idle "$EDU"
unbind "$EDU" && bind "$EDU" && fresh
for round in 1 2 3 4 5; do
	check "a root device is found again ($round)" renews pnp.1 0001
done
/user pnp.1 renew
check "but not for ever" soon logged "pnp.1: it has been found again 5 times"
check "so it is only removed" gets 0001 "SURPRISE REMOVE"
echo pnp.1 >$ROOT_DRIVER/unbind && echo pnp.1 >$ROOT_DRIVER/bind && fresh

insmod /pnp_watcher.ko
check "a driver hears of the interfaces that are there" same "$(dmesg | grep -c 'watcher: arrival')" 4
check "and opens one, with its reference string" same "$(said 0000 opened)" 'as \second'
/user pnp.0 event
check "it hears the device's own events" gets 0000 "EVENT_a EVENT_b"
echo pnp.0 >$ROOT_DRIVER/unbind
check "it hears of the interface's removal" soon logged "watcher: removal .*ROOT#PNPTEST#0000#"
check "and its file is not in the way" gets 0000 "ASKED QUERY_REMOVE TOLD REMOVE"
echo pnp.0 >$ROOT_DRIVER/bind
check "it hears of the arrival, and can open the device" soon logged "watcher: arrival .*#0000#"
rmmod pnp_watcher && fresh
rmmod pnp
check "unloading removes the devices" gets "$PLUGGED" "QUERY_REMOVE REMOVE"
check "and their folders" same "$(find $CLASS /sys/bus/ntmm_root/devices -mindepth 1)" ""

if [ "$remapping" != 0 ]; then
	grouped=$(with_id 0x25ab | head -n 1)
	insmod /pnp.ko && echo 8086 25ab >$DRIVER/new_id
	check "a device that shares its IOMMU group does not start" [ ! -e "$DRIVER/$grouped" ]
	check "and the log has the remedy" logged "$grouped: .*registry=DmaRemappingCompatible=1"
	rmmod pnp && fresh
	insmod /pnp.ko registry=DmaRemappingCompatible=1 && echo 8086 25ab >$DRIVER/new_id
	check "with which it starts" gets "$grouped" "$ARRIVAL"
	check "while one that is alone keeps its physical addresses" works "$EDU"
	rmmod pnp && fresh
fi

filters="$EDU\\HardwareKey\\LowerFilters=pnp_lower,$EDU\\HardwareKey\\UpperFilters=multi:PNP_upper|pnp_lower"
access='pnp.0\HardwareKey\Exclusive=1,pnp.1\HardwareKey\Security=D:P'
insmod /pnp_lower.ko
insmod /pnp.ko "registry=$filters,$access"
check "a device does not start without its filter" logged 'its filter "pnp_upper" is not loaded'
check "Exclusive allows one file" not sh -c "exec 3</dev/ntmm/$(cd /dev/ntmm && echo ROOT*0000*1\}) &&
	/user pnp.0 quirk"
check "but does allow one" /user pnp.0 quirk
check "a descriptor that allows nobody keeps processes out" not /user pnp.1 quirk
insmod /pnp_upper.ko && fresh && bind "$EDU"
check "filters are added from the bottom up" gets "$EDU" "LOWER_ADD ADD UPPER_ADD LOWER_ADD ${ARRIVAL#ADD }"
/user "$EDU" dma
check "requests come from the top" gets "$EDU" "LOWER_ORDER UPPER_ORDER"
check "the device reaches a direct buffer that a filter has passed on" /user "$EDU" direct
check "a filter stays while it has a device" not rmmod pnp_upper 2>/dev/null
/user "$EDU" next fails-add && unbind "$EDU" && fresh && bind "$EDU"
check "a filter below a failed AddDevice is removed" gets "$EDU" "LOWER_ADD ADD LOWER_REMOVE"
bind "$EDU" && fresh
check "the function driver unloads from between its filters" rmmod pnp
check "which see the removal" gets "$EDU" "QUERY_REMOVE LOWER_REMOVE UPPER_REMOVE REMOVE LOWER_REMOVE"
check "and then unload" rmmod pnp_upper pnp_lower

insmod /pnp.ko registry=Quiet=1
check "devices are removed at random moments under load" /user "$EDU" cycles "$PLUGGED" "$cycles" "$seed"
rmmod pnp
check "nothing of the driver's is left" not grep pnp $DEBUGFS/ntmm_compat/allocations
check "nothing was reported so far" no_unexpected_reports

insmod /pnp.ko
/user pnp.1 misuse
check "mistakes are refused and reported" same "$(dmesg | grep -c 'called from')" 9
dmesg -c >/dev/null
start_with loses-irp
check "an IRP that is lost at a raised IRQL is reported" same "$(dmesg | grep -c 'bug check 0xC9')" 2
dmesg -c >/dev/null
insmod /pnp_watcher.ko registry=Stubborn=1
echo pnp.0 >$ROOT_DRIVER/unbind
check "another driver's refusal makes a removal a surprise" gets 0000 "ASKED SURPRISE TOLD REMOVE"
rmmod pnp_watcher
check "a notification that is left registered is reported" logged "a notification is still registered"
dmesg -c >/dev/null

# With no bus number behind its port, the function answers nothing, as if it had been pulled out.
port=$(readlink -f "$PCI/$PLUGGED/..")
dd if="$port/config" of=/tmp/buses bs=4 skip=6 count=1 2>/dev/null
printf '\0\0\0\0' | dd of="$port/config" bs=4 seek=6 2>/dev/null
echo 1 >"$PCI/$PLUGGED/remove"
check "a device that is gone is a surprise, even with no file" gets "$PLUGGED" "SURPRISE REMOVE"
dd if=/tmp/buses of="$port/config" bs=4 seek=6 2>/dev/null
echo 1 >/sys/bus/pci/rescan
check "it works when it is back" works "$PLUGGED"
fresh
slot=$(grep -l "${PLUGGED%.0}" /sys/bus/pci/slots/*/address 2>/dev/null)
if uname -v | grep -q PREEMPT_RT; then
	# pciehp wakes its IRQ's first thread, which there has the wrong handler, and waits for ever.
	say "SKIP a slot is turned off under a process # Linux cannot do that with threaded IRQs"
elif [ -e "${slot%/*}/power" ]; then
	check "a slot is turned off under a process" /user "$PLUGGED" hold "echo 0 >${slot%/*}/power"
	check "which is a surprise" gets "$PLUGGED" "SURPRISE CLOSING REMOVE"
else
	say "SKIP a slot is turned off under a process # the kernel has no PCIe hot-plug"
fi
rmmod pnp
all_unload
