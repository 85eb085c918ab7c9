# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The drivers take turns at the device.  QEMU has been told that it reaches all addresses.
dmesg -n 4
# The kernel's start-up work would be counted too.
sleep 5

# measure KIND MODULE NODE
measure()
{
	/measure "$1" "$3" && echo 0 >"/sys/module/$2/parameters/raise_bits" &&
		/measure "$1" "$3" /sys/bus/pci/drivers/"$2"/0000:*/resource0
}

insmod /edu_native.ko engine=1 && /measure check /dev/edu_native && rmmod edu_native || exit
insmod /edu_native.ko && measure native edu_native /dev/edu_native && rmmod edu_native || exit
insmod /ntmm_compat.ko && insmod /ntmm_edu.ko 'registry=HardwareKey\AddressBits=64' || exit
measure sample ntmm_edu /dev/ntmm/*[Pp][Cc][Ii]* && rmmod ntmm_edu || exit
insmod /ntmm_edu_kmdf.ko 'registry=HardwareKey\AddressBits=64' || exit
measure kmdf ntmm_edu_kmdf /dev/ntmm/*[Pp][Cc][Ii]*
