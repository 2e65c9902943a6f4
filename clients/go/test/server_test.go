package spikeloop_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"spikeloop"
)

const token = "open sesame"

var (
	ctx      = context.Background()
	checkout = must(filepath.Abs("../../.."))
	up       = []spikeloop.Spike{{Tick: 1, Channel: 2}}
)

// server is a real `spikeloop serve`, which ends with the test.
type server struct {
	address string
	command *exec.Cmd
}

func program() string {
	if given := os.Getenv("SPIKELOOP_BINARY"); given != "" {
		return given
	}
	return filepath.Join(checkout, "build/spikeloop")
}

// command runs the program `spikeloop`, and returns what it prints.
func command(t *testing.T, words ...string) string {
	t.Helper()
	output, err := exec.Command(program(), words...).CombinedOutput()
	if err != nil {
		t.Fatalf("spikeloop %v: %v\n%s", words, err, output)
	}
	return string(output)
}

func serve(t *testing.T, listen string, flags ...string) server {
	t.Helper()
	command := exec.Command(program(), append([]string{"serve", "--listen", listen, "--log", "none"}, flags...)...)
	command.Env = []string{}
	command.Stderr = os.Stderr
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // A panic skips the cleanups.
	output := must(command.StdoutPipe())
	if err := command.Start(); err != nil {
		t.Fatalf("%v; run scripts/setup.sh, or set SPIKELOOP_BINARY", err)
	}
	started := server{command: command}
	t.Cleanup(func() { started.stop(syscall.SIGKILL) })
	line := must(bufio.NewReader(output).ReadString('\n'))
	started.address = strings.TrimSpace(strings.TrimPrefix(line, "listening on "))
	return started
}

const anyPort = "127.0.0.1:0"

// serveSecurely leaves the files cert.pem and token in the directory.
func serveSecurely(t *testing.T, directory, names string) server {
	run(t, directory, "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test "+
		"-keyout key.pem -out cert.pem -addext subjectAltName="+names)
	write(directory+"/token", token+"\n")
	return serve(t, anyPort,
		"--tls-cert", directory+"/cert.pem", "--tls-key", directory+"/key.pem", "--token-file", directory+"/token")
}

func (s server) signal(signal syscall.Signal) { _ = s.command.Process.Signal(signal) }

// freeze returns once every thread of the server has stopped.
func (s server) freeze() {
	s.signal(syscall.SIGSTOP)
	must(syscall.Wait4(s.command.Process.Pid, nil, syscall.WUNTRACED, nil))
}

func (s server) stop(signal syscall.Signal) {
	s.signal(signal)
	_ = s.command.Wait()
}

func connectWith(t *testing.T, address string, options spikeloop.ClientOptions) *spikeloop.Client {
	client := must(spikeloop.NewClient(address, options))
	t.Cleanup(func() { _ = client.Close() })
	return client
}

func connect(t *testing.T, address string) *spikeloop.Client {
	return connectWith(t, address, spikeloop.ClientOptions{})
}

// lab is a new server with a session "s" of the grid.
type lab struct {
	server
	client  *spikeloop.Client
	session *spikeloop.Session
}

func newLab(t *testing.T) lab {
	t.Parallel()
	return labAt(t, anyPort)
}

func labAt(t *testing.T, listen string, flags ...string) lab {
	server := serve(t, listen, flags...)
	client := connect(t, server.address)
	spec := spikeloop.SessionSpec{Name: "s", Body: "grid", Seed: spikeloop.Seed(1)}
	return lab{server, client, must(client.CreateSession(ctx, spec))}
}

// socketPath is shorter than those in t.TempDir, which hold the test's name.
func socketPath(t *testing.T, name string) string {
	directory := must(os.MkdirTemp("", "spikeloop"))
	t.Cleanup(func() { _ = os.RemoveAll(directory) })
	return filepath.Join(directory, name)
}

func attach(session *spikeloop.Session) *spikeloop.SessionLink {
	return must(session.Attach(ctx, spikeloop.AttachOptions{}))
}

// attachNoting also returns the link's reconnections so far.
func attachNoting(session *spikeloop.Session) (*spikeloop.SessionLink, *[]spikeloop.Reconnection) {
	var seen []spikeloop.Reconnection
	note := func(where spikeloop.Reconnection) { seen = append(seen, where) }
	return must(session.Attach(ctx, spikeloop.AttachOptions{OnReconnect: note})), &seen
}

// start steps in the background. Its result waits for the outcome.
func start(ctx context.Context, link *spikeloop.SessionLink, spikes []spikeloop.Spike) func() (spikeloop.Observation, error) {
	var observation spikeloop.Observation
	done := make(chan error, 1)
	go func() {
		var err error
		observation, err = link.Step(ctx, spikes)
		done <- err
	}()
	return func() (spikeloop.Observation, error) {
		err := <-done
		return observation, err
	}
}

func briefly(t *testing.T) context.Context {
	brief, cancel := context.WithTimeout(ctx, 300*time.Millisecond)
	t.Cleanup(cancel)
	return brief
}

// run returns what a shell script prints.
func run(t *testing.T, directory, script string, environment ...string) string {
	t.Helper()
	command := exec.Command("bash", "-euc", script)
	command.Dir = directory
	command.Env = append(command.Environ(), environment...)
	var complaints strings.Builder
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, &complaints)
	}
	return string(output)
}

func write(path, text string) { must(0, os.WriteFile(path, []byte(text), 0o600)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// shows compares several values at once, as fmt.Println would print them.
func shows(t *testing.T, want string, values ...any) {
	t.Helper()
	equal(t, strings.TrimSuffix(fmt.Sprintln(values...), "\n"), want)
}

func fails(t *testing.T, err, kind error, says string) {
	t.Helper()
	if !errors.Is(err, kind) || !regexp.MustCompile(says).MatchString(err.Error()) {
		t.Errorf("got the error %v, want %q that says %q", err, kind, says)
	}
}

// eventually waits for a condition. The limit only keeps a broken test from hanging.
func eventually(t *testing.T, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("it never came true")
		}
	}
}
