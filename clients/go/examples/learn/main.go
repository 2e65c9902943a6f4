// Learn trains a small spiking agent on the grid, and prints its score.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"time"

	"spikeloop"
)

func main() {
	address := flag.String("connect", spikeloop.DefaultAddress, "the server, as HOST:PORT or unix:PATH")
	seed := flag.Uint64("seed", 1, "of the body and the agent")
	frames := flag.Uint("frames", 3000, "how long to learn")
	random := flag.Bool("random", false, "do not learn: the control")
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() > 0 {
		log.Fatalf("%q is not a flag; see --help", flag.Arg(0))
	}

	learningRate := 0.5
	if *random {
		learningRate = 0
	}
	score, err := train(context.Background(), *address, *seed, *frames, learningRate)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("score %.3f\n", score)
}

func train(ctx context.Context, address string, seed uint64, frames uint, learningRate float64) (float64, error) {
	client, err := spikeloop.NewClient(address, spikeloop.ClientOptions{})
	if err != nil {
		return 0, err
	}
	defer client.Close()

	name := fmt.Sprintf("learn-%d-%d", os.Getpid(), time.Now().UnixNano())
	session, err := client.CreateSession(ctx, spikeloop.SessionSpec{Name: name, Body: "grid", Seed: &seed})
	if err != nil {
		return 0, err
	}
	link, err := session.Attach(ctx, spikeloop.AttachOptions{})
	if err != nil {
		return 0, err
	}
	agent := newAgent(link.Observation().Body, seed, learningRate)
	for ; frames > 0; frames-- {
		if _, err := link.Step(ctx, agent.act(link.Observation().Replicas[0])); err != nil {
			return 0, err
		}
	}
	info, err := session.Close(ctx)
	return info.Score, err
}
