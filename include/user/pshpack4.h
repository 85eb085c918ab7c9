/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#pragma pack(push, 4)
