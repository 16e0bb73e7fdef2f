package cli

import (
	"fmt"
	"io"
	"strings"
	"sync"
)

// progress keeps one line of a terminal up to date, and writes nothing but messages elsewhere.
type progress struct {
	out      io.Writer
	terminal bool

	mu       sync.Mutex
	requests int
	shown    int
}

func (p *progress) step() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.requests++; p.terminal {
		p.shown, _ = fmt.Fprintf(p.out, "\rReading GitHub: request %d", p.requests)
	}
}

func (p *progress) clear() { p.write("") }

func (p *progress) say(message string) { p.write(message + "\n") }

func (p *progress) write(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.shown > 0 {
		text, p.shown = "\r"+strings.Repeat(" ", p.shown)+"\r"+text, 0
	}
	_, _ = io.WriteString(p.out, text)
}
