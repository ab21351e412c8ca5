//go:build unix

// Bowl is a noisy quadratic with faults on demand. With the arguments SEED X... it
// answers once; with none it answers lines. bowl.py is the same simulator.
//
// BOWL_FAULT names the fault. BOWL_WHEN is "seed" (for seed 13), "region" (where
// x1 < 0.5) or "once" (the first time that x1 < 2.5).
package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"
)

func main() {
	if len(os.Args) > 1 {
		answer(os.Args[1:])
		return
	}
	lines := bufio.NewScanner(os.Stdin)
	for lines.Buffer(nil, 1<<20); lines.Scan(); {
		answer(strings.Fields(lines.Text()))
	}
}

func answer(words []string) {
	seed, _ := strconv.ParseInt(words[0], 10, 64)
	first, _ := strconv.ParseFloat(words[1], 64)
	if due(first, seed) && misbehave() {
		return
	}
	total, state := 0.0, seed
	for _, word := range words[1:] {
		x, _ := strconv.ParseFloat(word, 64)
		state = state * 48271 % 2147483647
		gap := x - 1 + (float64(state)/2147483647-0.5)/8
		total += float64(gap * gap) // the conversion forbids a fused multiply-add
	}
	fmt.Println(total)
}

func due(first float64, seed int64) bool {
	switch when := os.Getenv("BOWL_WHEN"); {
	case when == "once" && first < 2.5:
		return os.Mkdir("fault-happened", 0o700) == nil
	case when == "region":
		return first < 0.5
	default:
		return when == "seed" && seed == 13
	}
}

// misbehave says whether it has taken the answer's place.
func misbehave() bool {
	switch os.Getenv("BOWL_FAULT") {
	case "crash":
		fmt.Fprintln(os.Stderr, "the mesh collapsed")
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
		time.Sleep(time.Hour)
	case "exit":
		fmt.Fprintln(os.Stderr, "the mesh collapsed")
		os.Exit(3)
	case "hang":
		time.Sleep(time.Hour)
	case "nan":
		fmt.Println("nan")
		return true
	case "garbage":
		fmt.Println("1,5")
		return true
	case "flood":
		block := strings.Repeat("chatter \xff", 1<<17)
		for range 20 {
			fmt.Print(block)
			fmt.Fprint(os.Stderr, block)
		}
		fmt.Println()
	case "orphan":
		child := exec.Command("sleep", "3600")
		child.Stdout, child.Stderr = os.Stdout, os.Stderr
		_ = child.Start()
	}
	return false
}
