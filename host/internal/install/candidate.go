package install

import (
	"context"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"asqn/host/internal/discovery"
	"asqn/host/internal/exit"
)

// A candidate is a staged file that should be a plugin.
type candidate struct {
	// fileName is what it was called, and path is where it is staged.
	fileName, path string
}

var (
	validName = regexp.MustCompile(`^[\pL\pN][\pL\pN\pM._+-]*$`)
	// A TARGET that ends so is read as a file, not as a plugin's name.
	reservedEnding = regexp.MustCompile(`(?i)\.(py|toml)$`)
	platformSuffix = regexp.MustCompile(`^[-_.].*(linux|darwin|macos|windows)`)
)

// nameFor returns the name to install under: the file's, as in discovery, unless
// that is none or merely adds a platform to the name that the plugin gives itself.
func (c candidate) nameFor(described string) (string, error) {
	name, named := discovery.NameOf(c.fileName)
	suffix, extends := strings.CutPrefix(name, described)
	if !named || !usable(name) || extends && platformSuffix.MatchString(suffix) {
		name = described
	}
	if !usable(name) {
		return "", exit.BadInput("%q cannot be a plugin's name; rename the file %q to %sNAME, with letters, digits and dashes",
			name, c.fileName, discovery.Prefix)
	}
	return name, nil
}

func usable(name string) bool {
	return len(name) <= 100 && validName.MatchString(name) && !reservedEnding.MatchString(name)
}

// refusal explains a failed handshake. The platform is not judged before, since an
// emulator may run a foreign executable.
func (c candidate) refusal(ctx context.Context, cause error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if reservedEnding.MatchString(c.fileName) {
		return exit.BadInput("%s is not a plugin and needs no installing: give its path to asqn run", c.fileName)
	}
	if c.foreign() {
		return exit.BadInput("%s was built for %s, but this machine is %s; get the file for %[3]s",
			c.fileName, platformOf(c.path), native)
	}
	return exit.BadInput("%s was not installed: %s", c.fileName, strings.ReplaceAll(cause.Error(), c.path, c.fileName))
}

const native = runtime.GOOS + "/" + runtime.GOARCH

func (c candidate) foreign() bool {
	platform := platformOf(c.path)
	return platform != "" && !strings.HasPrefix(native, platform)
}

// preferNative picks this machine's files from an archive for several platforms.
func preferNative(candidates []candidate) []candidate {
	if runnable := slices.DeleteFunc(slices.Clone(candidates), candidate.foreign); len(runnable) > 0 {
		return runnable
	}
	return candidates
}

// platformOf returns as much of "system/processor" as an executable's header tells.
func platformOf(path string) string {
	if file, err := elf.Open(path); err == nil {
		defer file.Close()
		return "linux" + map[elf.Machine]string{elf.EM_X86_64: "/amd64", elf.EM_AARCH64: "/arm64"}[file.Machine]
	}
	if file, err := macho.Open(path); err == nil {
		defer file.Close()
		return "darwin" + map[macho.Cpu]string{macho.CpuAmd64: "/amd64", macho.CpuArm64: "/arm64"}[file.Cpu]
	}
	if file, err := macho.OpenFat(path); err == nil {
		defer file.Close()
		return "darwin"
	}
	if file, err := pe.Open(path); err == nil {
		defer file.Close()
		if file.OptionalHeader != nil { // without one, any file of zeros would pass
			return "windows"
		}
	}
	return ""
}
