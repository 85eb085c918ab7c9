/* SPDX-License-Identifier: GPL-2.0 */
/* What the programs that need no driver share.  With no argument each lists its tests. */
#include <windows.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>

#define EXPECT(Condition) \
	((Condition) ? (void)0 : (printf("%d: not so: %s\n", __LINE__, #Condition), exit(1)))
#define FAILS(Call, Error) EXPECT((SetLastError(0), !(Call)) && GetLastError() == (Error))
#define TEST(Name) { #Name, Name }

#define TESTS(...)								\
	int main(int Count, char **Words)					\
	{									\
		static const struct {						\
			const char *Name;					\
			void (*Run)(void);					\
		} Tests[] = { __VA_ARGS__ };					\
										\
		for (size_t i = 0; i < ARRAYSIZE(Tests); i++) {			\
			if (Count == 1)						\
				puts(Tests[i].Name);				\
			else if (!strcmp(Words[1], Tests[i].Name))		\
				return Tests[i].Run(), 0;			\
		}								\
		return Count > 1;						\
	}

/* The signal that ends a child which runs @Action, or 0. */
static inline int SignalFrom(void (*Action)(void))
{
	struct rlimit NoCore = { 0, 0 };
	int Status;

	if (!fork()) {
		setrlimit(RLIMIT_CORE, &NoCore);
		Action();
		_exit(0);
	}
	wait(&Status);
	return WIFSIGNALED(Status) ? WTERMSIG(Status) : 0;
}
