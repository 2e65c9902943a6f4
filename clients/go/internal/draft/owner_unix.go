//go:build unix

package draft

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner goes as far as our rights allow. Only root may give a file away.
func copyOwner(from fs.FileInfo, to *os.File) {
	if status, ok := from.Sys().(*syscall.Stat_t); ok {
		_ = to.Chown(-1, int(status.Gid))
		_ = to.Chown(int(status.Uid), -1)
	}
}
