package solver

// Stats describe a plan and its latest calls. Fields marked "here" concern this rank; the others are equal on all.
type Stats struct {
	N, Entries    int64 // of A, as stored
	FactorEntries int64
	Supernodes    int64
	GridRows      int
	GridCols      int
	Threads       int     // here
	Symmetric     bool    // the latest factorisation was LDLᵀ
	Imported      bool    // the latest factor came from another solver
	Rung          Rung    // 0 for an imported factor
	Accuracy      float64 // the check's figure for the latest inverse
	Analyses      int64   // since the plan was made
	Factorings    int64   // likewise; imports do not count
	Refinements   int64   // steps in the latest solve, over all its blocks of vectors

	FactorFlops, InvertFlops float64 // real operations on all ranks; a complex multiply-add counts 8

	// Seconds here. Transfer is scaling and moving values to and from the factor.
	AnalyseSeconds, FactorSeconds, InvertSeconds, TransferSeconds, CheckSeconds, SolveSeconds float64

	PredictedBytes int64 // the peak here, as the analysis predicts it
	PeakBytes      int64 // the most the plan has held here

	// Traffic here, in the latest factorisation and inversion.
	BytesSent, BytesReceived, MessagesSent, MessagesReceived int64
}
