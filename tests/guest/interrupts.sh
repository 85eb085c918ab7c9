# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Interrupts by a shared line, MSI and MSI-X.  The driver gives its own verdicts too.
# From the command line: cycles, how often the edu sample loses a device while it works.
. /lib.sh

# By slot: 1 and 5 are edu devices on one line, 6 and 7 have MSI-X, and 8 has 16 messages of MSI.
DRIVERS=/sys/bus/pci/drivers

# load MODE SETTINGS
load()
{
	mode=$1
	! logged "nobody cared" || say "FAIL no interrupt goes unclaimed for long"
	dmesg -c >/dev/null
	check "the driver starts with $mode" insmod /interrupts.ko ${2:+"registry=$2"}
	run resources
}

run()
{
	local name

	for name; do echo "$name with $mode" >/dev/ntmm/Interrupts; done
}

quietly()
{
	echo "$1" >/dev/ntmm/Interrupts
}

device()
{
	echo "/sys/bus/pci/devices/0000:00:0$1.0"
}

# irqs SLOT: Linux's numbers.
irqs()
{
	if [ -d "$(device "$1")/msi_irqs" ]; then
		find "$(device "$1")/msi_irqs" -type f | sed 's|.*/||' | sort -n
	else
		cat "$(device "$1")/irq"
	fi
}

# has SLOT KIND COUNT ENTRIES MASKS: what Linux has allocated, and what the driver was given.
has()
{
	[ "$(cat "$(device "$1")"/msi_irqs/* | grep -cx "$2")" = "$3" ] &&
		logged "slot $1 has line 0, $4 entries, masks $5,"
}

shares_a_line()
{
	[ ! -d "$(device 1)/msi_irqs" ] && logged "slot 1 has line $(irqs 1), 1 entries" &&
		logged "slot 5 has line $(irqs 1), 1 entries"
}

# taken IRQ [CPU]: how often, by Linux's count, on that processor or on both.
taken()
{
	awk -v "irq=$1:" -v "cpu=${2:-}" '$1 == irq { print cpu == "" ? $2 + $3 : $(cpu + 2) }' \
		/proc/interrupts
}

# goes_to SLOT CPUS: the processor of each of its vectors in turn.
goes_to()
{
	local irq cpus=

	for irq in $(irqs "$1"); do cpus=$cpus$(cat "/proc/irq/$irq/effective_affinity_list"); done
	[ "${cpus#"$2"}" != "$cpus" ]
}

# arrives_as_recorded IRQ: Linux names one processor for it, and that one takes it.
arrives_as_recorded()
{
	local cpu before

	cpu=$(cat "/proc/irq/$1/effective_affinity_list")
	[ "$cpu" = 0 ] || [ "$cpu" = 1 ] || return
	before=$(taken "$1" "$cpu")
	quietly hold
	[ "$(taken "$1" "$cpu")" -gt "$before" ]
}

no_handlers()
{
	! grep '^ *[0-9]*:.* interrupts' /proc/interrupts
}

pin_is_disabled()
{
	[ $(($(od -An -tu2 -j4 -N2 "$(device "$1")/config") & 0x400)) != 0 ]
}

unload()
{
	check "no report with $mode" no_reports
	check "it unloads with $mode" rmmod interrupts
}

insmod /ntmm_compat.ko

load lines
check "two devices share a line" shares_a_line
insmod /ntmm_edu.ko && rmmod ntmm_edu
check "a second driver is told who has them" logged "interrupts 0000:00:05.0: it is also for ntmm_edu"
run versions processors detours inactive beside-linux higher-level exclusion one-lock
run interrupts-dispatch-level device-level-routines passive-sleeps restored last-dpc
check "DbgPrint works in an ISR" logged "printed at IRQL 11"
check "the line is left to all processors" [ "$(cat "/proc/irq/$(irqs 1)/smp_affinity_list")" = 0-1 ]
check "no report for what Windows allows" no_reports
run refusals unshared misuse
for report in "Version 6 is unknown" "is no started device's" "cannot be shared" \
	"is no interrupt object" "a passive ISR has no spin lock" "has the interrupt's lock" \
	"an ISR: it has returned at IRQL 15" "disconnected already" "above the interrupt's"; do
	check "it is reported: $report" logged "$report"
done
dmesg -c >/dev/null
unload

load messages Messages=1
check "edu has one message of MSI" has 1 msi 1 1 3
check "MSI-X has a descriptor for each message" has 6 msix 16 16 3333333333333333
quietly hold
if grep -q IR-PCI-MSI /proc/interrupts; then
	check "MSI has one descriptor for all messages" has 8 msi 16 1 3333333333333333
else
	say "SKIP MSI has one descriptor for all messages # Linux needs interrupt remapping for that"
	check "a device that cannot have all its messages has one" has 8 msi 1 1 3
fi
last=$(irqs 7 | tail -n 1)
check "Linux has counted a message's interrupts" [ "$(taken "$last")" = 3 ]
check "so has debugfs" grep -rq "MSI-X 15, irq $last, .* 1 active, 3 calls, 3 claimed" \
	$DEBUGFS/ntmm_compat/devices

