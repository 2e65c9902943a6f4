package spikeloop

import (
	"context"
	"errors"
	"time"

	wire "spikeloop/spikeloopv1"
)

// WatchOptions choose what [Session.Watch] and [Session.WatchFindings] show, and how often.
type WatchOptions struct {
	Replica  int
	Interval time.Duration // The time between two views, from 10 ms to an hour. 0 means 100 ms.
}

// View is what [Session.Watch] shows: the newest frame of one replica, with its picture.
type View struct {
	Session     SessionInfo
	Observation Observation // Holds only the watched replica. Its Frame is -1 until the session has made a frame.
	Actuators   []Spike     // The action that led to this frame.
	Shapes      []Shape     // The body's picture, from back to front. The first shape is its outline.
}

// Shape is a part of a body's picture.
type Shape struct {
	Kind          ShapeKind
	X, Y          float64 // The position of the shape's centre, with Y pointing up.
	Width, Height float64
	Angle         float64 // The rotation in radians, anticlockwise.
	Color         uint32  // The colour as 0xRRGGBB.
}

// ShapeKind tells what to draw within a shape's width and height.
type ShapeKind int

// The values of [ShapeKind].
const (
	ShapeRectangle ShapeKind = iota
	ShapeEllipse
)

func (k ShapeKind) String() string { return nameOf(int(k), "rectangle", "ellipse") }

// Watch calls show with the newest frame, at intervals. It returns nil once show returns false or
// the session closes. A slow watcher misses frames; the session never waits for it.
func (s *Session) Watch(ctx context.Context, options WatchOptions, show func(View) bool) error {
	return s.watch(ctx, options, func(from *wire.View) (bool, error) {
		view, err := readView(from)
		return err == nil && show(view), err
	})
}

func (s *Session) watch(ctx context.Context, options WatchOptions, take func(*wire.View) (goOn bool, err error)) error {
	replica, err := toInt32("the replica", options.Replica)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := s.client.stub.Watch(ctx,
		&wire.WatchRequest{Session: s.name, Replica: replica, IntervalSeconds: options.Interval.Seconds()})
	if err != nil {
		return s.client.explain(ctx, err)
	}

	newest := make(chan *wire.View, 1)
	var end error
	go func() {
		end = keepNewest(stream, newest)
		close(newest)
	}()
	found := false
	for view := range newest {
		found = true
		if goOn, err := take(view); err != nil || !goOn {
			return err
		}
	}
	if err := s.client.explain(ctx, end); !found || !errors.Is(err, ErrNotFound) {
		return err
	}
	return nil
}

// keepNewest drains the stream, in whose buffers views would otherwise grow old.
func keepNewest(stream wire.Spikeloop_WatchClient, newest chan *wire.View) error {
	for {
		view, err := stream.Recv()
		if err != nil {
			return err
		}
		select {
		case <-newest:
		default:
		}
		newest <- view
	}
}

func readView(from *wire.View) (View, error) {
	observation, err := readObservation(from.GetObservation(), Observation{})
	if err != nil {
		return View{}, err
	}
	actuators, err := readLine(from.GetActuators(), 1)
	if err != nil {
		return View{}, err
	}
	shapes := convertEach(from.GetShapes(), func(s *wire.Shape) Shape {
		return Shape{ShapeKind(s.Kind), s.X, s.Y, s.Width, s.Height, s.Angle, s.Color}
	})
	return View{readInfo(from.GetSession()), observation, actuators[0], shapes}, nil
}
