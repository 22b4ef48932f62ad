#include "textflag.h"

TEXT ·Pause(SB), NOSPLIT, $0-0
	YIELD
	RET

TEXT ·MaskTraps(SB), NOSPLIT, $0-0
	MSR ZR, FPCR
	RET
