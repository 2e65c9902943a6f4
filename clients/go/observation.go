package spikeloop

import wire "spikeloop/spikeloopv1"

// Observation is one frame, of every replica. Later steps leave it as it is.
type Observation struct {
	Frame    int64
	Tick     int64   // Where the frame starts, in the session's ticks.
	Epoch    int     // The number of swaps so far. When it changes, so may the channels.
	Replicas []Frame // At least one.

	// Successive observations share these two, so do not change them.
	Body          *BodyDescription
	AgentSettings Settings // All that [Session.TuneAgent] has set.
}

// Frame is what one replica sends in one control period. Each list is in the order of its ticks.
type Frame struct {
	Sensors     []Spike
	Stimulation []Spike // Rises while rewards stay away, and urges the agent to explore.
	Rewards     []Spike
	Punishments []Spike
	End         EpisodeEnd // Whether the last action ended an episode. If so, Sensors show the next.
}

// EpisodeEnd tells whether and how an episode ended.
type EpisodeEnd int

// The values of [EpisodeEnd].
const (
	EndNone EpisodeEnd = iota
	EndTerminated
	EndTruncated // It was cut off.
)

func (e EpisodeEnd) String() string { return nameOf(int(e), "none", "terminated", "truncated") }

// The body and the agent's settings travel only when they change, so last supplies them.
func readObservation(from *wire.Observation, last Observation) (Observation, error) {
	to := Observation{
		Frame:         from.GetFrame(),
		Tick:          from.GetTick(),
		Epoch:         int(from.GetEpoch()),
		Body:          last.Body,
		AgentSettings: last.AgentSettings,
	}
	if from.GetBody() != nil {
		body := readBody(from.GetBody())
		to.Body = &body
	}
	if from.GetAgentSettings() != nil {
		to.AgentSettings = from.GetAgentSettings().GetSettings()
	}
	if to.Body == nil || len(from.GetEnds()) == 0 {
		return Observation{}, errInternal.withf("the server's reply lacks a frame, or its body")
	}

	var lines [4][][]Spike
	for i, line := range [...]*wire.Spikes{from.Sensors, from.Stimulation, from.Rewards, from.Punishments} {
		var err error
		if lines[i], err = readLine(line, len(from.Ends)); err != nil {
			return Observation{}, err
		}
	}
	to.Replicas = make([]Frame, len(from.Ends))
	for r, end := range from.Ends {
		to.Replicas[r] = Frame{lines[0][r], lines[1][r], lines[2][r], lines[3][r], EpisodeEnd(end)}
	}
	return to, nil
}
