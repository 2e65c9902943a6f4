package spikeloop_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// It follows docs/guide/go.md as a user would, in a new module.
func TestTheManualsCommandsInstallTheClientElsewhereAndItsExamplesPrintWhatItSays(t *testing.T) {
	t.Parallel()
	project := t.TempDir()
	page := strings.NewReplacer(
		"127.0.0.1:7457", serve(t, anyPort).address,
		"lab.example.org:7457", serveSecurely(t, project, "IP:127.0.0.1").address,
	).Replace(string(must(os.ReadFile(checkout + "/docs/guide/go.md"))))

	code := map[string][]string{}
	for _, block := range regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$").FindAllStringSubmatch(page, -1) {
		code[block[1]] = append(code[block[1]], block[2])
	}
	equal(t, len(code), 2)

	// The first block is a program. The others continue its main, or declare a type beside it.
	statements, declarations := "", ""
	for _, block := range code["go"][1:] {
		if strings.HasPrefix(block, "type ") {
			declarations += block
		} else {
			statements += block
		}
	}
	program := strings.TrimSuffix(code["go"][0], "}\n") + statements + "}\n" + declarations
	program = strings.Replace(program, "import (", `import ("encoding/json"; "errors"; "os"; "time"`, 1)
	write(project+"/main.go", program)
	write(project+"/go.mod", "module project\n\ngo 1.19\n")

	if output := run(t, project, strings.Join(code["sh"], ""), "CHECKOUT="+checkout); !regexp.MustCompile(`^score 0\.[5-9]`).MatchString(output) {
		t.Errorf("the commands printed %q", output)
	}
	promised := ""
	for _, line := range regexp.MustCompile("// → (.*\n)").FindAllStringSubmatch(program, -1) {
		promised += line[1]
	}
	equal(t, run(t, project, "go run ."), promised)
	replays(t, project+"/lesson.recording", "^all 100 frames match")
}
