package adapter

import (
	"bytes"
	_ "embed" // for the shim
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"asqn/pluginapi"
)

// shim loads the user's file and serves it. Its docstring gives the framing.
//
//go:embed shim.py
var shim []byte

// greeting begins the shim's lines. A wrapper or sitecustomize may print before them.
const greeting = "\x00asqn-model "

// A modelSimulator calls a Python function through the shim.
type modelSimulator struct {
	resident
	spec     Spec
	received bytes.Buffer
}

func newModel(s Spec) (*modelSimulator, error) {
	switch info, err := os.Stat(s.Model); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("the Python file %s does not exist", s.Model)
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a file", s.Model)
	}
	python, err := findPython(s.Python, s.Dir)
	if err != nil {
		return nil, err
	}
	return &modelSimulator{spec: s, resident: resident{launch: launch{program: python, dir: s.Dir}}}, nil
}

// findPython takes an interpreter, or the folder of a virtual environment.
func findPython(given, dir string) (string, error) {
	name, origin := "python3", "no Python interpreter (name one with --python)"
	if given != "" {
		name, origin = given, "the interpreter given by --python"
		if inside := filepath.Join(resolve(dir, given), "bin", "python"); isFile(inside) {
			name = inside
		}
	} else if active := os.Getenv("VIRTUAL_ENV"); active != "" {
		name = filepath.Join(active, "bin", "python")
		origin = "the active virtual environment has no interpreter (name one with --python)"
	}
	path, err := findProgram(name, dir)
	if err != nil {
		return "", fmt.Errorf("%s: %w", origin, err)
	}
	return path, nil
}

func (m *modelSimulator) open() (pluginapi.Problem, error) {
	folder, err := scratchFolder("python-")
	script := filepath.Join(folder, "asqn_shim.py")
	if err == nil {
		err = os.WriteFile(script, shim, 0o600)
	}
	if err != nil {
		die("cannot write to the temporary folder: %v", err)
	}
	m.words = []string{m.program, script, m.spec.Model}
	if err := m.begin(&m.received); err != nil {
		return pluginapi.Problem{}, err
	}
	options, _ := json.Marshal(m.spec.Options) // strings always encode
	m.unsent = fmt.Appendf(nil, "%s\n", options)
	if m.awaitGreeting() == nil {
		die("%s %s before loading anything: it must be Python 3.7 or later (name another with --python)", m.program, m.fate())
	}
	definition := m.awaitGreeting()
	if definition == nil {
		die("%s could not be loaded: Python %s", m.spec.Model, m.fate())
	}
	problem, err := readDefinition(definition)
	problem.SimulateBatch = m.simulate
	problem.Close = func() {
		m.close()
		_ = os.RemoveAll(folder)
	}
	return problem, err
}

// awaitGreeting returns the rest of the shim's next line, or nil if Python is gone.
func (m *modelSimulator) awaitGreeting() []byte {
	for {
		for bytes.IndexByte(m.received.Bytes(), '\n') >= 0 {
			line, _ := m.received.ReadBytes('\n')
			text, definition, found := bytes.Cut(line, []byte(greeting))
			if logText(text); found {
				return definition
			}
		}
		if m.gone() {
			logText(m.received.Bytes())
			return nil
		}
		m.pump(50 * time.Millisecond)
	}
}

// A pyFloat is a number in a JSON string, since JSON has no infinity.
type pyFloat float64

func (f *pyFloat) UnmarshalText(text []byte) error {
	value, err := strconv.ParseFloat(string(text), 64)
	*f = pyFloat(value)
	return err
}

func floats(values []pyFloat) (converted []float64) {
	for _, value := range values {
		converted = append(converted, float64(value))
	}
	return converted
}

func readDefinition(line []byte) (pluginapi.Problem, error) {
	var d struct {
		Error            string
		X0, Lower, Upper []pyFloat
		Names, Files     []string
		Maximize         bool
	}
	if err := json.Unmarshal(line, &d); err != nil {
		return pluginapi.Problem{}, fmt.Errorf("reading what the Python file defines: %w", err)
	}
	if d.Error != "" {
		return pluginapi.Problem{}, errors.New(d.Error)
	}
	return pluginapi.Problem{
		Start: floats(d.X0), Lower: floats(d.Lower), Upper: floats(d.Upper), Names: d.Names, Maximize: d.Maximize, Files: d.Files,
	}, nil
}

func (m *modelSimulator) simulate(batch *pluginapi.Batch) {
	m.busy.Lock()
	defer m.busy.Unlock()
	pace := pace{time.Now()}
	for sent, answered := 0, 0; answered < batch.Len(); answered += m.answer(batch) {
		if m.gone() {
			die("Python %s while running %s", m.fate(), m.spec.Model)
		}
		if len(m.unsent) == 0 && sent < batch.Len() {
			sent += m.request(batch, sent)
		} else if len(m.unsent) == 0 {
			pace.nap(answered, sent-answered)
		}
		m.pump(50 * time.Millisecond)
	}
}

// request queues a frame of evaluations, from first on, and returns how many.
func (m *modelSimulator) request(batch *pluginapi.Batch, first int) int {
	x, seed := batch.At(first, nil)
	width := len(x) + 1
	count := min(batch.Len()-first, max(1, maxRequestBytes/(8*width)))
	frame := make([]byte, 0, 8+8*width*count)
	frame = binary.NativeEndian.AppendUint32(frame, uint32(count))
	frame = binary.NativeEndian.AppendUint32(frame, uint32(width))
	for i := range count {
		if i > 0 {
			x, seed = batch.At(first+i, x[:0])
		}
		frame = binary.NativeEndian.AppendUint64(frame, math.Float64bits(float64(seed)))
		for _, value := range x {
			frame = binary.NativeEndian.AppendUint64(frame, math.Float64bits(value))
		}
	}
	m.unsent = frame
	return count
}

// answer passes on the answers that have arrived whole, and returns how many.
func (m *modelSimulator) answer(batch *pluginapi.Batch) (count int) {
	for ; m.received.Len() >= 8; count++ {
		data := m.received.Bytes()
		if value := math.Float64frombits(binary.NativeEndian.Uint64(data)); !math.IsNaN(value) {
			batch.Answer(value, nil)
			m.received.Next(8)
			continue
		}
		if len(data) < 12 || len(data) < 12+int(binary.NativeEndian.Uint32(data[8:])) {
			break
		}
		failure := m.received.Next(12 + int(binary.NativeEndian.Uint32(data[8:])))
		batch.Answer(0, errors.New(string(failure[12:])))
	}
	return count
}
