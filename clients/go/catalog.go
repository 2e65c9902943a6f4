package spikeloop

import wire "spikeloop/spikeloopv1"

// Settings are text, as they would be typed: "5", "2e6", "true". Those left out take their defaults.
type Settings map[string]string

// Catalog is what a server offers.
type Catalog struct {
	Bodies           []BodyDescription // With their default settings.
	FaultKinds       []FaultKind
	CommonFaultSpecs []SettingSpec // Taken by every kind of fault, beside its own.
}

// BodyDescription is all that an agent can know of a body.
type BodyDescription struct {
	Kind        string
	Summary     string
	Sensors     Ports
	Actuators   Ports
	FrameTicks  int
	TickSeconds float64      // The body's own time per tick.
	Metrics     []MetricSpec // The first is the score.
	Specs       []SettingSpec
	Settings    Settings // All of them, as the body was made. Faults do not show here.
	Hosted      bool     // Whether a client runs it, rather than the server.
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
	Min, Max float64 // Inclusive, for integers and numbers.
	Choices  []string
	Help     string
	Live     bool // Whether a fault of the kind "setting" can change it.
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
		Bodies: each(from.GetBodies(), readBody),
		FaultKinds: each(from.GetFaultKinds(), func(kind *wire.FaultKind) FaultKind {
			return FaultKind{kind.GetName(), kind.GetSummary(), each(kind.GetSpecs(), readSpec)}
		}),
		CommonFaultSpecs: each(from.GetCommonFaultSpecs(), readSpec),
	}
}

func readBody(from *wire.BodyDescription) BodyDescription {
	readPort := func(port *wire.Port) Port { return Port{port.GetName(), int(port.GetSize())} }
	return BodyDescription{
		Kind:        from.GetKind(),
		Summary:     from.GetSummary(),
		Sensors:     each(from.GetSensors(), readPort),
		Actuators:   each(from.GetActuators(), readPort),
		FrameTicks:  int(from.GetFrameTicks()),
		TickSeconds: from.GetTickSeconds(),
		Metrics: each(from.GetMetrics(), func(metric *wire.MetricSpec) MetricSpec {
			return MetricSpec{metric.GetName(), metric.GetUnit(), metric.GetHelp()}
		}),
		Specs:    each(from.GetSpecs(), readSpec),
		Settings: from.GetSettings(),
		Hosted:   from.GetHosted(),
	}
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
