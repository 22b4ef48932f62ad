#include "textflag.h"

TEXT ·Pause(SB), NOSPLIT, $0-0
	PAUSE
	RET

TEXT ·MaskTraps(SB), NOSPLIT, $8-0
	MOVL    $0x1f80, 0(SP)
	LDMXCSR 0(SP)
	RET
