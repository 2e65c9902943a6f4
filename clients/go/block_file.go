package spikeloop

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"regexp"

	"spikeloop/internal/draft"
)

// These describe the container of docs/reference/formats.md.
const (
	fileVersion = "1"
	longestLine = 64
	headBytes   = 12
)

var firstLine = regexp.MustCompile(`^spikeloop ([\w-]+) ([1-9]\d*)\n`)

func damaged(path, how string) error { return ErrFileFormat.withf("%s is damaged: %s", path, how) }

func readSingleBlock(path, kind string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // Opening a pipe could hang.
		return nil, &fs.PathError{Op: "read", Path: path, Err: draft.ErrNotRegular}
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader := bufio.NewReader(file)
	if err := skipFirstLine(reader, path, kind); err != nil {
		return nil, err
	}
	payload, err := readBlock(reader, path)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, damaged(path, "it is cut off")
	}
	if err != nil {
		return nil, err
	}
	if _, err := reader.ReadByte(); err == nil {
		return nil, damaged(path, "it goes on past its end")
	}
	return payload, nil
}

func skipFirstLine(reader *bufio.Reader, path, kind string) error {
	start, err := reader.Peek(longestLine)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	found := firstLine.FindStringSubmatch(string(start))
	switch {
	case found == nil:
		return ErrFileFormat.withf("%s is not a Spikeloop %s, or is damaged", path, kind)
	case found[1] != kind:
		return ErrFileFormat.withf("%s is a Spikeloop %s, not a %s", path, found[1], kind)
	case found[2] != fileVersion:
		return ErrFileFormat.withf("%s is a %s of version %s, and this package reads up to %s; upgrade it",
			path, kind, found[2], fileVersion)
	}
	_, err = reader.Discard(len(found[0]))
	return err
}

func readBlock(reader io.Reader, path string) ([]byte, error) {
	const mismatch = "its block does not match its checksum"
	head := make([]byte, headBytes)
	if _, err := io.ReadFull(reader, head); err != nil {
		return nil, err
	}
	if crc32.ChecksumIEEE(head[:8]) != binary.LittleEndian.Uint32(head[8:]) {
		return nil, damaged(path, mismatch)
	}
	size := binary.LittleEndian.Uint32(head)
	if err := checkSize(path, size); err != nil {
		return nil, err
	}
	payload := make([]byte, size)
	if _, err := io.ReadFull(reader, payload); err != nil {
		return nil, err
	}
	if crc32.ChecksumIEEE(payload) != binary.LittleEndian.Uint32(head[4:]) {
		return nil, damaged(path, mismatch)
	}
	return payload, nil
}

func writeSingleBlock(path, kind string, payload []byte) error {
	head := binary.LittleEndian.AppendUint32(nil, uint32(len(payload)))
	head = binary.LittleEndian.AppendUint32(head, crc32.ChecksumIEEE(payload))
	head = binary.LittleEndian.AppendUint32(head, crc32.ChecksumIEEE(head))
	file, err := draft.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := file.Append(fmt.Appendf(nil, "spikeloop %s %s\n", kind, fileVersion), head, payload); err != nil {
		return err
	}
	return file.Publish()
}