insmod /bystander.ko "registry=Vector=$(dmesg | sed -n 's/.*slot 1 has .* vector //p')"
quietly hold
check "no report so far" no_reports
rmmod bystander
check "two drivers' ISRs share a message" logged "its ISR was called 3 times"
check "an ISR that is left at unloading is reported" logged "unloading: an interrupt is still"
check "so is a bug-check callback" logged "a bug-check callback is still registered"
dmesg -c >/dev/null
check "the ISR is not called any more" quietly hold
quietly release
run versions processors detours inactive higher-level exclusion one-lock
run interrupts-dispatch-level device-level-routines passive-sleeps restored last-dpc
quietly processors && quietly hold
check "Linux knows where a reconnected message goes" arrives_as_recorded "$(irqs 1)"
quietly release
if [ -e /proc/self/fail-nth ]; then
	allow_faults
	for nth in $(seq 40); do
		(echo "$nth" >/proc/self/fail-nth && quietly short-of-memory) 2>/dev/null
	done
	check "connecting survives a shortage of memory" logged "was short of memory"
fi
check "disconnecting leaves Linux no handler" no_handlers
unload

load "two messages on processor 1" Messages=1,Limit=2,Policy=4,Mask=2
check "the key limits the messages and names their processor" has 6 msix 16 2 22
run versions spare-entries
quietly hold
check "Linux sends them there" goes_to 6 1111111111111111
quietly release
unload

load "spread messages" Messages=1,Limit=4,Policy=5
quietly hold
check "the key spreads the messages" logged "slot 6 has line 0, 4 entries, masks 1212,"
check "Linux sends each to its own processor" goes_to 6 0101
quietly release
run versions
unload

load "edited requirements" Messages=1,Keep=3
check "a driver chooses its messages and their processors" has 6 msix 16 3 212
run versions
unload

load "no messages left" Messages=1,Keep=0,Policy=2
check "a driver that removes its messages has its line" shares_a_line
check "a line goes to one close processor" logged "slot 1 has .* masks [12],"
run restored
unload

for settings in "" Messages=1; do
	load "${settings:-the defaults}" "$settings"
	quietly hold
	exec 3<"$(find /dev/ntmm -iname '*05.0*')"
	echo 0000:00:05.0 >$DRIVERS/interrupts/unbind
	check "a surprise removal disables the pin, with $mode" pin_is_disabled 5
	check "it frees the messages, with $mode" [ ! -d "$(device 5)/msi_irqs" ]
	check "the other devices go on, with $mode" quietly hold
	exec 3<&-
	for _ in $(seq 100); do logged "slot 5 disconnects" || sleep 0.1; done
	check "the driver disconnects after its last close, with $mode" logged "slot 5 disconnects"
	echo 0000:00:05.0 >$DRIVERS/interrupts/bind
	run hold
	check "that raises no report, with $mode" no_reports
	quietly forget
	rmmod interrupts
	check "what is left at removal is reported, with $mode" logged "removing a device: an interrupt"
	check "and disconnected, with $mode" no_handlers
done

dmesg -c >/dev/null
if [ -e /dev/mem ]; then
	insmod /ntmm_edu.ko 'registry="HardwareKey\Interrupt Management\MessageSignaledInterruptProperties\MSISupported=0"'
	echo 0000:00:05.0 >$DRIVERS/ntmm_edu/unbind
	devmem $(($(head -c 18 "$(device 5)/resource") + 0x60)) 32 1
	check "an unbound device is left with a cause" \
		[ $(($(od -An -tu2 -j6 -N2 "$(device 5)/config") & 8)) != 0 ]
	check "beside one that uses the line" grep "^ *$(irqs 5):.*ntmm_edu" /proc/interrupts
	before=$(taken "$(irqs 1)")
	echo 0000:00:05.0 >$DRIVERS/ntmm_edu/bind
	check "its start does not flood the line" [ $(($(taken "$(irqs 1)") - before)) -lt 10 ]
	check "so its neighbour still works" sh -c '/edu >/one || ! cat /one'
	rmmod ntmm_edu
fi
insmod /ntmm_edu.ko
# Two programs overwrite each other's data in a device, but not in the midst of one request.
/edu >/one &
/edu >/two
wait
check "the sample serves two programs on two devices" \
	[ "$(cat /one /two | grep -c '^edu: .*\(interrupts\|Allocate\)')" = 24 ]
say "seed ${seed:=1}"
RANDOM=$seed
for _ in $(seq "${cycles:-3}"); do
	/edu >/dev/null &
	# shellcheck disable=SC3028 # BusyBox has it
	usleep $((RANDOM * 10))
	echo 0000:00:01.0 >$DRIVERS/ntmm_edu/unbind
	kill $! 2>/dev/null
	wait
	echo 0000:00:01.0 >$DRIVERS/ntmm_edu/bind
done
check "it works after removals in mid-request" sh -c '/edu >/one || ! cat /one'
check "no DMA fault" not logged "DMAR.*fault"
check "the sample raises no report" no_reports
check "all unload" rmmod ntmm_edu ntmm_compat
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
