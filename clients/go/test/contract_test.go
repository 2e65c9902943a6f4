package spikeloop_test

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"

	"spikeloop"
)

// scenario is tests/contract/scenario.json, which docs/reference/protocol.md describes.
type scenario struct {
	Version int
	part
	Hosted part
}

type part struct {
	Body    *wheelSpec
	Session struct {
		Kind     string
		Settings spikeloop.Settings
		Seed     uint64 `json:",string"`
		Replicas int
	}
	Steps []struct {
		spikeloop.Fault
		Do      string
		Frames  int
		Actions []action
		Action  action
		Code    codes.Code
		Says    string

		Surprisal   *float64
		Response    string
		NoticedTick int64 `json:"noticed_tick"`
		Events      int
		Agent       string
		Expected    historySummary
	}
	Expected outcome
}

type outcome struct {
	Frame, Tick    int64
	Epoch          int
	SensorChannels int `json:"sensor_channels"`
	Terminated     []int
	Digests        []string
}

type action [][][2]int

func (a action) spikes() [][]spikeloop.Spike {
	lists := make([][]spikeloop.Spike, len(a))
	for replica, pairs := range a {
		for _, pair := range pairs {
			lists[replica] = append(lists[replica], spikeloop.Spike{Tick: pair[0], Channel: pair[1]})
		}
	}
	return lists
}

type historySummary struct {
	Phases           []phaseSummary
	Events, Findings []string
}

type phaseSummary struct {
	Name                       string
	Samples                    int
	Tick, Rewards, Punishments int64
	Score, Surprisal           float64
}

func summaryOf(history spikeloop.History) historySummary {
	summary := historySummary{Findings: []string{}}
	for _, phase := range history.Phases {
		last, surprisal := phase.Samples[len(phase.Samples)-1], 0.0
		for _, sample := range phase.Samples {
			surprisal += float64(sample.Surprisal.Frames) * sample.Surprisal.Mean
		}
		summary.Phases = append(summary.Phases, phaseSummary{
			phase.Name, len(phase.Samples), last.Tick, last.Rewards, last.Punishments, must(phase.Metric("score", 0)), surprisal,
		})
	}
	steps := map[spikeloop.EventKind]string{
		spikeloop.EventAddFault: "fault", spikeloop.EventClearFaults: "clear", spikeloop.EventSwap: "swap",
	}
	for _, e := range history.Events {
		summary.Events = append(summary.Events, fmt.Sprintf("%s %d %d %d", steps[e.Kind], e.Frame, e.Tick, e.Epoch))
	}
	for _, f := range history.Findings {
		summary.Findings = append(summary.Findings,
			fmt.Sprintf("%s %s %s %d %d", f.Kind, f.Target, f.Response, f.NoticedTick, f.Tick))
	}
	return summary
}

func TestTheScenarioGivesTheDigestsThatItGivesInEveryClient(t *testing.T) {
	t.Parallel()
	var script scenario
	must(0, json.Unmarshal(must(os.ReadFile(checkout+"/tests/contract/scenario.json")), &script))
	equal(t, script.Version, 1)
	t.Run("built in", func(t *testing.T) { play(t, script.part) })
	t.Run("hosted", func(t *testing.T) { play(t, script.Hosted) })
}

func play(t *testing.T, script part) {
	lab, folder := newLab(t), t.TempDir()
	if script.Body != nil {
		host := script.Body.host(lab.client)
		defer func() { equal(t, host.Close(), nil) }()
	}
	spec := script.Session
	session := must(lab.client.CreateSession(ctx, spikeloop.SessionSpec{
		Name: "contract", Body: spec.Kind, Settings: spec.Settings, Seed: &spec.Seed, Replicas: spec.Replicas,
	}))
	relay := relayTo(t, lab.address)
	relayed := connect(t, relay.address)
	var reconnections, wanted []spikeloop.Reconnection
	var link *spikeloop.SessionLink
	join := func() {
		note := func(where spikeloop.Reconnection) { reconnections = append(reconnections, where) }
		state := func() ([]byte, error) { return fmt.Append(nil, link.Observation().Frame), nil }
		link = must(relayed.Session(session.Name()).AttachWithState(ctx, spikeloop.AttachOptions{OnReconnect: note}, state))
	}
	join()
	var recorder *spikeloop.Recorder

	digests := newDigests(link.Observation())
	terminated := make([]int, spec.Replicas)
	countEnds := func() {
		for replica, frame := range link.Observation().Replicas {
			if frame.End == spikeloop.EndTerminated {
				terminated[replica]++
			}
		}
	}
	countEnds()
	for _, step := range script.Steps {
		switch step.Do {
		case "act":
			var notes []spikeloop.Note
			if step.Surprisal != nil {
				notes = []spikeloop.Note{{Surprisal: step.Surprisal}}
			}
			for i := 0; i < step.Frames; i++ {
				actions := step.Actions[i%len(step.Actions)].spikes()
				digests.add(must(link.StepWithNotes(ctx, notes, actions...)), actions...)
				countEnds()
			}
		case "fault":
			must(session.AddFault(ctx, step.Fault))
		case "clear":
			must(session.ClearFault(ctx, step.ID))
		case "swap":
			must(session.Swap(ctx, spikeloop.SwapSpec{Body: step.Kind, Settings: step.Settings}))
		case "refuse":
			err := errorOf(link.Step(ctx, step.Action.spikes()...))
			fails(t, err, &spikeloop.Error{Code: step.Code}, regexp.QuoteMeta(step.Says))
		case "reconnect":
			relay.cut()
			frame := link.Observation().Frame
			wanted = append(wanted, spikeloop.Reconnection{Answered: frame, Newest: frame})
		case "find":
			finding := spikeloop.Finding{
				Tick: link.Observation().Tick, NoticedTick: step.NoticedTick, Kind: step.Kind, Target: step.Target, Response: step.Response,
			}
			must(0, link.SendNotes(ctx, spikeloop.Note{Replica: *step.Replica, Findings: []spikeloop.Finding{finding}}))
		case "history":
			equal(t, summaryOf(must(session.History(ctx, *step.Replica))), step.Expected)
		case "record":
			recorder = must(session.Record(ctx, folder+"/recording", spikeloop.RecordOptions{Hold: true}))
		case "replay":
			must(0, recorder.Close())
			said := replays(t, folder+"/recording", fmt.Sprintf("^all %d frames match, with %d event", step.Frames, step.Events))
			equal(t, strings.Contains(said, "cut off"), false)
		case "restore":
			before := link.Observation()
			must(0, must(link.Save(ctx)).WriteFile(folder+"/checkpoint"))
			must(0, link.Detach())
			must(session.Close(ctx))
			checkpoint := must(spikeloop.ReadCheckpoint(folder + "/checkpoint"))
			equal(t, string(checkpoint.Agent), step.Agent)
			session = must(lab.client.Restore(ctx, session.Name()+"-restored", checkpoint))
			join()
			equal(t, link.Observation(), before)
		default:
			t.Fatalf("unknown step %q", step.Do)
		}
	}

	last := link.Observation()
	equal(t, outcome{last.Frame, last.Tick, last.Epoch, last.Body.Sensors.Count(), terminated, digests.hex()}, script.Expected)
	equal(t, must(session.Info(ctx)).Digests, script.Expected.Digests)
	equal(t, reconnections, wanted)
}
