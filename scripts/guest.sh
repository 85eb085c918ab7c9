# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Shared by the scripts that boot a guest.  Source it after lib.sh.

# make_root DIRECTORY INIT: the least that a guest's file system needs.
make_root()
{
	need_packages busybox-static cpio
	mkdir -p "$1"/{bin,dev,proc,sys,tmp}
	cp /bin/busybox "$1/bin"
	cp "$2" "$1/init"
}

# pack_root DIRECTORY INITRD
pack_root()
{
	(cd "$1" && find . -print0 | cpio --quiet --null -o -H newc -R 0:0) >"$2"
}

# run_qemu SECONDS OPTION...: a machine with no network.  The status is 124 if its time runs out.
run_qemu()
{
	timeout --foreground -k 5 "$1" qemu-system-x86_64 -M q35 -accel "${ACCEL:-tcg}" \
		-cpu max,-erms,-fsrm -nodefaults -nic none -display none -no-reboot "${@:2}"
}
