package spikeloop

import wire "spikeloop/spikeloopv1"

// SessionInfo is a session's state at one moment.
type SessionInfo struct {
	Name             string
	ID               string // Differs between sessions that had the same name.
	Seed             uint64
	Body             BodyDescription
	Replicas         int
	Frames           int64 // Made so far.
	Tick             int64 // Where the next frame starts.
	Epoch            int
	Phase            string
	Score            float64 // From 0 to 1: of replica 0, over the last fifth of the phase so far.
	HasScore         bool
	Faults           []Fault
	AgentSettings    Settings
	Pace             Pace
	Attached         bool // Whether it has an agent now.
	HasSavedAgent    bool
	MissedDeadlines  int64
	OverflowedSpikes int64    // Made by faults beyond the limit on one frame, and dropped.
	Digests          []string // One per replica: a hash of every spike so far, in both directions.
	HostStatus       HostStatus
}

// Pace tells when a session takes its next step.
type Pace struct {
	Paused   bool
	RealTime float64 // A multiple of the body's own time, or 0 for lock-step.
}

// HostStatus tells of the client that runs a session's body. Past HostReady, the session stands still.
type HostStatus int

// The values of [HostStatus].
const (
	HostNone    HostStatus = iota // The body is one of the server's own.
	HostReady                     // The host answers.
	HostStalled                   // The host has owed an answer for over a second.
	HostAbsent                    // Nobody offers this kind now.
	HostBusy                      // Other sessions use up the host's capacity.
	HostChanged                   // The kind is now offered with other ports, metrics or settings.
)

func (s HostStatus) String() string {
	return nameOf(int(s), "none", "ready", "stalled", "absent", "busy", "changed")
}

func readInfo(from *wire.SessionInfo) SessionInfo {
	return SessionInfo{
		Name:             from.GetName(),
		ID:               from.GetId(),
		Seed:             from.GetSeed(),
		Body:             readBody(from.GetBody()),
		Replicas:         len(from.GetDigests()),
		Frames:           from.GetFrames(),
		Tick:             from.GetTick(),
		Epoch:            int(from.GetEpoch()),
		Phase:            from.GetPhase(),
		Score:            from.GetScore(),
		HasScore:         from != nil && from.Score != nil,
		Faults:           each(from.GetFaults(), readFault),
		AgentSettings:    from.GetAgentSettings(),
		Pace:             Pace{from.GetPace().GetPaused(), from.GetPace().GetRealTime()},
		Attached:         from.GetAttached(),
		HasSavedAgent:    from.GetHasSavedAgent(),
		MissedDeadlines:  from.GetMissedDeadlines(),
		OverflowedSpikes: from.GetOverflowedSpikes(),
		Digests:          from.GetDigests(),
		HostStatus:       HostStatus(from.GetHostStatus()),
	}
}
