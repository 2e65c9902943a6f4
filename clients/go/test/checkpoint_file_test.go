package spikeloop_test

import (
	"encoding/binary"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"spikeloop"
)

var samples = checkout + "/tests/data/formats/"

func contents(path string) string { return string(must(os.ReadFile(path))) }

func namesIn(folder string) (names []string) {
	for _, entry := range must(os.ReadDir(folder)) {
		names = append(names, entry.Name())
	}
	return names
}

func TestEachSampleOfVersion1RestoresAndIsWrittenAgainByteForByte(t *testing.T) {
	client, again := newLab(t).client, t.TempDir()+"/again"
	paths := must(filepath.Glob(samples + "*.checkpoint"))
	equal(t, len(paths) >= 5, true)
	for _, path := range paths {
		checkpoint := must(spikeloop.ReadCheckpoint(path))
		must(0, checkpoint.WriteFile(again))
		equal(t, contents(again) == contents(path), true)
		equal(t, must(must(client.Restore(ctx, filepath.Base(path), checkpoint)).Info(ctx)).Frames > 0, true)
	}
}

func TestADamagedForeignOrNewerFileIsRefusedByName(t *testing.T) {
	path, whole := t.TempDir()+"/bad", contents(samples+"v1.checkpoint")
	flipped := func(at int) string { return whole[:at] + string([]byte{whole[at] ^ 1}) + whole[at+1:] }
	sealed := func(size uint32, payload string) string {
		head := binary.LittleEndian.AppendUint32(nil, size)
		head = binary.LittleEndian.AppendUint32(head, crc32.ChecksumIEEE([]byte(payload)))
		return "spikeloop checkpoint 1\n" + string(binary.LittleEndian.AppendUint32(head, crc32.ChecksumIEEE(head))) + payload
	}
	for text, says := range map[string]string{
		"":                                 "is not a Spikeloop checkpoint",
		"version: 1\n":                     "is not a Spikeloop checkpoint",
		contents(samples + "v1.recording"): "is a Spikeloop recording, not a checkpoint",
		"spikeloop checkpoint 2\n":         "is a checkpoint of version 2, .* upgrade it",
		whole[:30]:                         "is damaged: it is cut off",
		whole[:len(whole)-1]:               "is damaged: it is cut off",
		whole + "\x00":                     "is damaged: it goes on past its end",
		flipped(25):                        "is damaged: .* checksum",
		flipped(1000):                      "is damaged: .* checksum",
		sealed(4, "junk"):                  "is damaged: its block is not a checkpoint",
	} {
		write(path, text)
		fails(t, errorOf(spikeloop.ReadCheckpoint(path)), spikeloop.ErrFileFormat, "/bad "+says)
	}
	write(path, sealed(1<<31, ""))
	fails(t, errorOf(spikeloop.ReadCheckpoint(path)), spikeloop.ErrResourceExhausted, "/bad is too large")
	fails(t, errorOf(spikeloop.ReadCheckpoint(path+"2")), fs.ErrNotExist, "/bad2")
}

func TestAWriteKeepsAFilesModeAndALinkToItAndRefusesWhatIsNotAFile(t *testing.T) {
	folder, checkpoint := t.TempDir(), must(spikeloop.ReadCheckpoint(samples+"v1.checkpoint"))
	must(0, os.Symlink("target", folder+"/link"))
	must(0, spikeloop.Checkpoint{Session: checkpoint.Session}.WriteFile(folder+"/link"))
	must(0, os.Chmod(folder+"/target", 0o640))
	old := must(os.Open(folder + "/target"))
	defer old.Close()
	must(0, checkpoint.WriteFile(folder+"/link"))
	replaced := must(os.Stat(folder + "/target"))
	shows(t, "true -rw-r----- false", contents(folder+"/target") == contents(samples+"v1.checkpoint"),
		replaced.Mode(), os.SameFile(must(old.Stat()), replaced))

	must(0, syscall.Mkfifo(folder+"/pipe", 0o600))
	for _, path := range []string{folder, folder + "/pipe"} {
		for _, err := range []error{checkpoint.WriteFile(path), errorOf(spikeloop.ReadCheckpoint(path))} {
			equal(t, strings.Contains(err.Error(), path+": it is not a regular file"), true)
		}
	}
	fails(t, checkpoint.WriteFile(folder+"/none/file"), fs.ErrNotExist, "/none/file: no such file")
	equal(t, namesIn(folder), []string{"link", "pipe", "target"})
}
