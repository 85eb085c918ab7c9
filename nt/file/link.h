/* SPDX-License-Identifier: GPL-2.0 */
/* Symbolic links. */
#ifndef NTMM_NT_FILE_LINK_H
#define NTMM_NT_FILE_LINK_H

struct module;

void ntmm_links_delete(const struct module *module);

#endif
