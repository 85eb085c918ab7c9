/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* For stdio.h: sscanf() and its kin, for integers and text. */
#ifndef NTMM_MSVC_SCAN_H
#define NTMM_MSVC_SCAN_H

/* One conversion of a format, after its percent sign. */
struct ntmm_conversion {
	int Kind, Skips, Bytes;		/* Bytes is 0 unless a prefix gives a size */
	size_t Width;
	size_t SetStart, SetEnd;	/* in the format, of what stands in "%[...]" */
};

NTMM_ROUTINE int ntmm_character(const void *Text, size_t Unit, size_t At)
{
	return Unit == 1 ? ((const unsigned char *)Text)[At] : ((const wchar_t *)Text)[At];
}

NTMM_ROUTINE int ntmm_is_blank(int Character)
{
	return Character == ' ' || (Character >= '\t' && Character <= '\r');
}

#define NTMM_FORMAT(At) ntmm_character(Format, Unit, At)

/* Returns where the format goes on. */
NTMM_ROUTINE size_t ntmm_read_conversion(const void *Format, size_t Unit, size_t At,
					 struct ntmm_conversion *Result)
{
	memset(Result, 0, sizeof(*Result));
	Result->Skips = NTMM_FORMAT(At) == '*';
	for (At += Result->Skips; NTMM_FORMAT(At) >= '0' && NTMM_FORMAT(At) <= '9'; At++)
		Result->Width = 10 * Result->Width + NTMM_FORMAT(At) - '0';
	for (; NTMM_FORMAT(At) < 128 && NTMM_FORMAT(At) && strchr("hlwIzjt", NTMM_FORMAT(At));
	     At++) {
		int Prefix = NTMM_FORMAT(At), Digit = Prefix == 'I' ? NTMM_FORMAT(At + 1) : 0;

		if (Prefix == 'h')
			Result->Bytes = Result->Bytes ? 1 : 2;
		else if (Prefix == 'l' || Prefix == 'w')
			Result->Bytes = Result->Bytes < 4 ? 4 : 8;
		else
			Result->Bytes = Digit == '3' ? 4 : 8;
		At += (Digit == '3' || Digit == '6') && NTMM_FORMAT(At + 2) ? 2 : 0;
	}
	/* strchr() would take a wide letter for the one in its low byte. */
	Result->Kind = NTMM_FORMAT(At) < 128 ? NTMM_FORMAT(At) : '?';
	At += !!Result->Kind;
	if (Result->Kind != '[')
		return At;
	Result->SetStart = At;
	At += NTMM_FORMAT(At) == '^';
	At += NTMM_FORMAT(At) == ']';
	while (NTMM_FORMAT(At) && NTMM_FORMAT(At) != ']')
		At++;
	Result->SetEnd = At;
	return At + !!NTMM_FORMAT(At);
}

NTMM_ROUTINE int ntmm_takes(const void *Format, size_t Unit, const struct ntmm_conversion *How,
			    int Character)
{
	int Negated = How->Kind == '[' && NTMM_FORMAT(How->SetStart) == '^';

	if (How->Kind != '[')
		return (How->Kind | 32) == 'c' || !ntmm_is_blank(Character);
	for (size_t At = How->SetStart + Negated; At < How->SetEnd; At++) {
		int Low = NTMM_FORMAT(At);

		At += NTMM_FORMAT(At + 1) == '-' && At + 2 < How->SetEnd ? 2 : 0;
		if (Character >= Low && Character <= NTMM_FORMAT(At))
			return !Negated;
	}
	return Negated;
}

/* These two return how many characters they have taken.  0 is a failure. */
NTMM_ROUTINE size_t ntmm_scan_text(const void *Text, size_t Unit, const void *Format,
				   const struct ntmm_conversion *How, void *To, size_t Room)
{
	/* A capital letter asks for the other size of character. */
	int Wide = How->Bytes ? How->Bytes == 4 :
		(Unit == 2) != (How->Kind == 'C' || How->Kind == 'S');
	int Ends = (How->Kind | 32) != 'c', Next;
	size_t Length = 0, Most = How->Width ? How->Width : Ends ? ~0ULL : 1;

	while (Length < Most && (Next = ntmm_character(Text, Unit, Length)) &&
	       ntmm_takes(Format, Unit, How, Next))
		Length++;
	if (To && Length + Ends > Room) {
		memset(To, 0, Room ? 1 + Wide : 0);
		return 0;
	}
	for (size_t i = 0; To && Length && i < Length + Ends; i++) {
		Next = i < Length ? ntmm_character(Text, Unit, i) : 0;
		memcpy((char *)To + i * (1 + Wide), &Next, 1 + Wide);
	}
	return Length;
}

