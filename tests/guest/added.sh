# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# The machine has 1 GiB, of which Linux was told to use the first half.  A driver adds from the
# three memory blocks above that.
. /lib.sh

KIB=1024
MIB=$((1024 * KIB))
BLOCK=$((128 * MIB))
FIRST=$((512 * MIB))
SECOND=$((FIRST + BLOCK))
THIRD=$((SECOND + BLOCK))
MEMORY=/sys/devices/system/memory
CONFLICTING_ADDRESSES=$((0xc0000018))
INVALID_PARAMETER_1=$((0xc00000ef))
DEVICE_BUSY=$((0x80000011))

# order NAME ADDRESS BYTES: print the result.
order()
{
	echo "$1 $(($2)) $(($3))" >/sys/module/added/parameters/order &&
		cat /sys/module/added/parameters/order
}

# gives RESULT NAME ADDRESS BYTES
gives()
{
	local got

	got=$(order "$2" "$3" "$4")
	[ "$got" = $(($1)) ] || { say "$2 has given $got, and not $(($1))" && false; }
}

# all NAME ADDRESS BYTES
all()
{
	gives "$3" "$@"
}

total()
{
	echo $(($(awk '/^MemTotal:/ { print $2 }' /proc/meminfo) * KIB))
}

# has BYTES: both Linux and the driver see that much more than at first.
has()
{
	[ $(($(total) - before)) = $(($1)) ] && gives "$1" listed $FIRST 3*BLOCK
}

# refused STATUS ADDRESS BYTES REASON: with one line, and with nothing changed.
refused()
{
	local had

	had=$(total)
	dmesg -c >/dev/null
	gives "$1" add "$2" "$3" && [ "$(dmesg | grep -c 'called from')" = 1 ] && logged "$4" &&
		[ "$(total)" = "$had" ]
}

# in_zone NAME ADDRESS
in_zone()
{
	grep -q "^$1\$" $MEMORY/memory$(($2 / BLOCK))/valid_zones
}

movable_free()
{
	awk '$1 == "Node" { zone = $4 } zone == "Movable" && $2 == "free" { print $3 * 4096 }' \
		/proc/zoneinfo
}

mkdir /mnt && mount -t tmpfs -o size=1G tmp /mnt
insmod /ntmm_compat.ko
insmod /added.ko
before=$(total)
check "the memory is there, unknown to Linux" all mark $FIRST 3*BLOCK

check "a device reaches all that Linux knows" all open_adapter FIRST 8*MIB
check "12 KiB in the middle of a block are added" gives 0 add FIRST+5*MIB+4*KIB 12*KIB
check "Linux and the list of ranges have just those" has 12*KIB
check "they can be allocated by range" all pages FIRST+5*MIB+4*KIB 12*KIB
check "that device's map registers are bounce pages from then on" \
	[ "$(order channel_cost 0 0)" -gt $((4 * MIB)) ]
check "MmCopyMemory() stops at the hole after them" gives 12*KIB copied FIRST+5*MIB+4*KIB 20*KIB
check "more of that block is added" gives 0 add FIRST+8*MIB 24*MIB
check "a range is added across a whole block" gives 0 add SECOND-2*MIB BLOCK+6*MIB
added=$((12 * KIB + 24 * MIB + BLOCK + 6 * MIB))
check "Linux and the list follow" has $added
check "the blocks are movable" in_zone Movable $SECOND
check "pages come from a range across blocks" all pages SECOND-2*MIB 40*MIB
check "an uncached block comes from the range" all contiguous FIRST+9*MIB 5*MIB
check "a driver that takes everything gets them too" \
	[ "$(order everything $SECOND $BLOCK)" -gt $((BLOCK / 2)) ]
check "no reports" no_reports

check "RAM is refused" refused $CONFLICTING_ADDRESSES 256*MIB 4*KIB "overlaps RAM"
check "a range that ends in added memory is refused" \
	refused $CONFLICTING_ADDRESSES FIRST+6*MIB 3*MIB "overlaps RAM"
check "a range that ends in the firmware's memory is refused" \
	refused $CONFLICTING_ADDRESSES THIRD+4*MIB 2*BLOCK-4*MIB "in use"
check "a range beyond all addresses is refused" \
	refused $INVALID_PARAMETER_1 '1<<60' $MIB "cannot address"
check "a block with a hole stays online" not sh -c "echo offline >$MEMORY/memory4/state"
if grep -q disk /sys/power/state; then
	check "Linux does not hibernate" not sh -c "echo disk >/sys/power/state"
	check "the log says why" logged "cannot hibernate while"
fi
dmesg -c >/dev/null

head -c $((4 * MIB)) /dev/urandom >/tmp/piece
for _ in $(seq 45); do cat /tmp/piece; done >/mnt/file
sum=$(md5sum </mnt/file)
check "Linux uses the added memory" [ "$(movable_free)" -lt $((16 * MIB)) ]
check "it stays out of the holes" all untouched FIRST 5*MIB+4*KIB
check "and out of the rest of a block" all untouched $((THIRD + 4 * MIB)) BLOCK-4*MIB

check "memory that is in use is hot-removed" all hot_remove SECOND 64*MIB
check "Linux and the list follow that" has added-64*MIB
order mark $SECOND 64*MIB >/dev/null
check "Linux has moved its data" [ "$(md5sum </mnt/file)" = "$sum" ]
head -c $((40 * MIB)) /dev/zero >/mnt/more
check "it stays out of hot-removed memory" all untouched SECOND 64*MIB
check "and so does MmCopyMemory()" gives 8*KIB copied SECOND-8*KIB 16*KIB
rm /mnt/file /mnt/more

check "the end of a range is hot-removed" all hot_remove THIRD+2*MIB 2*MIB
check "one range adds that and new memory" gives 0 add THIRD+2*MIB 4*MIB
check "both count" has added-64*MIB+2*MIB
check "none of it is reported" no_reports

rmmod added
check "hot-removing added memory is no leak" not logged leaked
check "the module stays while Linux has its memory" not rmmod ntmm_compat
insmod /added.ko
check "the next driver adds what the first has removed" gives 0 add SECOND 64*MIB
check "all of it is hot-removed" all hot_remove FIRST+8*MIB 24*MIB
check "across blocks too" all hot_remove SECOND-2*MIB BLOCK+8*MIB
check "and the first 12 KiB" all hot_remove FIRST+5*MIB+4*KIB 12*KIB
check "Linux is back where it began" has 0
rmmod added
check "the empty blocks have gone" not grep ntmm_compat /proc/iomem
check "with no change of the total" [ "$(total)" = "$before" ]
check "the module then unloads" rmmod ntmm_compat

insmod /ntmm_compat.ko
insmod /added.ko
echo online_kernel >$MEMORY/auto_online_blocks
order hold_callback 0 0 >/dev/null
check "part of a block needs the online callback" refused $DEVICE_BUSY $FIRST BLOCK+MIB callback
check "so does a whole block" refused $DEVICE_BUSY $FIRST $BLOCK callback
order drop_callback 0 0 >/dev/null
check "it is added once the callback is free" gives 0 add $FIRST $BLOCK
check "the administrator's zone is used" not in_zone Movable $FIRST
check "part of a block is added there too" gives 0 add $SECOND 16*MIB
check "and counts" has BLOCK+16*MIB
check "and has pages to hot-remove" [ "$(order hot_remove $FIRST $BLOCK)" -gt $((BLOCK / 2)) ]
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
