// Command typecheck checks that the module compiles for each SYSTEM/PROCESSOR in its
// arguments. It generates no code and skips the dependencies' function bodies, so it
// takes seconds where a cross-compilation from a cold cache takes minutes.
package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	for _, platform := range os.Args[1:] {
		system, processor, _ := strings.Cut(platform, "/")
		if err := check(system, processor); err != nil {
			log.Fatalf("%s: %v", platform, err)
		}
		fmt.Println("ok", platform)
	}
}

// A listing is what go list says of a package.
type listing struct {
	ImportPath, Dir string
	GoFiles         []string
	ImportMap       map[string]string
	DepOnly         bool
}

func check(system, processor string) error {
	list := exec.Command("go", "list", "-deps", "-json=ImportPath,Dir,GoFiles,ImportMap,DepOnly", "./...")
	list.Env, list.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0"), os.Stderr
	output, err := list.Output()
	if err != nil {
		return err
	}
	files, checked := token.NewFileSet(), map[string]*types.Package{}
	var faults []error
	// A package is listed after all that it imports.
	for listings := json.NewDecoder(bytes.NewReader(output)); listings.More() && faults == nil; {
		var p listing
		if err := listings.Decode(&p); err != nil {
			return err
		}
		syntax, err := parse(files, p)
		if err != nil {
			return err
		}
		config := types.Config{
			Importer:         importer{checked, p.ImportMap},
			IgnoreFuncBodies: p.DepOnly,
			Sizes:            types.SizesFor("gc", processor),
			Error:            func(err error) { faults = append(faults, err) },
		}
		checked[p.ImportPath], _ = config.Check(p.ImportPath, files, syntax, nil)
	}
	return errors.Join(faults...)
}

func parse(files *token.FileSet, p listing) (syntax []*ast.File, err error) {
	for _, name := range p.GoFiles {
		file, err := parser.ParseFile(files, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		syntax = append(syntax, file)
	}
	return syntax, nil
}

type importer struct {
	checked map[string]*types.Package
	renamed map[string]string
}

func (i importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	return i.checked[cmp.Or(i.renamed[path], path)], nil
}
