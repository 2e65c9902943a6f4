//go:build !unix

package draft

import (
	"io/fs"
	"os"
)

// copyOwner has nothing to do on a system whose files have no numbered owner.
func copyOwner(fs.FileInfo, *os.File) {}
