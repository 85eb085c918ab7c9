/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Heaps, and the Local and Global routines, on top of malloc(). */
#ifndef NTMM_USER_WIN32_HEAP_H
#define NTMM_USER_WIN32_HEAP_H

#define HEAP_NO_SERIALIZE		0x1
#define HEAP_GENERATE_EXCEPTIONS	0x4
#define HEAP_ZERO_MEMORY		0x8
#define HEAP_REALLOC_IN_PLACE_ONLY	0x10
#define LMEM_FIXED			0x0
#define LMEM_MOVEABLE			0x2
#define LMEM_ZEROINIT			0x40
#define LPTR				0x40
#define LHND				0x42
#define GMEM_FIXED			0x0
#define GMEM_MOVEABLE			0x2
#define GMEM_ZEROINIT			0x40
#define GPTR				0x40
#define GHND				0x42

typedef HANDLE HLOCAL, HGLOBAL;

/* What stands before each allocation.  Its size keeps the allocation aligned to 16 bytes. */
struct __attribute__((aligned(16))) ntmm_block {
	struct ntmm_block *next, **link;	/* in its heap's list */
	struct ntmm_heap *heap;
	SIZE_T size, capacity;
	BOOL is_moveable;			/* these two serve LocalLock() */
	DWORD locks;
};

struct ntmm_heap {
	struct ntmm_block *blocks;
	SIZE_T used, limit;			/* a limit of 0 is none */
	DWORD flags;
};

/* The lock covers every heap.  HEAP_NO_SERIALIZE only permits doing without it. */
NTMM_SHARED pthread_mutex_t ntmm_heaps_lock = PTHREAD_MUTEX_INITIALIZER;
NTMM_SHARED struct ntmm_heap ntmm_process_heap;

static inline HANDLE GetProcessHeap(void)
{
	return &ntmm_process_heap;
}

static inline BOOL ntmm_heap_takes(HANDLE heap, DWORD flags, DWORD also)
{
	if (!heap)
		return ntmm_fail(EBADF);
	return !(flags & ~(HEAP_NO_SERIALIZE | HEAP_GENERATE_EXCEPTIONS | also)) ||
	       ntmm_fail(EINVAL);
}

/* Memory is committed as it is allocated, so @Initial can only raise the limit, as on Windows. */
static inline HANDLE HeapCreate(DWORD Flags, SIZE_T Initial, SIZE_T Limit)
{
	struct ntmm_heap *heap;

	if (!ntmm_heap_takes(GetProcessHeap(), Flags, 0))
		return NULL;
	heap = (struct ntmm_heap *)calloc(1, sizeof(*heap));
	if (!heap) {
		SetLastError(ERROR_NOT_ENOUGH_MEMORY);
		return NULL;
	}
	heap->flags = Flags;
	if (Limit)
		heap->limit = ((Limit > Initial ? Limit : Initial) + NTMM_PAGE - 1) & -NTMM_PAGE;
	return heap;
}

/* The block of an allocation from @heap, or NULL with the last error set. */
static inline struct ntmm_block *ntmm_block_of(HANDLE heap, LPCVOID memory)
{
	struct ntmm_block *block = (struct ntmm_block *)memory - 1;

	return (memory && block->heap == heap) || ntmm_fail(EINVAL) ? block : NULL;
}

static inline LPVOID HeapAlloc(HANDLE Heap, DWORD Flags, SIZE_T Size)
{
	struct ntmm_heap *heap = (struct ntmm_heap *)Heap;
	struct ntmm_block *block = NULL;
	SIZE_T whole = sizeof(*block) + Size;

	if (!ntmm_heap_takes(Heap, Flags, HEAP_ZERO_MEMORY))
		return NULL;
	pthread_mutex_lock(&ntmm_heaps_lock);
	if (Size < NTMM_ADDRESS_LIMIT && (!heap->limit || heap->used + Size <= heap->limit))
		block = (struct ntmm_block *)(Flags & HEAP_ZERO_MEMORY ? calloc(1, whole) :
									 malloc(whole));
	if (block) {
		struct ntmm_block fresh = { heap->blocks, &heap->blocks, heap, Size, Size };

		*block = fresh;
		if (block->next)
			block->next->link = &block->next;
		heap->blocks = block;
		heap->used += Size;
	}
	pthread_mutex_unlock(&ntmm_heaps_lock);
	if (!block && (Flags | heap->flags) & HEAP_GENERATE_EXCEPTIONS)
		RaiseException(STATUS_NO_MEMORY, 0, 0, NULL);
	return block ? block + 1 : NULL;
}

static inline BOOL HeapFree(HANDLE Heap, DWORD Flags, LPVOID Memory)
{
	struct ntmm_block *block = Memory ? ntmm_block_of(Heap, Memory) : NULL;

	if (!ntmm_heap_takes(Heap, Flags, HEAP_ZERO_MEMORY))
		return FALSE;
	if (!block)
		return !Memory;
	pthread_mutex_lock(&ntmm_heaps_lock);
	*block->link = block->next;
	if (block->next)
		block->next->link = block->link;
	block->heap->used -= block->capacity;
	pthread_mutex_unlock(&ntmm_heaps_lock);
	free(block);
	return TRUE;
}

