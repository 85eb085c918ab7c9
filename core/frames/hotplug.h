/* SPDX-License-Identifier: GPL-2.0 */
/* Following memory and nodes as they come and go. */
#ifndef NTMM_CORE_FRAMES_HOTPLUG_H
#define NTMM_CORE_FRAMES_HOTPLUG_H

int ntmm_hotplug_init(void);
void ntmm_hotplug_exit(void);

#endif
