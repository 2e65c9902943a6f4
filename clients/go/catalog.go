package spikeloop

import wire "spikeloop/spikeloopv1"

// Settings holds values by name, as the text that a user would type: "5", "2e6", "true". A setting
// that is left out takes its default.
type Settings map[string]string

// Catalog is what a server offers.
type Catalog struct {
	Bodies           []BodyDescription // Each body is described with its default settings.
	FaultKinds       []FaultKind
	CommonFaultSpecs []SettingSpec // The settings that every kind of fault takes, beside its own.
}

// BodyDescription gives a body's ports, timing, metrics and settings.
type BodyDescription struct {
	Kind        string
	Summary     string
	Sensors     Ports
	Actuators   Ports
	FrameTicks  int
	TickSeconds float64      // How many seconds pass for the body in one tick.
	Metrics     []MetricSpec // What the body measures. The first metric is the score, from 0 to 1.
	Specs       []SettingSpec
	Settings    Settings // Every setting's value when the body was made. A fault's change does not show here.
	Hosted      bool     // Whether another client, called a host, runs the body in place of the server.

	// What a punishment costs the task, in rewards of the same weight. It is nil if the body leaves
	// that to the agent.
	PunishmentCost *float64
	// The names of the actuator ports whose channels are alternatives, of which the body obeys one
	// in each frame. It is advice to the agent, which may still fire several of them.
	ExclusivePorts []string
	// The names of the actuator ports whose channels stand for evenly spaced levels of one quantity,
	// from the lowest to the highest. No spike must mean the middle level. This too is advice.
	GradedPorts []string
}

// MetricSpec describes one of a body's measures.
type MetricSpec struct {
	Name, Unit, Help string
}

// FaultKind describes what [Fault.Kind] may name.
type FaultKind struct {
	Name    string
	Summary string
	Specs   []SettingSpec
}

// SettingSpec describes one setting of a body or of a kind of fault.
type SettingSpec struct {
	Name     string
	Type     SettingType
	Unit     string
	Default  string
	Min, Max float64 // The bounds of an integer or a number. Both are allowed values.
	Choices  []string
	Help     string
	Live     bool // Whether a fault of the kind "setting" can change this setting while the body runs.
}

// SettingType tells how a setting's text is read.
type SettingType int

// The values of [SettingType].
const (
	SettingFlag SettingType = iota + 1
	SettingInteger
	SettingNumber
	SettingChoice
	SettingText
)

func (t SettingType) String() string {
	return nameOf(int(t), "unknown", "flag", "integer", "number", "choice", "text")
}

func readCatalog(from *wire.Catalog) Catalog {
	return Catalog{
		Bodies: convertEach(from.GetBodies(), readBody),
		FaultKinds: convertEach(from.GetFaultKinds(), func(kind *wire.FaultKind) FaultKind {
			return FaultKind{kind.GetName(), kind.GetSummary(), convertEach(kind.GetSpecs(), readSpec)}
		}),
		CommonFaultSpecs: convertEach(from.GetCommonFaultSpecs(), readSpec),
	}
}

func readBody(from *wire.BodyDescription) BodyDescription {
	readPort := func(port *wire.Port) Port { return Port{port.GetName(), int(port.GetSize())} }
	body := BodyDescription{
		Kind:        from.GetKind(),
		Summary:     from.GetSummary(),
		Sensors:     convertEach(from.GetSensors(), readPort),
		Actuators:   convertEach(from.GetActuators(), readPort),
		FrameTicks:  int(from.GetFrameTicks()),
		TickSeconds: from.GetTickSeconds(),
		Metrics: convertEach(from.GetMetrics(), func(metric *wire.MetricSpec) MetricSpec {
			return MetricSpec{metric.GetName(), metric.GetUnit(), metric.GetHelp()}
		}),
		Specs:    convertEach(from.GetSpecs(), readSpec),
		Settings: from.GetSettings(),
		Hosted:   from.GetHosted(),
	}
	if from != nil {
		body.PunishmentCost = from.PunishmentCost
	}
	for _, port := range from.GetActuators() {
		if port.GetExclusive() {
			body.ExclusivePorts = append(body.ExclusivePorts, port.GetName())
		}
		if port.GetGraded() {
			body.GradedPorts = append(body.GradedPorts, port.GetName())
		}
	}
	return body
}

func readSpec(from *wire.SettingSpec) SettingSpec {
	return SettingSpec{
		Name:    from.GetName(),
		Type:    SettingType(from.GetType()),
		Unit:    from.GetUnit(),
		Default: from.GetDefaultValue(),
		Min:     from.GetMin(),
		Max:     from.GetMax(),
		Choices: from.GetChoices(),
		Help:    from.GetHelp(),
		Live:    from.GetLive(),
	}
}