static inline SIZE_T HeapSize(HANDLE Heap, DWORD Flags, LPCVOID Memory)
{
	struct ntmm_block *block = ntmm_block_of(Heap, Memory);

	return block && ntmm_heap_takes(Heap, Flags, 0) ? block->size : (SIZE_T)-1;
}

static inline LPVOID HeapReAlloc(HANDLE Heap, DWORD Flags, LPVOID Memory, SIZE_T Size)
{
	struct ntmm_block *block = ntmm_block_of(Heap, Memory);
	LPVOID moved;

	if (!block || !ntmm_heap_takes(Heap, Flags, HEAP_ZERO_MEMORY | HEAP_REALLOC_IN_PLACE_ONLY))
		return NULL;
	if (Size <= block->capacity) {
		if (Size > block->size && Flags & HEAP_ZERO_MEMORY)
			memset((char *)Memory + block->size, 0, Size - block->size);
		block->size = Size;
		return Memory;
	}
	if (Flags & HEAP_REALLOC_IN_PLACE_ONLY) {
		if ((Flags | block->heap->flags) & HEAP_GENERATE_EXCEPTIONS)
			RaiseException(STATUS_NO_MEMORY, 0, 0, NULL);
		return NULL;
	}
	moved = HeapAlloc(Heap, Flags, Size);
	if (moved) {
		memcpy(moved, Memory, block->size);
		HeapFree(Heap, 0, Memory);
	}
	return moved;
}

static inline BOOL HeapDestroy(HANDLE Heap)
{
	struct ntmm_heap *heap = (struct ntmm_heap *)Heap;

	if (!heap || Heap == GetProcessHeap())
		return ntmm_fail(EBADF);
	while (heap->blocks)
		HeapFree(Heap, 0, heap->blocks + 1);
	free(heap);
	return TRUE;
}

/* The handle of moveable memory is its address, as that of fixed memory is. */
static inline HLOCAL LocalAlloc(UINT Flags, SIZE_T Size)
{
	BOOL is_valid = !(Flags & ~LHND);
	DWORD zeroing = Flags & LMEM_ZEROINIT ? HEAP_ZERO_MEMORY : 0;
	HLOCAL memory = is_valid ? HeapAlloc(GetProcessHeap(), zeroing, Size) : NULL;

	if (memory)
		ntmm_block_of(GetProcessHeap(), memory)->is_moveable = Flags & LMEM_MOVEABLE;
	else
		SetLastError(is_valid ? ERROR_NOT_ENOUGH_MEMORY : ERROR_INVALID_PARAMETER);
	return memory;
}

static inline HLOCAL LocalReAlloc(HLOCAL Memory, SIZE_T Size, UINT Flags)
{
	struct ntmm_block *block = ntmm_block_of(GetProcessHeap(), Memory), before;
	DWORD how = Flags & LMEM_ZEROINIT ? HEAP_ZERO_MEMORY : 0;

	if (!block || Flags & ~LHND) {
		ntmm_fail(EINVAL);
		return NULL;
	}
	before = *block;
	if (!(Flags & LMEM_MOVEABLE) && (!before.is_moveable || before.locks))
		how |= HEAP_REALLOC_IN_PLACE_ONLY;
	Memory = HeapReAlloc(GetProcessHeap(), how, Memory, Size);
	if (!Memory) {
		SetLastError(ERROR_NOT_ENOUGH_MEMORY);
		return NULL;
	}
	block = ntmm_block_of(GetProcessHeap(), Memory);
	block->is_moveable = before.is_moveable;
	block->locks = before.locks;
	return Memory;
}

static inline HLOCAL LocalFree(HLOCAL Memory)
{
	return HeapFree(GetProcessHeap(), 0, Memory) ? NULL : Memory;
}

static inline SIZE_T LocalSize(HLOCAL Memory)
{
	struct ntmm_block *block = ntmm_block_of(GetProcessHeap(), Memory);

	return block ? block->size : 0;
}

static inline LPVOID LocalLock(HLOCAL Memory)
{
	struct ntmm_block *block = ntmm_block_of(GetProcessHeap(), Memory);

	if (block && block->is_moveable && !block->size) {
		SetLastError(ERROR_DISCARDED);
		return NULL;
	}
	if (block && block->is_moveable)
		block->locks++;
	return block ? Memory : NULL;
}

/* Returns whether the memory is still locked. */
static inline BOOL LocalUnlock(HLOCAL Memory)
{
	struct ntmm_block *block = ntmm_block_of(GetProcessHeap(), Memory);

	if (!block)
		return FALSE;
	if (!block->locks)
		return ntmm_fail_with(ERROR_NOT_LOCKED);
	return --block->locks || ntmm_fail_with(NO_ERROR);
}

static inline BOOL GlobalUnlock(HGLOBAL Memory)
{
	struct ntmm_block *block = ntmm_block_of(GetProcessHeap(), Memory);

	return block && (!block->is_moveable || LocalUnlock(Memory));
}

#define GlobalAlloc	LocalAlloc
#define GlobalFree	LocalFree
#define GlobalLock	LocalLock
#define GlobalReAlloc	LocalReAlloc
#define GlobalSize	LocalSize

#endif
