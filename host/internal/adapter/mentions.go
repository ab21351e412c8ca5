package adapter

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A mention is an existing file or folder that a command's arguments name.
type mention struct {
	// name is as written, and path is absolute.
	name, path string
	info       fs.FileInfo
	// code says that it is run, so it is surely not an output.
	code bool
}

var (
	interpreters = strings.Fields(`sh bash dash zsh ksh python pypy perl ruby node lua julia Rscript octave php tclsh`)
	codeTypes    = strings.Fields(`.sh .bash .py .pl .rb .js .mjs .ts .lua .jl .r .m .php .tcl .awk .jar .java .go .exe .dll`)
	inputTypes   = strings.Fields(`.ini .cfg .conf .toml .yaml .yml .nml .inp .cir`)
)

// findMentions looks at each argument whole, after an equals sign, and piece by
// piece, since it may be a script for sh -c.
func findMentions(words []string, dir string) []mention {
	var found []mention
	for i, word := range words[1:] {
		_, value, _ := strings.Cut(word, "=")
		pieces := strings.FieldsFunc(word, func(r rune) bool { return strings.ContainsRune(" \t\n;|&<>()'\"=", r) })
		if inner, err := splitWords(word); err == nil {
			pieces = append(pieces, inner...)
		}
		if _, err := os.Stat(resolve(dir, word)); err == nil {
			pieces = nil
		}
		for _, name := range append([]string{word, value}, pieces...) {
			path := resolve(dir, name)
			info, err := os.Stat(path)
			if err != nil || strings.Trim(name, "./") == "" || slices.ContainsFunc(found, func(m mention) bool { return m.name == name }) {
				continue
			}
			interpreted := name == word && slices.Contains(interpreters, strings.TrimRight(filepath.Base(words[i]), "0123456789."))
			// Some file systems mark everything executable, so the mark alone is not enough.
			executable := info.Mode()&0o111 != 0 && (filepath.Ext(name) == "" || strings.HasPrefix(name, "./"))
			code := info.Mode().IsRegular() && (interpreted || executable || hasType(name, codeTypes))
			found = append(found, mention{name: name, path: path, info: info, code: code})
		}
	}
	return found
}

func hasType(name string, types []string) bool {
	return slices.Contains(types, strings.ToLower(filepath.Ext(name)))
}

// definingFiles are the files whose change would change the simulator. Other
// mentioned files are left out: they may be logs that every evaluation changes.
func definingFiles(program string, mentions []mention) []string {
	var files []string
	if program != "" {
		files = append(files, program)
	}
	for _, m := range mentions {
		if (m.code || m.info.Mode().IsRegular() && hasType(m.name, inputTypes)) && !slices.Contains(files, m.path) {
			files = append(files, m.path)
		}
	}
	return files
}
