// SPDX-License-Identifier: GPL-2.0
/* The Windows half of a module that has no driver object. */
#include "front.h"
#include "load.h"

VOID FrontStart(unsigned int WantedKinds, unsigned int Dice)
{
	StartLoad(WantedKinds, Dice);
}

VOID FrontStop(VOID)
{
	StopLoad();
}
