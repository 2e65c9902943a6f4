package spikeloop

// Body is one instance of a hosted body. A host makes an instance for each replica, and calls all
// its instances from one goroutine.
//
// A body may also be a [Configurer], a [SpikeLimiter], a [Drawer] and an [io.Closer]. The host calls
// Close when the session ends or swaps its body, and when the host leaves or loses the server. A
// real machine should stop its motors there.
type Body interface {
	// Start returns the first frame. To make runs repeatable, derive all randomness from the seed.
	Start(seed uint32) (BodyFrame, error)
	// Step applies one frame's actuator spikes, and returns the next frame.
	Step(actuators []Spike) (BodyFrame, error)
}

// BodyFrame is what a [Body] sends to the agent in one step. The spikes may be in any order.
type BodyFrame struct {
	Sensors     []Spike
	Stimulation []Spike
	// Give each of these its Weight. A Weight that is left out is 0, and the spike then counts for nothing.
	Rewards, Punishments []Spike
	// Whether the action ended an episode. If it did, Sensors must show the start of the next one.
	End EpisodeEnd
	// New values for any of the body's metrics. The server reports their means.
	Metrics map[string]float64
}

// Configurer is a [Body] that has settings. Every body whose description has Specs must be one.
type Configurer interface {
	// Configure receives all the settings: before Start, and again whenever a fault changes a live one.
	Configure(Settings) error
}

// SpikeLimiter is a [Body] that needs to know how many spikes it may send.
type SpikeLimiter interface {
	// LimitSpikes receives, before Start, the most spikes that a frame may have on one line. The
	// number depends on the session, because its replicas share the server's limit evenly.
	LimitSpikes(most int)
}

// Drawer is a [Body] that has a picture.
type Drawer interface {
	// Draw returns the picture from back to front, beginning with its outline. The host calls it for
	// the first frame, and then only while a client watches the session.
	Draw() []Shape
}

// StateSaver is a [Body] whose forks and checkpoints go on bit for bit.
type StateSaver interface {
	// SaveState returns all that another instance needs to go on from the last frame, except the
	// settings. The host calls it after every frame, so it should be quick.
	SaveState() []byte
	// RestoreState takes over a result of SaveState. The host calls it in place of Start. The state may
	// come from anyone's checkpoint, so check it. If it does not fit, return false, and a new instance
	// begins a new episode.
	RestoreState(state []byte) bool
}
