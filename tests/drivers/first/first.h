/* SPDX-License-Identifier: GPL-2.0 */
PDEVICE_OBJECT EduDevice(void);