NTMM_ROUTINE size_t ntmm_scan_number(const void *Text, size_t Unit,
				     const struct ntmm_conversion *How, void *To)
{
	int Kind = How->Kind;
	int Base = Kind == 'i' ? 0 : Kind == 'o' ? 8 : (Kind | 32) == 'x' ? 16 : 10;
	size_t Length = 0;
	unsigned __int64 Value;
	char Digits[96], *End;

	for (; Length < sizeof(Digits) - 1 && (!How->Width || Length < How->Width); Length++) {
		int Next = ntmm_character(Text, Unit, Length);

		if (!Next || Next > 127)
			break;
		Digits[Length] = (char)Next;
	}
	Digits[Length] = 0;
	Value = ntmm_parse(Digits, 1, &End, Kind == 'p' ? 16 : Base, ~0ULL, 0);
	if (To && End > Digits)
		memcpy(To, &Value, Kind == 'p' ? 8 : How->Bytes ? How->Bytes : 4);
	return End - Digits;
}

/* With @Checked, the size of each buffer for text follows its address. */
NTMM_ROUTINE int ntmm_scan(const void *Text, size_t Unit, const void *Format, int Checked,
			   va_list Arguments)
{
	size_t Done = 0, At = 0, Taken;
	struct ntmm_conversion How;
	int Count = 0, Wanted;
	void *To;

	while ((Wanted = NTMM_FORMAT(At++))) {
		How.Kind = 0;
		if (Wanted == '%')
			At = ntmm_read_conversion(Format, Unit, At, &How);
		if (ntmm_is_blank(Wanted) || (How.Kind && !strchr("cC[n", How.Kind)))
			while (ntmm_is_blank(ntmm_character(Text, Unit, Done)))
				Done++;
		if (ntmm_is_blank(Wanted))
			continue;
		if (How.Kind != 'n' && !ntmm_character(Text, Unit, Done))
			return Count ? Count : -1;
		if (!How.Kind || How.Kind == '%') {
			if (ntmm_character(Text, Unit, Done++) != Wanted)
				break;
			continue;
		}
		To = How.Skips ? NULL : va_arg(Arguments, void *);
		if (How.Kind == 'n') {
			memcpy(To ? To : &Taken, &Done, How.Bytes ? How.Bytes : 4);
			continue;
		}
		if (strchr("cCsS[", How.Kind))
			Taken = ntmm_scan_text((const char *)Text + Done * Unit, Unit, Format,
					       &How, To, To && Checked ?
					       va_arg(Arguments, unsigned int) : ~0ULL);
		else if (strchr("diouxXp", How.Kind))
			Taken = ntmm_scan_number((const char *)Text + Done * Unit, Unit, &How, To);
		else
			break;
		if (!Taken)
			break;
		Done += Taken;
		Count += !!To;
	}
	return Count;
}

#undef NTMM_FORMAT

#define NTMM_SCANF_ROUTINES(Name, Type, Checked)					\
	NTMM_ROUTINE int v##Name(const Type *Text, const Type *Format, va_list List)	\
	{										\
		return ntmm_scan(Text, sizeof(Type), Format, Checked, List);		\
	}										\
	NTMM_ROUTINE int Name(const Type *Text, const Type *Format, ...)		\
	NTMM_WITH_ARGUMENTS(int, v##Name(Text, Format, Arguments))

NTMM_SCANF_ROUTINES(sscanf, char, 0)
NTMM_SCANF_ROUTINES(sscanf_s, char, 1)
NTMM_SCANF_ROUTINES(swscanf, wchar_t, 0)
NTMM_SCANF_ROUTINES(swscanf_s, wchar_t, 1)

#endif
